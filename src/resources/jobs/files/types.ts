import type { RepoParams } from "../../../client/request/repository.js";
import type { FileCommit } from "../../../models/generated/types/index.js";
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
