// What differs between the searches.
import type { Operation } from "../../../client/contracts/operation.js";
import type {
  CommitSearchResultItem,
  IssueSearchResultItem,
  RepoSearchResultItem,
  UserSearchResultItem,
} from "../../../models/generated/types/index.js";
import { operations } from "../../generated/operations/search.js";
import { toSeconds } from "./span.js";
import type { Hit } from "./strategy.js";

export interface SearchKind<T> {
  method: string;
  operation: Operation;
  /** Its parameters besides `q` and `per_page`. */
  names: readonly string[];
  /** GitHub's sorts by a date that never changes, the default first. */
  sorts: readonly string[];
  /** The qualifier for the date that `sort` goes by. */
  field(sort: string | undefined): string;
  describe(item: T, sort: string | undefined): Hit;
}

export function issueSearch(): SearchKind<IssueSearchResultItem> {
  return {
    method: "search.allIssues",
    operation: operations().issues,
    names: ["sort", "order", "advanced_search"],
    sorts: ["created"],
    field: () => "created",
    describe: ({ id, pull_request, created_at }) => ({
      key: `${pull_request ? "p" : ""}${id}`,
      time: toSeconds(created_at),
    }),
  };
}

export function commitSearch(): SearchKind<CommitSearchResultItem> {
  return {
    method: "search.allCommits",
    operation: operations().commits,
    names: ["sort", "order"],
    sorts: ["committer-date", "author-date"],
    field: (sort) => sort as string,
    describe: ({ sha, repository, commit }, sort) => ({
      // One commit is a hit in each repository that has it.
      key: `${repository.id}:${sha}`,
      time: toSeconds((sort === "author-date" ? commit.author : commit.committer)?.date),
    }),
  };
}

export function userSearch(): SearchKind<UserSearchResultItem> {
  return {
    method: "search.allUsers",
    operation: operations().users,
    names: ["sort", "order"],
    sorts: ["joined"],
    field: () => "created",
    describe: ({ id, login, created_at }) => ({ key: String(id), time: toSeconds(created_at), login }),
  };
}

export function repoSearch(): SearchKind<RepoSearchResultItem> {
  return {
    method: "search.allRepos",
    operation: operations().repos,
    names: [],
    sorts: [],
    field: () => "created",
    describe: ({ id, created_at }) => ({ key: String(id), time: toSeconds(created_at) }),
  };
}
