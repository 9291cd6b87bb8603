import type { RepoParams } from "../../../client/request/repository.js";
import type { GitTree } from "../../../models/generated/types/index.js";

export interface GitSetRefParams extends RepoParams {
  /** Such as `heads/main` or `tags/v1`, with or without `refs/` before it. */
  ref: string;
  sha: string;
  /** Also allows a move that is not a fast-forward. */
  force?: boolean | undefined;
}

export interface GitListTreeParams extends RepoParams {
  /** A tree, a commit, a branch or a tag. */
  tree_sha: string;
}

/** A file, a directory or a submodule. Its `path` starts at the tree that was listed. */
export type GitTreeEntry = GitTree["tree"][number];
