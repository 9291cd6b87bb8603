import type { Deployment } from "../../../index.js";
import type { Context } from "../../server/context.js";
import { BY_TIME, orderOf, sorted } from "../../server/order.js";
import { found, Refusal } from "../../server/reply.js";
import type { Made, RepoState } from "../../state/repository.js";
import { slot } from "../../state/slot.js";
import type { AppRecord } from "../apps/state.js";
import type { CheckRunRecord, SuiteRecord } from "../checks/state.js";
import type { EnvironmentRecord } from "../environments/state.js";
import type { WorkflowRunConclusion, WorkflowRunProgress, WorkflowSeed } from "./types.js";
export interface WorkflowRecord {
  id: number;
  path: string;
  name: string;
  state: "active" | "deleted" | "disabled_manually";
  created_at: string;
  updated_at: string;
  /** A seeded workflow needs no file. */
  seed: WorkflowSeed | undefined;
  runCount: number;
}

/** A job as its workflow describes it. */
export interface JobPlan {
  /** Its id in the file, by which others need it. */
  key: string;
  name: string;
  needs: string[];
  environment?: string | undefined;
  makesDeployment?: boolean;
  labels: string[];
  steps: string[];
}

/** What an environment's rules ask before one job may start. */
export interface HoldRecord {
  environment: EnvironmentRecord;
  started_at: string;
  wait_timer: number;
  needsReview: boolean;
  /** The apps whose custom rules have yet to approve. */
  apps: AppRecord[];
  isRejected: boolean;
  deployment: Deployment | undefined;
}

/** A job is a check run, and has its id, name and state. */
export interface JobRecord extends JobPlan {
  check: CheckRunRecord;
  created_at: string;
  log: string | undefined;
  hold?: HoldRecord | undefined;
}

export interface ReviewRecord {
  login: string;
  state: string;
  comment: string;
  environments: EnvironmentRecord[];
}

export interface AttemptRecord extends Made {
  number: number;
  status: NonNullable<WorkflowRunProgress["status"]>;
  conclusion: WorkflowRunConclusion | null;
  jobs: JobRecord[];
  hasLogs: boolean;
  /** Whether it was seeded with its end. */
  isPast?: boolean;
  /** Newest first. */
  reviews: ReviewRecord[];
  /** What the test has said of the jobs that an environment holds back. */
  deferred: WorkflowRunProgress;
}

export interface WorkflowRunRecord extends Made {
  workflow: WorkflowRecord;
  run_number: number;
  event: string;
  display_title: string;
  inputs: Record<string, unknown>;
  plans: JobPlan[];
  /** It holds the run's commit and branch. */
  suite: SuiteRecord;
  /** Newest first. */
  attempts: [AttemptRecord, ...AttemptRecord[]];
}

export interface ArtifactRecord extends Made {
  run: WorkflowRunRecord;
  name: string;
  zip: Uint8Array;
  digest: string;
  expires_at: string;
}

export interface CacheRecord {
  id: number;
  ref: string;
  key: string;
  version: string;
  size_in_bytes: number;
  created_at: string;
  last_accessed_at: string;
}

/** All four are in the order in which they were added. */
export const knownWorkflowsOf = slot<RepoState, WorkflowRecord[]>(() => []);
export const workflowRunsOf = slot<RepoState, WorkflowRunRecord[]>(() => []);
export const artifactsOf = slot<RepoState, ArtifactRecord[]>(() => []);
export const cachesOf = slot<RepoState, CacheRecord[]>(() => []);

/** The runs in which an environment holds a job. */
export const heldRunsOf = slot<RepoState, Set<WorkflowRunRecord>>(() => new Set());

export function workflowRunAt({ repo }: Context, id: number): WorkflowRunRecord {
  return found(workflowRunsOf(repo).find((one) => one.id === id));
}

export function attemptAt(record: WorkflowRunRecord, number: number): AttemptRecord {
  return found(record.attempts.find((attempt) => attempt.number === number));
}

export function jobAt({ repo }: Context, id: number): [WorkflowRunRecord, AttemptRecord, JobRecord] {
  for (const record of workflowRunsOf(repo)) {
    for (const attempt of record.attempts) {
      const job = attempt.jobs.find(({ check }) => check.id === id);
      if (job) return [record, attempt, job];
    }
  }
  throw new Refusal(404, "Not Found");
}

export function newestFirst<Item extends Made>(items: readonly Item[]): Item[] {
  return sorted(
    items,
    orderOf<Item>(BY_TIME, "created", "desc", ({ id }) => id),
  );
}
