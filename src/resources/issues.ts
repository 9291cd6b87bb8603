import type { RequestOptions } from "../client/options.js";
import type { Paginator } from "../client/pagination/page.js";
import type { RepoRef } from "../client/request/repository.js";
import { isRecord } from "../errors/is-record.js";
import type { Issue } from "../models/generated/types/index.js";
import { IssuesBase } from "./generated/issues.js";
import type { IssuesListForRepoParams, IssuesListParams } from "./generated/params/issues.js";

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
    // A `repo` that is there but undefined is a mistake to refuse, and no wish for every repository.
    const isEverywhere = params === undefined || (isRecord(params) && !("repo" in params || "owner" in params));
    return isEverywhere
      ? super.list(params as IssuesListParams | undefined, options)
      : this.listForRepo(params as IssuesListForRepoParams | RepoRef, options);
  }
}
