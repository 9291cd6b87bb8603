import type { RequestOptions } from "../client/contracts/options.js";
import type { Call } from "../client/contracts/results.js";
import type { ChangeList, Paginator } from "../client/pagination/page.js";
import type { RepoRef } from "../client/request/repository.js";
import type { Issue, IssueComment } from "../models/generated/types/index.js";
import { isRecord } from "../support/values.js";
import { IssuesBase } from "./generated/issues.js";
import { operations } from "./generated/operations/issues.js";
import type { IssuesListForRepoParams, IssuesListParams } from "./generated/params/issues.js";
import { listChanged } from "./jobs/changes/list-changed.js";
import type { ListChangedParams } from "./jobs/changes/types.js";
import { setState } from "./jobs/issues/set-state.js";
import type { IssuesCloseParams, IssuesReopenParams, IssuesUpsertCommentParams } from "./jobs/issues/types.js";
import { upsertComment } from "./jobs/issues/upsert-comment.js";

export class Issues extends IssuesBase {
  /**
   * A repository's issues, pull requests included; or, given no repository, those assigned to the
   * signed-in user everywhere.
   * @see https://docs.github.com/rest/issues/issues#list-repository-issues
   */
  override list(
    params?: IssuesListForRepoParams | RepoRef | IssuesListParams,
    options?: RequestOptions,
  ): Paginator<Issue> {
    // A `repo` that is there but undefined is refused as a mistake. It does not ask for every repository.
    const isEverywhere = params === undefined || (isRecord(params) && !("repo" in params || "owner" in params));
    return isEverywhere
      ? super.list(params as IssuesListParams | undefined, options)
      : this.connection.list({ ...operations().listForRepo, name: "issues.list" }, params, options);
  }

  /** The issues and pull requests, open or closed, that were made or changed since the checkpoint `from`. Deletions are not seen. */
  listChanged(params: ListChangedParams | RepoRef, options?: RequestOptions): ChangeList<Issue> {
    return listChanged(this.connection, ["issues.listChanged", operations().listForRepo], params, options);
  }

  /** The comments on issues and pull requests that were made or changed since the checkpoint `from`. Deletions are not seen. */
  listChangedComments(params: ListChangedParams | RepoRef, options?: RequestOptions): ChangeList<IssueComment> {
    return listChanged(
      this.connection,
      ["issues.listChangedComments", operations().listCommentsForRepo],
      params,
      options,
    );
  }

  /** Closes an issue, as completed unless `state_reason` says otherwise. */
  close(params: IssuesCloseParams, options?: RequestOptions): Call<Issue> {
    const names = ["issue_number", "state_reason", "duplicate_issue_id"] as const;
    return setState(this.connection, { method: "issues.close", operations, names, state: "closed" }, params, options);
  }

  /** Opens a closed issue again. */
  reopen(params: IssuesReopenParams, options?: RequestOptions): Call<Issue> {
    const change = { method: "issues.reopen", operations, names: ["issue_number"], state: "open" } as const;
    return setState(this.connection, change, params, options);
  }

  /** Keeps one comment of yours for each `marker` on an issue or a pull request: it makes it, or edits it. */
  upsertComment(params: IssuesUpsertCommentParams, options?: RequestOptions): Promise<IssueComment> {
    return upsertComment(this.connection, params, options);
  }
}
