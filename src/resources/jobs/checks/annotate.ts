// GitHub takes 50 annotations in a request, and appends them to those that the check run has.
import type { Connection } from "../../../client/connection.js";
import type { RequestOptions } from "../../../client/contracts/options.js";
import type { ApiResponse } from "../../../client/contracts/results.js";
import { GitHubError } from "../../../errors/index.js";
import type { CheckAnnotation, CheckRun } from "../../../models/generated/types/index.js";
import { operations } from "../../generated/operations/checks.js";
import type { ChecksCreateParams, ChecksUpdateParams } from "../../generated/params/checks.js";
import { Job } from "../job.js";
import { awaitLateWrite, writeAgain, writeOnce } from "../write-once.js";

type Output = NonNullable<ChecksUpdateParams["output"]>;
type Annotation = NonNullable<Output["annotations"]>[number];

const BATCH = 50;
/** How many annotations a check run may have, besides those of the call, when they are listed. */
const MOST_OTHERS = 10_000;
const MOST_COPIES = 10;

export function needsBatches(params: { output?: Output | undefined }): boolean {
  const annotations = params?.output?.annotations;
  return Array.isArray(annotations) && annotations.length > BATCH;
}

export async function createInBatches(
  connection: Connection,
  params: ChecksCreateParams,
  options: RequestOptions | undefined,
): Promise<ApiResponse<CheckRun>> {
  const { create, listForRef } = operations();
  const job = new Job(connection, params, options);
  job.check(create, params);
  const { head_sha, ...fields } = params;
  const { name, details_url, external_id, started_at, conclusion } = fields;
  const { title, annotations = [] } = params.output as Output;
  // Until the next request replaces the summary, this tells the check run from that of another call.
  const tag = `<!-- ${Math.random().toString(36).slice(2)} -->`;
  const output = { title, summary: tag, annotations: annotations.slice(0, BATCH) };
  const status = conclusion || params.status === "completed" ? "in_progress" : params.status;
  const tagged = async (): Promise<CheckRun[]> => {
    const all = await job.all(job.list<CheckRun>(listForRef, { ref: head_sha, check_name: name, filter: "all" }));
    return all.filter((run) => run.output.summary === tag);
  };

  // A check run cannot be deleted, and one that stays in progress blocks a merge. GitHub may also make one late.
  let isInDoubt = false;
  const lateCopies = async (): Promise<number[]> => {
    if (!isInDoubt) return [];
    await awaitLateWrite(job);
    return (await tagged()).slice(0, MOST_COPIES).map(({ id }) => id);
  };
  const unfinished = new Set<number>();
  const finish = async (check_run_id: number): Promise<ApiResponse<CheckRun>> => {
    unfinished.add(check_run_id);
    const reply = await append(job, { ...fields, check_run_id }, annotations.slice(BATCH));
    unfinished.delete(check_run_id);
    return reply;
  };

  try {
    const { id } = await writeOnce<CheckRun>(job, {
      send: () => job.call(create, { name, head_sha, details_url, external_id, started_at, status, output }),
      find: async () => (await tagged())[0],
      onDoubt: () => {
        isInDoubt = true;
      },
    });
    const result = await finish(id);
    for (const copy of await lateCopies()) await finish(copy);
    return result;
  } catch (error) {
    for (const id of await lateCopies().catch(() => [])) unfinished.add(id);
    for (const id of unfinished) await endAsFailed(job, id, title);
    throw error;
  }
}

/** It never throws, since the error to report is the one that came before. */
async function endAsFailed(job: Job, check_run_id: number, title: string | undefined): Promise<void> {
  const output = { title, summary: "This report could not be sent in full." };
  const send = (): Promise<unknown> => job.call(operations().update, { check_run_id, conclusion: "failure", output });
  await writeAgain(job, send).catch(() => undefined);
}

export async function updateInBatches(
  connection: Connection,
  params: ChecksUpdateParams,
  options: RequestOptions | undefined,
): Promise<ApiResponse<CheckRun>> {
  const job = new Job(connection, params, options);
  job.check(operations().update, params);
  return append(job, { ...params }, await missingFrom(job, params));
}

/** Sends the annotations that are `left`, and the other fields with the last of them. */
async function append(
  job: Job,
  params: ChecksUpdateParams,
  left: readonly Annotation[],
): Promise<ApiResponse<CheckRun>> {
  const { check_run_id } = params;
  const { images, annotations, ...texts } = params.output as Output;
  const { update } = operations();
  try {
    for (;;) {
      const batch = { annotations: left.slice(0, BATCH) };
      const isLast = left.length <= BATCH;
      const reply = await writeOnce<ApiResponse<CheckRun> | null>(job, {
        send: () =>
          (isLast
            ? job.main<CheckRun>(update, { ...params, output: { ...texts, images, ...batch } })
            : job.call<CheckRun>(update, { check_run_id, output: { ...texts, ...batch } })
          ).withResponse(),
        async find() {
          const missing = await missingFrom(job, params);
          if (missing.length >= left.length) return undefined;
          left = missing;
          return null;
        },
      });
      if (reply && isLast) return reply;
      if (reply) left = left.slice(BATCH);
    }
  } catch (error) {
    if (error instanceof GitHubError && error !== job.signal?.reason) {
      error.message += ` Check run ${check_run_id} may lack ${left.length} annotations. checks.update with all of them adds the rest.`;
    }
    throw error;
  }
}

/** The annotations of the call that the check run does not have. One that is given twice must be there twice. */
async function missingFrom(job: Job, { check_run_id, output }: ChecksUpdateParams): Promise<Annotation[]> {
  const wanted = output?.annotations ?? [];
  const list = job.list<CheckAnnotation>(operations().listAnnotations, { check_run_id });
  const counts = new Map<string, number>();
  for (const key of (await job.all(list, wanted.length + MOST_OTHERS)).map(keyOf)) {
    counts.set(key, (counts.get(key) ?? 0) + 1);
  }
  return wanted.filter((annotation) => {
    const key = keyOf(annotation);
    const count = counts.get(key) ?? 0;
    counts.set(key, count - 1);
    return count <= 0;
  });
}

/** GitHub gives a field that was left out as `null` or as empty, and a title also as `path#L1`. It may trim a text. */
function keyOf(annotation: Annotation | CheckAnnotation): string {
  const { path, start_line, end_line, start_column, end_column, annotation_level, title, message, raw_details } =
    annotation ?? {};
  const ownTitle = /#L\d+(-L\d+)?$/.test(title ?? "") ? "" : title;
  const fields = [start_line, end_line, start_column, end_column, annotation_level, ownTitle, message, raw_details];
  return JSON.stringify([String(path).replace(/^(\.\/)+/, ""), ...fields.map((field) => String(field ?? "").trim())]);
}
