import { GitHubError } from "./github-error.js";

/** A check run, a commit status or a workflow run, in one shape. */
export interface CommitCheck {
  /** A check run's name, a status's context, or a workflow's name. */
  name: string;
  /** A workflow run is listed only if it is unfinished or has failed, and none of its jobs shows that. */
  kind: "check_run" | "status" | "workflow_run";
  state: "pending" | "passed" | "failed";
  /** GitHub's own word, such as `timed_out`, `skipped` or `queued`. */
  detail: string;
  url: string | undefined;
}

/** A check run or a commit status that `repos.waitForChecks` waited for has failed. */
export class ChecksFailedError extends GitHubError {
  static override readonly name: string = "ChecksFailedError";

  /** The commit that was checked. */
  readonly sha: string;
  /** Every check that was waited for, as it stood. */
  readonly checks: CommitCheck[];
  readonly failed: CommitCheck[];

  constructor(message: string, details: { sha: string; checks: CommitCheck[] }) {
    super(message);
    this.sha = details.sha;
    this.checks = details.checks;
    this.failed = details.checks.filter(({ state }) => state === "failed");
  }
}
