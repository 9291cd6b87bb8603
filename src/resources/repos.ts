import type { Operation } from "../client/contracts/operation.js";
import type { RequestOptions } from "../client/contracts/options.js";
import type { Call } from "../client/contracts/results.js";
import type { Paginator } from "../client/pagination/page.js";
import { startCall } from "../client/replies/call.js";
import type { RepoParams, RepoRef } from "../client/request/repository.js";
import type { CommitCheck } from "../errors/index.js";
import { operations } from "./generated/operations/repos.js";
import { ReposBase } from "./generated/repos.js";
import type { ReposWaitForChecksParams } from "./jobs/checks/types.js";
import { waitForChecks } from "./jobs/checks/wait.js";
import { commitFiles } from "./jobs/files/commit.js";
import { listDirectory } from "./jobs/files/directory.js";
import { readFile, readText } from "./jobs/files/read.js";
import type {
  DirectoryEntry,
  ReposCommitFilesParams,
  ReposCommitFilesResult,
  ReposGetCommitDiffParams,
  ReposGetComparisonDiffParams,
  ReposListDirectoryParams,
  ReposReadFileParams,
  ReposWriteFileParams,
  ReposWriteFileResult,
} from "./jobs/files/types.js";
import { writeFile } from "./jobs/files/write.js";
import { onePage } from "./jobs/one-page.js";
import type { WaitOptions } from "./jobs/wait-options.js";

export class Repos extends ReposBase {
  /** Whether the repository is there, perhaps under a new name. A private one that the token cannot see is not. */
  exists(params: RepoParams | RepoRef, options?: RequestOptions): Call<boolean> {
    return this.connection.check({ ...operations().get, name: "repos.exists" }, params, options);
  }

  /** A file's bytes, up to GitHub's limit of 100 MB. */
  readFile(params: ReposReadFileParams, options?: RequestOptions): Call<Uint8Array> {
    return startCall(() => readFile(this.connection, params, options));
  }

  /** A file's text, from UTF-8 or from UTF-16 with a byte-order mark. Any other encoding is refused. */
  readText(params: ReposReadFileParams, options?: RequestOptions): Call<string> {
    return startCall(() => readText(this.connection, params, options));
  }

  /** What a directory holds, beyond the 1,000 entries at which `getContent` stops. */
  listDirectory(params: ReposListDirectoryParams | RepoRef, options?: RequestOptions): Paginator<DirectoryEntry> {
    const given = typeof params === "object" ? params : { repo: params };
    return onePage(this.connection, "directory", listDirectory, given, options);
  }

  /** Creates or updates a file in one commit, or in none if it has this content already. */
  writeFile(params: ReposWriteFileParams, options?: RequestOptions): Promise<ReposWriteFileResult> {
    return writeFile(this.connection, params, options);
  }

  /** Writes and deletes many files in one commit, or in none if nothing changes. A missing branch is made. */
  commitFiles(params: ReposCommitFilesParams, options?: RequestOptions): Promise<ReposCommitFilesResult> {
    return commitFiles(this.connection, params, options);
  }

  /** What a commit changed, as a diff. */
  getCommitDiff(params: ReposGetCommitDiffParams, options?: RequestOptions): Call<string> {
    return this.connection.text(asDiff("repos.getCommitDiff", operations().getCommit), params, options);
  }

  /** What `head` changed since it left `base`, as a diff. */
  getComparisonDiff(params: ReposGetComparisonDiffParams, options?: RequestOptions): Call<string> {
    return this.connection.text(asDiff("repos.getComparisonDiff", operations().compareCommits), params, options);
  }

  /**
   * Waits until a commit's workflow runs, check runs and statuses have all passed. No checks at all is not a pass.
   * @throws ChecksFailedError as soon as one fails, and NotReadyError when `maxWait` runs out.
   */
  waitForChecks(params: ReposWaitForChecksParams, options?: WaitOptions): Promise<CommitCheck[]> {
    return waitForChecks(this.connection, params, options);
  }
}

function asDiff(name: string, operation: Operation): Operation {
  return { ...operation, name, query: [], accept: "application/vnd.github.diff" };
}
