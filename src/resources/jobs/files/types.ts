import type { RepoParams } from "../../../client/request/repository.js";
import type { FileCommit, GitCommit } from "../../../models/generated/types/index.js";
import type { OpenEnum } from "../../../models/open-enum.js";
import type { ReposCreateOrUpdateFileContentsParams } from "../../generated/params/repos.js";

export interface ReposReadFileParams extends RepoParams {
  path: string;
  /** A branch, a tag or a commit. Default: the default branch. */
  ref?: string | undefined;
}

export interface ReposListDirectoryParams extends RepoParams {
  /** Default: the repository's root. */
  path?: string | undefined;
  /** A branch, a tag or a commit. Default: the default branch. */
  ref?: string | undefined;
}

export interface DirectoryEntry {
  name: string;
  /** From the repository's root. */
  path: string;
  type: OpenEnum<"file" | "dir" | "symlink" | "submodule">;
  /** In bytes; 0 for a directory or a submodule. */
  size: number;
  sha: string;
}

export interface ReposWriteFileParams extends Omit<ReposCreateOrUpdateFileContentsParams, "content"> {
  /** The text or the bytes themselves, and not base64. */
  content: string | Uint8Array | ArrayBuffer;
  /**
   * Writes only if the file still has this blob id, and else throws `ConflictError`, or `NotFoundError`
   * if it has been deleted. Default: overwrites.
   */
  sha?: string | undefined;
}

export interface ReposWriteFileResult {
  /** The file's blob id. */
  sha: string;
  /** `undefined` if the file had this content already, so that no commit was made. */
  commit: FileCommit["commit"] | undefined;
}

export interface ReposCommitFilesParams
  extends RepoParams,
    Pick<ReposCreateOrUpdateFileContentsParams, "message" | "author" | "committer"> {
  /** It is made from `from` if it is missing. */
  branch: string;
  /** A branch, a tag or a commit. Default: the default branch. */
  from?: string | undefined;
  /** By path from the repository's root. */
  files: Readonly<Record<string, FileChange>>;
  /** Rebuilds the branch as `from` and one commit, and so drops its other commits. */
  force?: boolean | undefined;
}

/** A file's text or bytes, those with a mode, or `null` to delete the file. */
export type FileChange =
  | string
  | Uint8Array
  | ArrayBuffer
  | {
      /** For a symbolic link, its target. For a submodule, the id of its commit. */
      content: string | Uint8Array | ArrayBuffer;
      /** A plain file, an executable, a symbolic link or a submodule. Default: the mode that the file has, or plain. */
      mode?: "100644" | "100755" | "120000" | "160000" | undefined;
    }
  | null;

export interface ReposCommitFilesResult {
  /** The commit that the call left the branch at. */
  sha: string;
  /** `undefined` if the branch had these files already, so that no commit was made. */
  commit: GitCommit | undefined;
  /** The paths that differed from the branch or, with `force`, from `from`. */
  changed: string[];
}

export interface ReposGetCommitDiffParams extends RepoParams {
  /** A commit, a branch or a tag. */
  ref: string;
}

export interface ReposGetComparisonDiffParams extends RepoParams {
  /** A commit, a branch or a tag. */
  base: string;
  /** The same, or `owner:branch` in a fork. */
  head: string;
}
