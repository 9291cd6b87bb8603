import type { SearchIssuesParams } from "../../generated/params/search.js";

export interface SearchAllReposParams {
  q: string;
  /** Has no effect: every request is for 100 hits. */
  per_page?: number | undefined;
}

export interface SearchAllIssuesParams
  extends SearchAllReposParams,
    Pick<SearchIssuesParams, "order" | "advanced_search"> {
  /** The only order that can be kept past 1,000 hits. */
  sort?: "created" | undefined;
}

export interface SearchAllCommitsParams extends SearchAllReposParams {
  /** @default "committer-date" */
  sort?: "committer-date" | "author-date" | undefined;
  /** @default "desc" */
  order?: "desc" | "asc" | undefined;
}

export interface SearchAllUsersParams extends SearchAllReposParams {
  /** The only order that can be kept past 1,000 hits. */
  sort?: "joined" | undefined;
  /** @default "desc" */
  order?: "desc" | "asc" | undefined;
}
