import { GitHubError } from "./github-error.js";

/** A check run or a commit status that `repos.waitForChecks` waited for has failed. */
export class ChecksFailedError extends GitHubError {
  static override readonly name: string = "ChecksFailedError";
}
