import type { RequestOptions } from "../client/contracts/options.js";
import type { Paginator } from "../client/pagination/page.js";
import type {
  CommitSearchResultItem,
  IssueSearchResultItem,
  RepoSearchResultItem,
  SearchCommitsResult,
  SearchIssuesResult,
  SearchReposResult,
  SearchUsersResult,
  UserSearchResultItem,
} from "../models/generated/types/index.js";
import { SearchBase } from "./generated/search.js";
import { allHits } from "./jobs/search/all-hits.js";
import { commitSearch, issueSearch, repoSearch, userSearch } from "./jobs/search/kinds.js";
import type {
  SearchAllCommitsParams,
  SearchAllIssuesParams,
  SearchAllReposParams,
  SearchAllUsersParams,
} from "./jobs/search/types.js";

export class Search extends SearchBase {
  /** Every issue and pull request that matches, past GitHub's cap of 1,000, newest first. */
  allIssues(
    params: SearchAllIssuesParams,
    options?: RequestOptions,
  ): Paginator<IssueSearchResultItem, SearchIssuesResult> {
    return allHits(this.connection, issueSearch(), params, options);
  }

  /** Every commit that matches, past GitHub's cap of 1,000, newest first. */
  allCommits(
    params: SearchAllCommitsParams,
    options?: RequestOptions,
  ): Paginator<CommitSearchResultItem, SearchCommitsResult> {
    return allHits(this.connection, commitSearch(), params, options);
  }

  /** Every user and organisation that matches, past GitHub's cap of 1,000, newest first. */
  allUsers(params: SearchAllUsersParams, options?: RequestOptions): Paginator<UserSearchResultItem, SearchUsersResult> {
    return allHits(this.connection, userSearch(), params, options);
  }

  /** Every repository that matches, past GitHub's cap of 1,000, in no set order. */
  allRepos(params: SearchAllReposParams, options?: RequestOptions): Paginator<RepoSearchResultItem, SearchReposResult> {
    return allHits(this.connection, repoSearch(), params, options);
  }
}
