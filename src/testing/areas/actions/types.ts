import type { WorkflowRun } from "../../../index.js";
import type { Seed } from "../../seeding/types.js";

export type WorkflowRunConclusion =
  "success" | "failure" | "neutral" | "cancelled" | "skipped" | "timed_out" | "action_required" | "startup_failure";

export interface WorkflowJobSeed {
  /** Default: the job follows its run. */
  conclusion?: Exclude<WorkflowRunConclusion, "startup_failure"> | undefined;
  /** Default: a line for each step. */
  log?: string | undefined;
}

/** How far a workflow run has come, and what it has made. */
export interface WorkflowRunProgress {
  /** Default: `completed` if there is a `conclusion`, and otherwise unchanged. A new run is `queued`. */
  status?: "requested" | "pending" | "waiting" | "queued" | "in_progress" | "completed" | undefined;
  conclusion?: WorkflowRunConclusion | undefined;
  /** By name. A run has these as well as the jobs in its workflow's file. */
  jobs?: Readonly<Record<string, WorkflowJobSeed>> | undefined;
  /** By name, each with its files by path. */
  artifacts?: Readonly<Record<string, Readonly<Record<string, string | Uint8Array>>>> | undefined;
}

export interface WorkflowRunSeed extends Seed, WorkflowRunProgress {
  /** The name of a file in `.github/workflows`, such as `ci.yml`. The file need not exist. */
  workflow: string;
  /** A branch, a tag or a commit. Default: the default branch. */
  ref?: string | undefined;
  /** Default: `push`. */
  event?: string | undefined;
  display_title?: string | undefined;
}

export interface WorkflowSeed extends Seed {
  /** The name of a file in `.github/workflows`. If there is no such file, the workflow takes any dispatch. */
  workflow: string;
  /** Default: the file's `name`, or else its path. */
  name?: string | undefined;
  /** Stands in for the runner: what happens at once to each run or attempt that a request starts. */
  onRun?:
    | WorkflowRunProgress
    | ((run: WorkflowRun, inputs: Record<string, unknown>) => WorkflowRunProgress | undefined)
    | undefined;
}

export interface ActionsCacheSeed extends Seed {
  key: string;
  /** Default: the default branch, as `refs/heads/main`. */
  ref?: string | undefined;
  /** Default: 1,024. */
  size_in_bytes?: number | undefined;
}
