import { sha1 } from "@noble/hashes/legacy";
import { bytesToHex } from "@noble/hashes/utils";
import type { Connection } from "../../../client/connection.js";
import type { RequestOptions } from "../../../client/contracts/options.js";
import { backoff } from "../../../client/policies/retry.js";
import { invalid } from "../../../errors/arguments.js";
import { ConflictError, GitHubError, UnprocessableEntityError } from "../../../errors/index.js";
import type { Commit, FileCommit, ReposGetContentResult } from "../../../models/generated/types/index.js";
import { toBase64, toBytes } from "../../../support/bytes.js";
import { sleep } from "../../../support/wait.js";
import { operations } from "../../generated/operations/repos.js";
import { checkOptionalText, checkParams, checkText, ifFound, Job } from "../job.js";
import { expectFile } from "./read.js";
import type { ReposWriteFileParams, ReposWriteFileResult } from "./types.js";

export async function writeFile(
  connection: Connection,
  params: ReposWriteFileParams,
  options: RequestOptions | undefined,
): Promise<ReposWriteFileResult> {
  const put = operations().createOrUpdateFileContents;
  checkParams("repos.writeFile", params, ["path", ...put.body]);
  const { content, sha: expected, ...fields } = params;
  checkText("path", fields.path);
  checkText("message", fields.message);
  checkOptionalText("branch", fields.branch);
  checkOptionalText("sha", expected);
  const bytes = toBytes(content);
  if (!bytes) throw invalid("content", "a string or bytes", content);
  const job = new Job(connection, params, options);
  job.check(put, fields);
  const sha = blobId(bytes);
  const body = { ...fields, content: toBase64(bytes) };

  const look = (): Promise<string | undefined> => {
    const id = presentId(job, fields);
    // GitHub takes any `sha` for a file that is not there, and would bring back one that has been deleted.
    return expected === undefined ? ifFound(id) : id;
  };

  let present = await look();
  // Someone else's change to the same bytes is still a change: of two who add 1 to a counter, one must hear of it.
  const isAsExpected = (): boolean => expected === undefined || present === expected;
  if (present === sha && isAsExpected()) return { sha, commit: undefined };
  for (let conflicts = 1; ; conflicts++) {
    try {
      const written = await job.main<FileCommit>(put, { ...body, sha: expected ?? present });
      return { sha: written.content?.sha ?? sha, commit: written.commit };
    } catch (error) {
      const isUnknown = error instanceof GitHubError && error.outcomeUnknown;
      if (!isUnknown && !isConflict(error)) throw error;
      present = await look().catch(() => {
        job.signal?.throwIfAborted();
        throw error;
      });
      // A PUT is retried, and the retry of one that was applied conflicts with its own commit.
      if (present === sha && isUnknown) return { sha, commit: await lastCommit(job, fields) };
      if (present === sha && isAsExpected()) return { sha, commit: undefined };
      const { retry } = job;
      if (!isAsExpected() || !isConflict(error) || !retry || conflicts > retry.limit) throw error;
      await sleep(backoff(retry, conflicts) * Math.random(), job.signal);
      if (expected === undefined) present = await look();
    }
  }
}

/** The file changed or appeared after the look, or another commit reached the branch at the same moment. */
function isConflict(error: unknown): boolean {
  return error instanceof ConflictError || (error instanceof UnprocessableEntityError && /"sha"/.test(error.message));
}

type Place = Pick<ReposWriteFileParams, "path" | "branch">;

async function presentId(job: Job, { path, branch }: Place): Promise<string> {
  return expectFile(await job.call<ReposGetContentResult>(operations().getContent, { path, ref: branch }), path).sha;
}

async function lastCommit(job: Job, { path, branch }: Place): Promise<FileCommit["commit"]> {
  const filter = { path: path.split("/").filter(Boolean).join("/"), sha: branch };
  const last = await job.list<Commit>(operations().listCommits, filter).first();
  if (!last) return {};
  const { sha, node_id, html_url, parents, commit } = last;
  return { sha, node_id, html_url, parents, url: commit.url, message: commit.message, tree: commit.tree };
}

/** The id that git gives these bytes. */
function blobId(bytes: Uint8Array): string {
  return bytesToHex(sha1.create().update(`blob ${bytes.length}\0`).update(bytes).digest());
}
