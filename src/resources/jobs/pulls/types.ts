import type { RepoParams } from "../../../client/request/repository.js";

export interface PullsUpsertParams extends RepoParams {
  /** The branch with the changes, or `owner:branch` in a fork. */
  head: string;
  /** The fork's name, where it has the same owner as the repository. */
  head_repo?: string | undefined;
  /** Default: that of the branch's open pull request, or else the default branch. */
  base?: string | undefined;
  title: string;
  /** Default: it stays as it is. */
  body?: string | undefined;
  /** Default: it stays as it is, and a new pull request is no draft. */
  draft?: boolean | undefined;
  /** For a new pull request from a fork. */
  maintainer_can_modify?: boolean | undefined;
}

export interface PullsSetDraftParams extends RepoParams {
  pull_number: number;
  /** `false` marks it ready for review. */
  draft: boolean;
}

export interface PullsEnableAutoMergeParams extends RepoParams {
  pull_number: number;
  /** Default: `merge`. */
  merge_method?: "merge" | "squash" | "rebase" | undefined;
  commit_title?: string | undefined;
  commit_message?: string | undefined;
  /** The commit that the pull request's head must be at. */
  sha?: string | undefined;
}

export interface PullsListMergedBetweenParams extends RepoParams {
  /** A tag, a branch or a commit, such as the last release. What it holds is left out. */
  base: string;
  /** A tag, a branch or a commit. */
  head: string;
}

/** The fields of a pull request that release notes need. */
export interface MergedPullRequest {
  number: number;
  node_id: string;
  title: string;
  body: string;
  html_url: string;
  merged_at: string;
  merge_commit_sha: string | null;
  /** `null` for a deleted account. */
  user: { login: string } | null;
  labels: { name: string }[];
  head: { ref: string };
  base: { ref: string };
}
