import type { CheckRun, ChecksCreateParams, CommitStatus, ReposCreateCommitStatusParams } from "../../../index.js";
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
  /** Default: the default branch. */
  ref?: string | undefined;
}

declare module "../../seeding/types.js" {
  interface FakeRepo {
    /** It is a minute old unless `created_at` is given, so `repos.waitForChecks` does not wait for more to come. */
    addCommitStatus(seed: CommitStatusSeed): CommitStatus;
    /** It is a minute old unless `created_at` is given. Without a `conclusion` it has not finished. */
    addCheckRun(seed: CheckRunSeed): CheckRun;
  }
}
