// The gate's rule, as a pure function. docs/workflows.md states it for users:
//
// 1. Every status, check run and workflow run counts. A run stands for the jobs that it has not shown yet, or never got.
// 2. A result is replaced only by a later run of the same job, for the same workflow, event and branch. What was
//    cancelled has no result, and gives way to any later run of its workflow.
// 3. A run in which an ignored job is unfinished may be the caller's own, so its later jobs are not waited for.
import type { CommitCheck } from "../../../errors/index.js";
import {
  conclusionOf,
  counts,
  type Evidence,
  fits,
  isFromEarlierAttempt,
  type Outcome,
  type Run,
  type Selection,
  type Status,
  timeOf,
  type Wanted,
} from "./evidence.js";
import {
  arrange,
  type Check,
  currentJobs,
  hasFailed,
  isAllSkipped,
  isRedone,
  laterRuns,
  type Suite,
} from "./suites.js";

/** The commit passes if there are `checks`, all have passed, and none is `missing`. */
interface Verdict {
  checks: CommitCheck[];
  missing: Wanted[];
}

const STATES = {
  pending: "pending",
  passed: "passed",
  skipped: "passed",
  cancelled: "failed",
  failed: "failed",
} as const;

export function judge(evidence: Evidence, selection: Selection): Verdict {
  const { only, ignore } = selection;
  const { all, suites, suiteOf } = arrange(evidence, selection);

  const standing = all.flatMap((check) => {
    if (!check.counts) return [];
    const suite = suiteOf.get(check);
    const outcome = suite ? jobOutcome(check, suite, selection) : loneOutcome(check, all);
    return outcome ? { check, outcome } : [];
  });
  const statuses = evidence.statuses.filter(({ context, appId }) => counts(selection, context, appId));
  const missing = (only ?? []).filter(
    (wanted) =>
      !standing.some(({ check }) => fits(wanted, check.name, check.source.app?.id)) &&
      !statuses.some(({ context, appId }) => fits(wanted, context, appId)),
  );
  // If no run can still report a missing name, it may belong to a job of a run that failed to start.
  const isLost = missing.length > 0 && suites.every(({ outcome, isHeld }) => outcome !== "pending" || isHeld);
  const runs = suites.flatMap((suite) => {
    const outcome = ignore.includes(nameOf(suite.run)) ? undefined : ownOutcome(suite, selection);
    const counted = outcome && (!only || hasWantedJob(suite, outcome) || (isLost && outcome !== "pending"));
    return counted ? fromRun(suite.run, outcome) : [];
  });
  const checks = standing.map(({ check, outcome }) => fromCheck(check, outcome));
  return { checks: [...checks, ...statuses.map(fromStatus), ...runs], missing };
}

/** How a job's check run counts, or `undefined` if it does not. */
function jobOutcome(check: Check, suite: Suite, selection: Selection): Outcome | undefined {
  const isCancelled = check.outcome === "cancelled";
  const isRepeat = (other: Check): boolean => other.name === check.name;
  if (isFromEarlierAttempt(check.source, suite.run)) {
    const isRepeated = suite.checks.some((other) => isRepeat(other) && !isFromEarlierAttempt(other.source, suite.run));
    if (isRepeated || (isCancelled && suite.outcome === "passed")) return undefined;
  }
  const later = laterRuns(suite, isCancelled);
  if (later.some((one) => one.checks.some((other) => isRepeat(other) && replaces(other, one, check)))) return undefined;
  if (isRedone(check, suite)) {
    const isUnreached = suite.run.jobs && !currentJobs(suite.run).some(({ name }) => name === check.name);
    return isUnreached && !mayBringJobs(suite, selection) ? undefined : "pending";
  }
  const toCome = later.filter(
    ({ outcome, checks }) => outcome === "pending" && (isCancelled || !checks.some(isRepeat)),
  );
  const isIndependent = check.outcome === "failed" && !cameAfterIgnored(check, suite, selection);
  if (toCome.some((one) => isIndependent || mayBringJobs(one, selection))) return "pending";
  // The caller's own run cannot reach the job before the caller ends. A matrix that was cancelled early has another name.
  if (toCome.length > 0 || (isCancelled && later.some(({ outcome }) => outcome === "passed"))) return undefined;
  return check.outcome;
}

