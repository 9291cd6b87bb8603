import type { RequestOptions } from "../client/contracts/options.js";
import type { DeploymentStatus } from "../models/generated/types/index.js";
import { DeploymentsBase } from "./generated/deployments.js";
import { currentDeployment } from "./jobs/deployments/current.js";
import { runDeployment } from "./jobs/deployments/run.js";
import type {
  DeploymentsCurrentParams,
  DeploymentsCurrentResult,
  DeploymentsRunParams,
  DeploymentsRunResult,
  DeploymentsWaitForParams,
  DeploymentWork,
} from "./jobs/deployments/types.js";
import { waitForDeployment } from "./jobs/deployments/wait-for.js";
import type { WaitOptions } from "./jobs/wait-options.js";

export class Deployments extends DeploymentsBase {
  /**
   * Creates a deployment, marks it `in_progress` and runs `work`. Then it marks `success`; or `failure`,
   * and rethrows the work's error; or `error` on an abort. A status that cannot be set changes none of that.
   */
  run(params: DeploymentsRunParams, work: DeploymentWork, options?: RequestOptions): Promise<DeploymentsRunResult> {
    return runDeployment(this.connection, params, work, options);
  }

  /**
   * Waits for a final status and gives it, be it `success`, `failure`, `error` or `inactive`.
   * @throws NotReadyError when `maxWait` runs out.
   */
  waitFor(params: DeploymentsWaitForParams, options?: WaitOptions): Promise<DeploymentStatus> {
    return waitForDeployment(this.connection, params, options);
  }

  /** What is live in an environment: the newest deployment that succeeded, unless it has been made inactive. */
  current(params: DeploymentsCurrentParams, options?: RequestOptions): Promise<DeploymentsCurrentResult | undefined> {
    return currentDeployment(this.connection, params, options);
  }
}
