import type { SearchIssuesParams } from "../../generated/params/search.js";

export interface SearchAllIssuesParams extends Pick<SearchIssuesParams, "q" | "order" | "advanced_search"> {
  /** The only order that can be kept past 1,000 hits. */
  sort?: "created" | undefined;
}

export interface SearchAllCommitsParams {
  q: string;
  /** @default "committer-date" */
  sort?: "committer-date" | "author-date" | undefined;
  /** @default "desc" */
  order?: "desc" | "asc" | undefined;
}

export interface SearchAllUsersParams {
  q: string;
  /** The only order that can be kept past 1,000 hits. */
  sort?: "joined" | undefined;
  /** @default "desc" */
  order?: "desc" | "asc" | undefined;
}

export interface SearchAllReposParams {
  q: string;
}
