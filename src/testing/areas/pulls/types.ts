import type { CommitSeed } from "../git/types.js";
import type { IssueSeed } from "../issues/types.js";
export interface PullRequestSeed extends Omit<IssueSeed, "state"> {
  state?: "open" | "closed" | "merged" | undefined;
  draft?: boolean | undefined;
  /** Default: a new branch. */
  head?: string | undefined;
  /** Default: the default branch. */
  base?: string | undefined;
  /** Changes to commit to `head` first. Default: one new file, if the branch is new. */
  files?: CommitSeed["files"];
}
