import type { Connection } from "../../../client/connection.js";
import type { RequestOptions } from "../../../client/contracts/options.js";
import { ArgumentError, ConflictError, type HttpError, UnprocessableEntityError } from "../../../errors/index.js";
import type { GitRef } from "../../../models/generated/types/index.js";
import { operations } from "../../generated/operations/git.js";
import { checkParams, checkType, ifFound, Job } from "../job.js";
import { checkRefName, readName } from "../names.js";
import { writeOnce } from "../write-once.js";
import type { GitSetRefParams } from "./types.js";

const MOST_TRIES = 5;

export async function setRef(
  connection: Connection,
  params: GitSetRefParams,
  options: RequestOptions | undefined,
): Promise<GitRef> {
  checkParams("git.setRef", params, ["ref", "sha", "force"]);
  const ref = readName("ref", params.ref).replace(/^(?=(heads|tags|notes)\/)/, "refs/");
  checkRefName("ref", ref);
  if (!/^refs\/.+\//.test(ref)) throw new ArgumentError("ref", '"ref" must start with "heads/", "tags/" or "refs/".');
  const sha = readName("sha", params.sha).toLowerCase();
  const { force } = params;
  checkType("force", force, "boolean");
  const job = new Job(connection, params, options);

  let found = await readRef(job, ref);
  for (let tries = 1; found?.object.sha !== sha; tries++) {
    const before = found;
    try {
      return await writeOnce(job, {
        send: () => moveRef(job, ref, sha, before, force),
        find: () => readRef(job, ref).then((now) => (now?.object.sha === sha ? now : undefined)),
      });
    } catch (error) {
      if (!isRefused(error)) throw error;
      found = await readRef(job, ref);
      // It is worth another try only if someone has made, moved or deleted the ref meanwhile.
      if (found?.object.sha === before?.object.sha || tries === MOST_TRIES) throw error;
    }
  }
  return found;
}

export function readRef(job: Job, ref: string): Promise<GitRef | undefined> {
  return ifFound(job.call<GitRef>(operations().getRef, { ref }));
}

/** Moves the ref, or creates it if it was not there `before`. */
export function moveRef(job: Job, ref: string, sha: string, before: unknown, force?: boolean): Promise<GitRef> {
  const { updateRef, createRef } = operations();
  return before ? job.call(updateRef, { ref, sha, force }) : job.call(createRef, { ref, sha });
}

/** Whether the state of a ref, or a rule, kept GitHub from a write. */
export function isRefused(error: unknown): error is HttpError {
  return error instanceof UnprocessableEntityError || error instanceof ConflictError;
}
