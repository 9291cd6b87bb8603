import type { CommitCheck } from "../../../errors/index.js";
import { serverTime } from "../../../errors/limit-headers.js";
import type { CheckRun, CombinedCommitStatus, SimpleCommitStatus } from "../../../models/generated/types/index.js";
import { operations } from "../../generated/operations/repos.js";
import type { Job } from "../job.js";
import { LIST_CHECK_RUNS } from "../narrow-operations.js";

/** A commit's checks at one moment. */
interface Snapshot {
  sha: string;
  /** Each with the milliseconds since it last changed. */
  entries: { check: CommitCheck; age: number }[];
  /** False if GitHub counted more than it gave. */
  isWhole: boolean;
}

/** The conclusions that branch protection accepts. Any other, known or not, is a failure. */
const PASSING = ["success", "neutral", "skipped"];

export async function readChecks(job: Job, ref: string): Promise<Snapshot> {
  const combined = { ...operations().getCombinedStatusForRef, items: "statuses" };
  const statusList = job.list<SimpleCommitStatus, CombinedCommitStatus>(combined, { ref });
  const statuses: SimpleCommitStatus[] = [];
  let sha: string | undefined;
  let now = 0;
  for await (const { items, data, response } of statusList.pages()) {
    statuses.push(...items);
    sha ??= data?.sha;
    now = serverTime(response.headers, Date.now());
  }
  sha ??= ref;
  const runList = job.list<CheckRun>(LIST_CHECK_RUNS, { ref: sha });
  const runs = await runList.all();
  const ageOf = (time: string | null): number => now - (Date.parse(time ?? "") || now);
  const entries = [
    ...runs
      .filter((run) => !isSuperseded(run, runs))
      .map((run) => ({ check: fromRun(run), age: ageOf(run.completed_at) })),
    ...statuses.map((status) => ({ check: fromStatus(status), age: ageOf(status.updated_at) })),
  ];
  return { sha, entries, isWhole: !statusList.truncated && !runList.truncated };
}

/** Only a run that never finished gives way to a namesake: two workflows may each have a job called "test". */
function isSuperseded(run: CheckRun, all: readonly CheckRun[]): boolean {
  if (run.conclusion !== "cancelled" && run.conclusion !== "stale") return false;
  return all.some((other) => other.id > run.id && other.name === run.name && other.app?.id === run.app?.id);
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
