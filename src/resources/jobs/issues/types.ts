import type { RepoParams } from "../../../client/request/repository.js";

export interface IssuesCloseParams extends RepoParams {
  issue_number: number;
  /** @default "completed" */
  state_reason?: "completed" | "not_planned" | "duplicate" | undefined;
  /** The id, and not the number, of the issue that this one duplicates. */
  duplicate_issue_id?: number | undefined;
}

export interface IssuesReopenParams extends RepoParams {
  issue_number: number;
}

export interface PullsCloseParams extends RepoParams {
  pull_number: number;
}

export interface IssuesUpsertCommentParams extends RepoParams {
  /** An issue's number, or a pull request's. */
  issue_number: number;
  /**
   * Names the comment, such as `"coverage"`. It is kept in the comment, where readers do not see it.
   * A whole HTML comment, such as `"<!-- coverage -->"`, is used as it is.
   */
  marker: string;
  body: string;
  /** The login that these credentials comment as, such as `"github-actions[bot]"`. Default: asked of GitHub. */
  author?: string | undefined;
}
