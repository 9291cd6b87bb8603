// What GitHub says of a commit, and what one check run or workflow run says when it is taken alone.
import type { CheckRun, SimpleCommitStatus, WorkflowRun } from "../../../models/generated/types/index.js";

export interface Evidence {
  statuses: Status[];
  checks: CheckRun[];
  /** Empty if the token may not read them. */
  runs: Run[];
}

export interface Status extends SimpleCommitStatus {
  /** The app that set it. It is looked up only where a branch requires the status from a certain app. */
  appId?: number | undefined;
}

export interface Run extends WorkflowRun {
  /** Those of all its attempts. They are read only for a re-run that has not ended. */
  jobs?: RunJob[] | undefined;
}

export interface RunJob {
  id: number;
  name: string;
  run_attempt?: number | undefined;
  completed_at: string | null;
}

/** A check that must appear and pass. Without an `appId`, anyone may report it. */
export interface Wanted {
  name: string;
  appId?: number | undefined;
}

/** Which checks count. */
export interface Selection {
  only: readonly Wanted[] | undefined;
  ignore: readonly string[];
}

export function fits(wanted: Wanted, name: string, appId: number | undefined): boolean {
  return wanted.name === name && (wanted.appId === undefined || wanted.appId === appId);
}

export function counts({ only, ignore }: Selection, name: string, appId: number | undefined): boolean {
  return only ? only.some((wanted) => fits(wanted, name, appId)) : !ignore.includes(name);
}

/** `cancelled` stands for whatever was stopped before it had a result of its own. */
export type Outcome = "pending" | "passed" | "skipped" | "cancelled" | "failed";

/** Any conclusion that is not named here, known or not, is a failure. */
export function outcomeOf(conclusion: string | null | undefined): Outcome {
  if (!conclusion) return "pending";
  if (conclusion === "success" || conclusion === "neutral") return "passed";
  if (conclusion === "cancelled" || conclusion === "stale") return "cancelled";
  return conclusion === "skipped" ? conclusion : "failed";
}

/** `null` until it has ended. GitHub sometimes leaves a check run `in_progress` after its conclusion and its end. */
export function conclusionOf({ status, conclusion, started_at, completed_at }: CheckRun): string | null {
  const isStuck = status === "in_progress" && completed_at && !(timeOf(started_at) > timeOf(completed_at));
  return status === "completed" || isStuck ? conclusion : null;
}

export function runOutcome({ status, conclusion }: Run): Outcome {
  return status === "completed" ? outcomeOf(conclusion) : "pending";
}

/** Whether a check ended before its run's latest attempt began. A re-run keeps the run's check suite. */
export function isFromEarlierAttempt(check: Pick<CheckRun, "completed_at">, run: Run): boolean {
  if (run.run_attempt === 1 || !check.completed_at) return false;
  return run.run_started_at ? timeOf(check.completed_at) < timeOf(run.run_started_at) : run.run_attempt !== undefined;
}

/** `NaN` for a time that is missing, so that every comparison with it is false. */
export function timeOf(time: string | null | undefined): number {
  return Date.parse(time ?? "");
}
