// How an environment's reviewers, wait timer and custom rules hold back a job that names it.

import type { Deployment } from "../../../index.js";
import { Context } from "../../server/context.js";
import { call } from "../../server/perform.js";
import { ACTIONS_LOGIN } from "../apps/state.js";
import { deploymentsOf } from "../deployments/state.js";
import { reviewerViews } from "../environments/environments.js";
import { type EnvironmentRecord, findEnvironment } from "../environments/state.js";
import { emit } from "../events.js";
import type { HoldRecord, JobRecord, WorkflowRunRecord } from "./state.js";
import { emitJob, workflowRunView } from "./views.js";

export type HeldJob = JobRecord & { hold: HoldRecord };

export function asActions(context: Context): Context {
  const { login } = context.world.account(ACTIONS_LOGIN, context.now);
  return new Context({ ...context, credential: { kind: "installation", login } });
}

export function waitingJobs({ attempts: [{ jobs }] }: WorkflowRunRecord): HeldJob[] {
  return jobs.filter((job): job is HeldJob => job.check.status === "waiting");
}

export function isMet({ now }: Context, { needsReview, apps, started_at, wait_timer }: HoldRecord): boolean {
  return !needsReview && apps.length === 0 && Date.parse(now) >= Date.parse(started_at) + wait_timer * 60_000;
}

/** The environment that a job names, if it has a rule that holds jobs. */
function guardOf(context: Context, job: JobRecord): EnvironmentRecord | undefined {
  const environment = job.environment ? findEnvironment(context, job.environment) : undefined;
  if (!environment) return undefined;
  const { wait_timer, customRules } = environment;
  return wait_timer + customRules.length + reviewerViews(context, environment).length > 0 ? environment : undefined;
}

/** The jobs that must end before `job` starts, at any remove. */
export function neededBy(job: JobRecord, jobs: readonly JobRecord[]): JobRecord[] {
  const found = new Set([job]);
  for (const { needs } of found) for (const other of jobs) if (needs.includes(other.key)) found.add(other);
  return [...found].slice(1);
}

/**
 * Whether an unfinished job may run, must wait, or ends without running. A job whose turn has come is put on hold here.
 * `needs` matters only to a job that has a protected environment, or comes after one.
 */
export function admit(
  context: Context,
  record: WorkflowRunRecord,
  job: JobRecord,
): "run" | "wait" | "failure" | "skipped" {
  const { check, hold } = job;
  if (hold) {
    if (hold.isRejected) return "failure";
    if (!isMet(context, hold)) return "wait";
    if (check.status === "waiting") setStatus(context, record, job, "queued");
    return "run";
  }
  const [{ jobs, isPast }] = record.attempts;
  if (isPast || check.status !== "queued") return "run";
  const [environment, needed] = [guardOf(context, job), neededBy(job, jobs)];
  if (!environment && !needed.some((other) => guardOf(context, other))) return "run";
  if (needed.some((other) => other.check.status !== "completed")) return "wait";
  if (needed.some((other) => other.check.conclusion !== "success")) return "skipped";
  if (!environment) return "run";
  holdJob(context, record, job, environment);
  return "wait";
}

function setStatus(context: Context, record: WorkflowRunRecord, job: JobRecord, status: "queued" | "waiting"): void {
  job.check.status = status;
  emitJob(context, record, job);
}

function holdJob(context: Context, record: WorkflowRunRecord, job: JobRecord, environment: EnvironmentRecord): void {
  const { name, wait_timer, customRules } = environment;
  const { head_sha: sha, head_branch } = record.suite;
  const ref = head_branch && context.repo.resolve(head_branch)?.sha === sha ? head_branch : sha;
  const fields = { ref, environment: name, auto_merge: false, required_contexts: [] };
  const made = job.makesDeployment ? call(asActions(context), "deployments.create", fields) : undefined;
  const deployment = made?.json as Deployment | undefined;
  const reviewers = reviewerViews(context, environment);
  const [needsReview, apps] = [reviewers.length > 0, customRules.map(({ app }) => app)];
  job.hold = { environment, started_at: context.now, wait_timer, needsReview, apps, isRejected: false, deployment };
  setStatus(context, record, job, "waiting");
  if (needsReview) {
    emit(context, "deployment_review", "requested", () => ({
      environment: name,
      reviewers,
      requestor: context.user(record.attempts[0].login),
      since: context.now,
      workflow_job_run: heldJobView(job as HeldJob),
      workflow_run: workflowRunView(context, record),
    }));
  }
  if (apps.length > 0) {
    emit(context, "deployment_protection_rule", "requested", () => ({
      environment: name,
      event: record.event,
      sha,
      ref,
      deployment,
      deployment_callback_url: `${context.place.api}/actions/runs/${record.id}/deployment_protection_rule`,
      pull_requests: [],
    }));
  }
}

/** A job as the events of a review show it. */
export function heldJobView({ check: { id, name, status, details_url }, hold, created_at }: HeldJob): object {
  const times = { created_at, updated_at: hold.started_at };
  return { id, name, status, conclusion: null, html_url: details_url, environment: hold.environment.name, ...times };
}

/** Gives a held job's deployment the job's state. */
export function reportDeployment(context: Context, { hold, check: { conclusion } }: JobRecord): void {
  const deployment_id = hold?.deployment?.id;
  if (!deployment_id || !deploymentsOf(context.repo).some(({ id }) => id === deployment_id)) return;
  const state = !conclusion
    ? "in_progress"
    : conclusion === "success" || conclusion === "failure"
      ? conclusion
      : "error";
  call(asActions(context), "deployments.createStatus", { deployment_id, state });
}
