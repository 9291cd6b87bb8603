// A commit keeps the check runs of every workflow run that it has had. Only the newest run of a workflow counts.
import { ForbiddenError, NotFoundError } from "../../../errors/index.js";
import type { CheckRun, WorkflowRun } from "../../../models/generated/types/index.js";
import type { Job } from "../job.js";
import { LIST_WORKFLOW_RUNS } from "../narrow-operations.js";

/** The conclusions that branch protection accepts. Any other, known or not, is a failure. */
export const PASSING: readonly unknown[] = ["success", "neutral", "skipped"];

/** GitHub lists no more than this for one commit. */
const MOST_RUNS = 1000;

/** The workflow runs behind `checks`, or `undefined` if the token may not read them. */
export async function readWorkflowRuns(
  job: Job,
  head_sha: string,
  checks: readonly CheckRun[],
): Promise<WorkflowRun[] | undefined> {
  if (!checks.some(({ check_suite, app }) => check_suite && (app?.slug ?? "github-actions") === "github-actions"))
    return [];
  try {
    return await job.all(job.list<WorkflowRun>(LIST_WORKFLOW_RUNS, { head_sha }), MOST_RUNS);
  } catch (error) {
    if (error instanceof ForbiddenError || error instanceof NotFoundError) return undefined;
    throw error;
  }
}

/** The check runs that count. One that a workflow run is about to repeat is given as queued. */
export function currentCheckRuns(
  checks: readonly CheckRun[],
  runs: readonly WorkflowRun[],
  ignore: readonly string[],
): CheckRun[] {
  const runOf = ({ check_suite }: CheckRun): WorkflowRun | undefined =>
    runs.find(({ check_suite_id }) => check_suite_id === (check_suite?.id ?? null));
  const checksOf = (run: WorkflowRun): CheckRun[] =>
    checks.filter(({ check_suite }) => check_suite?.id === run.check_suite_id);

  return checks.flatMap((check) => {
    const run = runOf(check);
    if (!run) return hasSuccessor(check, checks) ? [] : check;
    const newest = runs.filter(({ workflow_id }) => workflow_id === run.workflow_id).reduce(newer);
    const hasFailed = check.status === "completed" && !PASSING.includes(check.conclusion);
    const isRunning = newest.status !== "completed";
    const queued: CheckRun = { ...check, status: "queued", conclusion: null, completed_at: null };
    // A second attempt keeps its run's check suite, and at first the check runs of the attempt before.
    if (newest === run)
      return isRunning && hasFailed && Date.parse(check.completed_at ?? "") < startOf(run) ? queued : check;
    const names = checksOf(newest).map(({ name }) => name);
    if (names.includes(check.name)) return [];
    // A run that holds the waiting job cannot end before the wait does.
    if (isRunning) return names.some((name) => ignore.includes(name)) ? [] : queued;
    // A run that was cancelled or skipped before it reached the job says nothing about it.
    return hasFailed && newest.conclusion === "success" ? [] : check;
  });
}

function newer(a: WorkflowRun, b: WorkflowRun): WorkflowRun {
  return (startOf(b) - startOf(a) || b.id - a.id) > 0 ? b : a;
}

function startOf({ run_started_at }: WorkflowRun): number {
  return Date.parse(run_started_at ?? "");
}

/** Where the workflow is unknown, only a run that never finished gives way: two workflows may each have a "test". */
function hasSuccessor(check: CheckRun, all: readonly CheckRun[]): boolean {
  if (check.conclusion !== "cancelled" && check.conclusion !== "stale") return false;
  return all.some((other) => other.id > check.id && other.name === check.name && other.app?.id === check.app?.id);
}