/** Whether a job started only after an ignored job of its run had ended, and so may need that one. */
function cameAfterIgnored({ source }: Check, { checks }: Suite, { ignore }: Selection): boolean {
  const start = timeOf(source.started_at ?? source.completed_at);
  return checks.some((other) => ignore.includes(other.name) && timeOf(other.source.completed_at) <= start);
}

/** Whether `repeat`, of the later run `suite`, takes the place of `check`. */
function replaces(repeat: Check, suite: Suite, check: Check): boolean {
  // A re-run makes its run the newest, but not the results that it keeps.
  const isOlder = timeOf(repeat.source.completed_at) < timeOf(check.source.completed_at);
  if (isOlder && isFromEarlierAttempt(repeat.source, suite.run) && check.outcome === "failed") return false;
  if (repeat.outcome === check.outcome) return true;
  if (repeat.outcome !== "skipped") return repeat.outcome !== "cancelled";
  return check.outcome === "cancelled" && !isAllSkipped(suite);
}

/** Whether an unfinished run may yet show a job that counts. A name in `only` is never that of a job after the caller's. */
function mayBringJobs({ isHeld }: Suite, { only }: Selection): boolean {
  return only !== undefined || !isHeld;
}

/** What a workflow run says that its check runs do not. */
function ownOutcome(suite: Suite, selection: Selection): Outcome | undefined {
  const { outcome, checks, family } = suite;
  if (outcome === "pending") {
    const isShown = checks.some((check) => check.counts && check.outcome === "pending") && !selection.only;
    return mayBringJobs(suite, selection) && !isShown ? outcome : undefined;
  }
  if (!hasFailed(suite) || checks.some(hasFailed)) return undefined;
  const isCancelled = outcome === "cancelled";
  const others = isCancelled && checks.length === 0 ? family : laterRuns(suite, isCancelled);
  const heirs = others.filter((other) => other.outcome !== "skipped" && other.outcome !== "cancelled");
  if (heirs.some((heir) => heir.outcome !== "pending" || !isAllSkipped(heir))) return undefined;
  if (heirs.length > 0) return "pending";
  // The check runs were read first, and will tell next time which job it was.
  return checks.some((check) => check.outcome === "pending") ? "pending" : outcome;
}

/** Whether a run's own outcome bears on a name in `only`, going by the jobs that its workflow is known to have. */
function hasWantedJob({ run, checks, family }: Suite, outcome: Outcome): boolean {
  const isDecided = outcome === "cancelled" || run.status !== "completed";
  return family.some((other) =>
    other.checks.some((check) => check.counts && !(isDecided && checks.some(({ name }) => name === check.name))),
  );
}

/** Where the workflow is unknown, only what was cancelled gives way: two workflows may each have a job called `test`. */
function loneOutcome({ name, outcome, source }: Check, all: readonly Check[]): Outcome | undefined {
  const isSuccessor = (other: Check): boolean =>
    other.name === name && other.source.id > source.id && other.source.app?.id === source.app?.id;
  return outcome === "cancelled" && all.some(isSuccessor) ? undefined : outcome;
}

function fromCheck({ name, source, outcome: own }: Check, outcome: Outcome): CommitCheck {
  const detail = outcome === own ? (conclusionOf(source) ?? source.status) : "queued";
  return {
    name,
    kind: "check_run",
    state: STATES[outcome],
    detail,
    url: source.html_url ?? source.details_url ?? undefined,
  };
}

function fromStatus({ context, state: detail, target_url }: Status): CommitCheck {
  const state = detail === "pending" ? "pending" : detail === "success" ? "passed" : "failed";
  return { name: context, kind: "status", state, detail, url: target_url || undefined };
}

function fromRun(run: Run, outcome: Outcome): CommitCheck {
  const detail = (run.status === "completed" && run.conclusion) || (run.status ?? "queued");
  return { name: nameOf(run), kind: "workflow_run", state: STATES[outcome], detail, url: run.html_url };
}

function nameOf({ name, path, id }: Run): string {
  return name || path || `workflow run ${id}`;
}
