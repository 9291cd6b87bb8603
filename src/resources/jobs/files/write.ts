import type { Connection } from "../../../client/connection.js";
import type { RequestOptions } from "../../../client/contracts/options.js";
import { backoff, markOutcomeUnknown } from "../../../client/policies/retry.js";
import { invalid } from "../../../errors/arguments.js";
import { ConflictError, GitHubError, HttpError, UnprocessableEntityError } from "../../../errors/index.js";
import type { ContentFile, FileCommit, ReposGetContentResult } from "../../../models/generated/types/index.js";
import { toBase64, toBytes } from "../../../support/bytes.js";
import { oneLine } from "../../../support/text.js";
import { sleep } from "../../../support/wait.js";
import { operations } from "../../generated/operations/repos.js";
import { saysRace } from "../git/race.js";
import { checkParams, checkText, ifFound, Job } from "../job.js";
import { branchName, readOptionalName, readPath } from "../names.js";
import { blobId } from "./blob-id.js";
import { checkFileSize } from "./file-size.js";
import { findOwnCommit } from "./own-commit.js";
import { checkPlainFile } from "./plain-file.js";
import { expectFile, getContent } from "./read.js";
import type { ReposWriteFileParams, ReposWriteFileResult } from "./types.js";

export async function writeFile(
  connection: Connection,
  params: ReposWriteFileParams,
  options: RequestOptions | undefined,
): Promise<ReposWriteFileResult> {
  const put = operations().createOrUpdateFileContents;
  checkParams("repos.writeFile", params, ["path", ...put.body]);
  const { content, ...rest } = params;
  const path = readPath("path", rest.path);
  checkText("path", path);
  checkText("message", rest.message);
  // The read keeps the caller's spelling, since a bare name can also be a tag's.
  const ref = readOptionalName("branch", rest.branch);
  const expected = readOptionalName("sha", rest.sha);
  const fields = { ...rest, path, branch: ref && branchName(ref) };
  const bytes = toBytes(content);
  if (!bytes) throw invalid("content", "a string or bytes", content);
  checkFileSize("content", path, bytes);
  const job = new Job(connection, params, options);
  job.check(put, fields);
  const sha = blobId(bytes);
  const body = { ...fields, content: toBase64(bytes) };

  const read = async (): Promise<ContentFile> =>
    expectFile(await job.call<ReposGetContentResult>(getContent(), { path, ref }), path);
  // GitHub takes any `sha` for a file that is not there, and would bring back one that has been deleted.
  const look = (): Promise<ContentFile | undefined> => (expected === undefined ? ifFound(read()) : read());
  // A change by someone else conflicts even if it gave the same bytes. Otherwise, of two writers who add 1 to a
  // counter, one would be lost.
  const isAsExpected = (file: ContentFile | undefined): boolean => expected === undefined || file?.sha === expected;

  let file = await look();
  /** Whether an unanswered PUT can still be applied, as it can until the file changes. */
  let isInDoubt = false;
  for (let conflicts = 1; ; conflicts++) {
    if (isAsExpected(file)) {
      if (file?.sha === sha) return { sha, commit: undefined };
      await checkPlainFile(job, path, ref, file);
    }
    const before = expected ?? file?.sha;
    try {
      const written = await job.main<FileCommit>(put, { ...body, sha: before });
      return { sha: written.content?.sha ?? sha, commit: written.commit };
    } catch (error) {
      if (isInDoubt && error instanceof GitHubError) markOutcomeUnknown(error, "An earlier attempt");
      if (!(error instanceof GitHubError && (error.outcomeUnknown || isConflict(error)))) throw error;
      const rethrow = (): never => {
        job.signal?.throwIfAborted();
        throw error;
      };
      const wasStale = !isAsExpected(file);
      file = await look().catch(rethrow);
      const hasChanged = file?.sha !== before;
      isInDoubt = error.outcomeUnknown && !hasChanged;
      if (error.outcomeUnknown && hasChanged) {
        // A PUT is retried, and the retry of one that was applied conflicts with its own commit.
        const lost = { ...fields, ref, before, written: sha, present: file?.sha };
        const commit = wasStale ? undefined : await findOwnCommit(job, lost).catch(rethrow);
        if (commit) return { sha, commit };
        if (commit === null) throw error;
        if (expected !== undefined) throw changedError(path, expected, error);
      }
      if (!isAsExpected(file)) throw error;
      if (file?.sha === sha) return { sha, commit: undefined };
      const { retry } = job;
      const isRace = isConflict(error) && (hasChanged || error instanceof UnprocessableEntityError || saysRace(error));
      if (!isRace || !retry || conflicts > retry.limit) throw error;
      await sleep(backoff(retry, conflicts) * Math.random(), job.signal);
      if (expected === undefined) file = await look();
    }
  }
}

/** The file changed or appeared after the look, another commit reached the branch at that moment, or a rule forbids it. */
function isConflict(error: unknown): error is HttpError {
  return error instanceof ConflictError || (error instanceof UnprocessableEntityError && /"sha"/.test(error.message));
}

/** The history has shown that the write was not applied, so the error no longer leaves that open. */
function changedError(path: string, expected: string, error: GitHubError): ConflictError {
  const message = `"${oneLine(path)}" is no longer blob ${oneLine(expected)}: another commit changed it, and this write was not applied.`;
  const details = error instanceof HttpError ? error : { method: "PUT", url: "" };
  return new ConflictError(message, { ...details, status: 409 });
}
