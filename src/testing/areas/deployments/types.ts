import type { DeploymentsCreateParams, DeploymentsCreateStatusParams } from "../../../index.js";
import type { Seed } from "../../seeding/types.js";
export interface DeploymentSeed
  extends Seed,
    Pick<
      DeploymentsCreateParams,
      "task" | "environment" | "description" | "payload" | "transient_environment" | "production_environment"
    > {
  /** Default: the default branch. */
  ref?: string | undefined;
  /** Gives it a status. */
  state?: DeploymentsCreateStatusParams["state"] | undefined;
  /** The status's URL. */
  environment_url?: string | undefined;
}
