// Puts a commit's check runs into their workflow runs, and the runs into their workflows.
import type { CheckRun } from "../../../models/generated/types/index.js";
import {
  conclusionOf,
  counts,
  type Evidence,
  isFromEarlierAttempt,
  type Outcome,
  outcomeOf,
  type Run,
  type RunJob,
  runOutcome,
  type Selection,
  timeOf,
} from "./evidence.js";

/** A check run, in its suite. */
export interface Check {
  source: CheckRun;
  name: string;
  outcome: Outcome;
  counts: boolean;
}

/** A workflow run, with its check runs. */
export interface Suite {
  run: Run;
  outcome: Outcome;
  checks: Check[];
  /** Whether an ignored job in it is unfinished. */
  isHeld: boolean;
  /** The runs of its workflow, itself among them, newest first. */
  family: Suite[];
}

/** GitHub stamps a skipped job up to a moment before the end of the job that it needed. */
const STAMP_ERROR = 5000;

interface Arrangement {
  all: Check[];
  suites: Suite[];
  /** A check has none if it is another app's, or its run is not listed. */
  suiteOf: Map<Check, Suite>;
}

export function arrange({ checks, runs }: Evidence, selection: Selection): Arrangement {
  const { ignore } = selection;
  const all = checks.map((source): Check => {
    const { name, app } = source;
    return { source, name, outcome: outcomeOf(conclusionOf(source)), counts: counts(selection, name, app?.id) };
  });
  const bySuite = groupBy(all, ({ source }) => source.check_suite?.id ?? source);
  const suites = suitesOf(runs, bySuite, ignore);
  const suiteOf = new Map(suites.flatMap((suite) => suite.checks.map((check) => [check, suite])));
  for (const group of bySuite.values()) markUnreached(group, suiteOf.get(group[0] as Check), ignore);
  return { all, suites, suiteOf };
}

function suitesOf(runs: readonly Run[], bySuite: Map<unknown, Check[]>, ignore: readonly string[]): Suite[] {
  const startOf = ({ run_started_at, created_at }: Run): number => timeOf(run_started_at ?? created_at);
  const newestFirst = [...runs].sort((a, b) => startOf(b) - startOf(a) || b.id - a.id);
  const suites = newestFirst.map((run): Suite => {
    const [outcome, checks] = [runOutcome(run), bySuite.get(run.check_suite_id) ?? []];
    const isHeld = outcome === "pending" && checks.some((one) => isRunning(one) && ignore.includes(one.name));
    return { run, outcome, checks, isHeld, family: [] };
  });
  return [...groupBy(suites, ({ run }) => run.workflow_id).values()].flatMap((all) => {
    // `pending` is a wait for a concurrency group. Behind the caller's own run, that cannot end before the caller does.
    const isBlocked = all.some(({ isHeld }) => isHeld);
    const family = all.filter(({ run, checks }) => !(isBlocked && run.status === "pending" && checks.length === 0));
    return family.map((suite) => Object.assign(suite, { family }));
  });
}

/**
 * A job is also skipped when one that it needs has failed. Where `only` hides that failure, the skip stands for it, and
 * gives way no sooner than the failure would.
 */
function markUnreached(checks: readonly Check[], suite: Suite | undefined, ignore: readonly string[]): void {
  if (suite?.outcome === "passed") return;
  const hidden = checks.filter(
    (check) => !check.counts && hasFailed(check) && !ignore.includes(check.name) && !(suite && isRedone(check, suite)),
  );
  const stands = ({ name, outcome }: Check): boolean =>
    outcome === "failed" &&
    !(
      suite &&
      laterRuns(suite, false).some((later) => later.checks.some((one) => one.name === name && one.outcome === "passed"))
    );
  for (const check of checks.filter(({ outcome, counts }) => counts && outcome === "skipped")) {
    const skippedAt = timeOf(check.source.completed_at) + STAMP_ERROR;
    const causes = hidden.filter(({ source }) => !(timeOf(source.completed_at) > skippedAt));
    if (causes.length > 0) check.outcome = causes.some(stands) ? "failed" : "cancelled";
  }
}

/** Whether a check is of an earlier attempt, and the attempt that is under way may run its job again. */
export function isRedone({ name, source }: Check, { run, outcome }: Suite): boolean {
  if (outcome !== "pending" || !isFromEarlierAttempt(source, run)) return false;
  if (!run.jobs) return true;
  const isKept = currentJobs(run).some((job) => job.name === name && isFromEarlierAttempt(job, run));
  // A check that a step made is in the run's suite, and is no job.
  return !isKept && run.jobs.some((job) => job.name === name);
}

export function currentJobs({ jobs = [], run_attempt }: Run): RunJob[] {
  return jobs.filter((job) => job.run_attempt === run_attempt);
}

export function laterRuns(suite: Suite, isOfAnyEvent: boolean): Suite[] {
  const { family, run } = suite;
  return family
    .slice(0, family.indexOf(suite))
    .filter((other) => isOfAnyEvent || (other.run.event === run.event && other.run.head_branch === run.head_branch));
}

/** Whether it has jobs, and has skipped them all so far. */
export function isAllSkipped({ checks }: Suite): boolean {
  return checks.length > 0 && checks.every(({ outcome }) => outcome === "skipped");
}

export function hasFailed({ outcome }: { outcome: Outcome }): boolean {
  return outcome === "failed" || outcome === "cancelled";
}

function isRunning({ outcome, source }: Check): boolean {
  return outcome === "pending" && source.status !== "completed";
}

function groupBy<Item>(items: readonly Item[], keyOf: (item: Item) => unknown): Map<unknown, Item[]> {
  const groups = new Map<unknown, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}
