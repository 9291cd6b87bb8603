import type { RequestOptions } from "../client/contracts/options.js";
import type { Call } from "../client/contracts/results.js";
import type { ChangeList, Paginator } from "../client/pagination/page.js";
import type { RepoRef } from "../client/request/repository.js";
import type { PullRequest, PullRequestReviewComment, PullRequestSimple } from "../models/generated/types/index.js";
import { operations } from "./generated/operations/pulls.js";
import { PullsBase } from "./generated/pulls.js";
import { listChanged } from "./jobs/changes/list-changed.js";
import type { ListChangedParams } from "./jobs/changes/types.js";
import { setState } from "./jobs/issues/set-state.js";
import type { PullsCloseParams } from "./jobs/issues/types.js";
import { onePage } from "./jobs/one-page.js";
import { listMergedBetween } from "./jobs/pulls/merged-between.js";
import { enableAutoMerge, setDraft } from "./jobs/pulls/mutations.js";
import type {
  MergedPullRequest,
  PullsEnableAutoMergeParams,
  PullsListMergedBetweenParams,
  PullsSetDraftParams,
  PullsUpsertParams,
} from "./jobs/pulls/types.js";
import { upsert } from "./jobs/pulls/upsert.js";

export class Pulls extends PullsBase {
  /** The pull requests, open or closed, that were made or changed since the checkpoint `from`. Deletions are not seen. */
  listChanged(params: ListChangedParams | RepoRef, options?: RequestOptions): ChangeList<PullRequestSimple> {
    return listChanged(this.connection, ["pulls.listChanged", operations().list], params, options);
  }

  /** The review comments that were made or changed since the checkpoint `from`. Deletions are not seen. */
  listChangedReviewComments(
    params: ListChangedParams | RepoRef,
    options?: RequestOptions,
  ): ChangeList<PullRequestReviewComment> {
    return listChanged(
      this.connection,
      ["pulls.listChangedReviewComments", operations().listReviewCommentsForRepo],
      params,
      options,
    );
  }

  /** Closes a pull request without merging it. */
  close(params: PullsCloseParams, options?: RequestOptions): Call<PullRequest> {
    const change = { method: "pulls.close", operations, names: ["pull_number"], state: "closed" } as const;
    return setState(this.connection, change, params, options);
  }

  /** The open pull request of a branch: it is made, or brought up to date. */
  upsert(params: PullsUpsertParams, options?: RequestOptions): Promise<PullRequest> {
    return upsert(this.connection, params, options);
  }

  /** Turns a pull request into a draft, or marks it ready for review. */
  setDraft(params: PullsSetDraftParams, options?: RequestOptions): Promise<PullRequest> {
    return setDraft(this.connection, params, options);
  }

  /** Has GitHub merge a pull request once its required checks and reviews have passed. */
  enableAutoMerge(params: PullsEnableAutoMergeParams, options?: RequestOptions): Promise<PullRequest> {
    return enableAutoMerge(this.connection, params, options);
  }

  /** The pull requests that were merged after `base` and up to `head`, each once, the oldest first. */
  listMergedBetween(params: PullsListMergedBetweenParams, options?: RequestOptions): Paginator<MergedPullRequest> {
    return onePage(this.connection, "range of commits", listMergedBetween, params, options);
  }
}
