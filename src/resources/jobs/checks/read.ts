import type { CommitCheck } from "../../../errors/index.js";
import { serverTime } from "../../../errors/limit-headers.js";
import type { CheckRun, CombinedCommitStatus, SimpleCommitStatus } from "../../../models/generated/types/index.js";
import { operations } from "../../generated/operations/repos.js";
import type { Job } from "../job.js";
import { LIST_CHECK_RUNS } from "../narrow-operations.js";
import { currentCheckRuns, PASSING, readWorkflowRuns } from "./workflows.js";

/** A commit's checks at one moment. */
interface Snapshot {
  sha: string;
  /** Each with the milliseconds since it last changed. */
  entries: { check: CommitCheck; age: number }[];
  /** False if GitHub counted more than it gave. */
  isWhole: boolean;
}

/** Reads one commit's checks, again and again. */
export class CheckReader {
  /** False once GitHub has refused to list the workflow runs. */
  knowsWorkflows = true;
  /** After the first reading, the commit that the caller's ref named. */
  #ref: string;
  readonly #ignore: readonly string[];

  constructor(ref: string, ignore: readonly string[]) {
    this.#ref = ref;
    this.#ignore = ignore;
  }

  async read(job: Job): Promise<Snapshot> {
    const combined = { ...operations().getCombinedStatusForRef, items: "statuses", cuts: undefined };
    const statusList = job.list<SimpleCommitStatus, CombinedCommitStatus>(combined, { ref: this.#ref });
    const statuses: SimpleCommitStatus[] = [];
    let sha: string | undefined;
    let now = 0;
    for await (const { items, data, response } of job.pages(statusList)) {
      statuses.push(...items);
      sha ??= data?.sha;
      now = serverTime(response.headers, Date.now());
    }
    sha ??= this.#ref;
    this.#ref = sha;
    const runList = job.list<CheckRun>(LIST_CHECK_RUNS, { ref: sha });
    const runs = await job.all(runList);
    const workflowRuns = this.knowsWorkflows ? await readWorkflowRuns(job, sha, runs) : undefined;
    this.knowsWorkflows = workflowRuns !== undefined;
    const ageOf = (time: string | null): number => now - (Date.parse(time ?? "") || now);
    const entries = [
      ...currentCheckRuns(runs, workflowRuns ?? [], this.#ignore).map((run) => ({
        check: fromRun(run),
        age: ageOf(run.completed_at),
      })),
      ...statuses.map((status) => ({ check: fromStatus(status), age: ageOf(status.updated_at) })),
    ];
    return { sha, entries, isWhole: !statusList.truncated && !runList.truncated };
  }
}

function fromRun({ name, status, conclusion, html_url, details_url }: CheckRun): CommitCheck {
  const detail = status === "completed" ? (conclusion ?? status) : status;
  const state = status !== "completed" ? "pending" : PASSING.includes(detail) ? "passed" : "failed";
  return { name, kind: "check_run", state, detail, url: html_url ?? details_url ?? undefined };
}

function fromStatus({ context, state: detail, target_url }: SimpleCommitStatus): CommitCheck {
  const state = detail === "pending" ? "pending" : detail === "success" ? "passed" : "failed";
  return { name: context, kind: "status", state, detail, url: target_url || undefined };
}
