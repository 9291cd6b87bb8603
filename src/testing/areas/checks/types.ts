import type { ChecksCreateParams, ReposCreateCommitStatusParams } from "../../../index.js";
import type { Seed } from "../../seeding/types.js";
export interface CommitStatusSeed
  extends Seed,
    Pick<ReposCreateCommitStatusParams, "state" | "context" | "description" | "target_url"> {
  /** Default: the default branch. */
  ref?: string | undefined;
}

export interface CheckRunSeed
  extends Seed,
    Pick<ChecksCreateParams, "name" | "status" | "conclusion" | "details_url" | "output"> {
  /** Leaves it `in_progress` although it has a `conclusion` and an end, as GitHub sometimes does. */
  stuck?: boolean | undefined;
  /** Default: the default branch. */
  ref?: string | undefined;
}
