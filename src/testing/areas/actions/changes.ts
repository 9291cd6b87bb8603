// Starting workflow runs, and moving them on. Each run has a check suite, and each job is a check run in it.

import { sha256 } from "@noble/hashes/sha2";
import { bytesToHex } from "@noble/hashes/utils";
import { checkNames, invalid } from "../../../errors/arguments.js";
import { isRecord } from "../../../support/values.js";
import { contentOf } from "../../seeding/seeder.js";
import { zipOf } from "../../server/archive.js";
import type { Context } from "../../server/context.js";
import { checkChoice, checkTexts, found, invalidRequest, Refusal } from "../../server/reply.js";
import { stamp } from "../../state/world.js";
import { addSuite, createRun, updateRun } from "../checks/changes.js";
import { CONCLUSIONS } from "../checks/state.js";
import { emit } from "../events.js";
import { admit, asActions, isMet, neededBy, reportDeployment, waitingJobs } from "./holds.js";
import {
  type AttemptRecord,
  artifactsOf,
  heldRunsOf,
  type JobPlan,
  type JobRecord,
  type WorkflowRecord,
  type WorkflowRunRecord,
  workflowRunsOf,
} from "./state.js";
import type { WorkflowJobSeed, WorkflowRunProgress } from "./types.js";
import { emitJob, workflowRunView, workflowView } from "./views.js";
import { interpolate, workflowFileAt } from "./workflow-files.js";

const ARTIFACT_LIFETIME = 90 * 86_400_000;

interface Trigger {
  event: string;
  /** A branch, a tag or a commit that exists. */
  ref: string;
  title?: string | undefined;
  inputs?: Record<string, unknown>;
  /** What expressions see as `github.event`. */
  payload?: object;
}

const plainJob = (name: string): JobPlan => ({ key: name, name, needs: [], labels: ["ubuntu-latest"], steps: [name] });

/** A run in one of these states has not got as far as its jobs. */
const BEFORE_JOBS: unknown[] = ["requested", "pending", "startup_failure", "action_required"];

/** Makes a queued run. It will have the jobs of the workflow's file, or else those named, or else one called `build`. */
export function startRun(
  context: Context,
  workflow: WorkflowRecord,
  trigger: Trigger,
  jobNames: string[] = [],
): WorkflowRunRecord {
  const { repo, login } = context;
  const { event, ref, inputs = {}, payload } = trigger;
  const commit = found(repo.resolve(ref));
  const ref_name = ref.replace(/^(refs\/)?(heads|tags)\//, "");
  const isNamed = repo.branch(ref_name) ?? repo.git.commitAt(`tags/${ref_name}`);
  const github = { actor: login, ref_name, sha: commit.sha, repository: repo.fullName, workflow: workflow.name };
  const evaluate = (text: string): string =>
    interpolate(text, { inputs, github: { ...github, event_name: event, event: payload } });
  const file = workflowFileAt(commit, workflow.path);
  const usualTitle = event === "push" ? (commit.message.split("\n")[0] as string) : workflow.name;
  const plans = file?.jobs.length ? file.jobs : (jobNames.length > 0 ? jobNames : ["build"]).map(plainJob);
  const record: WorkflowRunRecord = {
    ...context.made(),
    workflow,
    run_number: ++workflow.runCount,
    event,
    display_title: evaluate(file?.runName ?? "").trim() || (trigger.title ?? usualTitle),
    inputs,
    plans: plans.map((plan) => ({
      ...plan,
      name: evaluate(plan.name),
      environment: plan.environment && evaluate(plan.environment),
      steps: plan.steps.map(evaluate),
    })),
    suite: addSuite(asActions(context), commit.sha, isNamed ? { head_branch: ref_name } : {}),
    attempts: [newAttempt(context, 1)],
  };
  workflowRunsOf(repo).push(record);
  emitWorkflowRun(context, "requested", record);
  return record;
}

function newAttempt(context: Context, number: number): AttemptRecord {
  return {
    ...context.made(),
    number,
    status: "queued",
    conclusion: null,
    jobs: [],
    hasLogs: true,
    reviews: [],
    deferred: {},
  };
}

function addJob(context: Context, record: WorkflowRunRecord, plan: JobPlan): JobRecord {
  const check = createRun(asActions(context), { name: plan.name }, () => record.suite);
  check.details_url = `${context.place.web}/actions/runs/${record.id}/job/${check.id}`;
  const job = { ...plan, check, created_at: context.now, log: undefined, hold: undefined };
  record.attempts[0].jobs.push(job);
  emitJob(context, record, job);
  return job;
}

function moveJob(
  context: Context,
  record: WorkflowRunRecord,
  job: JobRecord,
  conclusion: WorkflowJobSeed["conclusion"],
): void {
  if (conclusion ? job.check.status === "completed" : job.check.status !== "queued") return;
  updateRun(asActions(context), job.check, conclusion ? { conclusion } : { status: "in_progress" });
  reportDeployment(context, job);
  emitJob(context, record, job);
}

/** Applies `progress`. What it says of a job that an environment holds back is kept until that job may start. */
export function advanceRun(context: Context, record: WorkflowRunRecord, progress: WorkflowRunProgress): void {
  const [attempt] = record.attempts;
  if (attempt.status === "completed") return;
  const { deferred } = attempt;
  const seeds = { ...deferred.jobs, ...progress.jobs };
  let conclusion = progress.conclusion ?? deferred.conclusion;
  let status = conclusion ? "completed" : (progress.status ?? deferred.status ?? attempt.status);
  attempt.deferred = { status, conclusion, jobs: seeds };
  const isEarly = BEFORE_JOBS.includes(conclusion === "cancelled" ? attempt.status : (conclusion ?? status));
  if (attempt.jobs.length === 0 && !isEarly) for (const plan of record.plans) addJob(context, record, plan);
  moveJobs(context, record, seeds, status, conclusion);
  for (const [name, files] of Object.entries(progress.artifacts ?? {})) addArtifact(context, record, name, files);

  const open = attempt.jobs.filter(({ check }) => check.status !== "completed");
  if (open.length > 0 && status === "completed") [status, conclusion] = ["in_progress", undefined];
  if (open.length === 0 && attempt.jobs.some(({ hold }) => hold?.isRejected) && conclusion !== "cancelled") {
    [status, conclusion] = ["completed", "failure"];
  }
  if (open.some(({ check }) => check.status === "waiting")) {
    // A run that was seeded as `waiting` keeps that status only until its environment lets it go on.
    if (status === "waiting") attempt.deferred.status = "queued";
    status = "waiting";
    heldRunsOf(context.repo).add(record);
  } else heldRunsOf(context.repo).delete(record);
  const isChanged = status !== attempt.status;
  Object.assign(attempt, { status, conclusion: conclusion ?? null, updated_at: context.now });
  record.suite.conclusion = attempt.jobs.length === 0 ? attempt.conclusion : null;
  if (isChanged && (status === "in_progress" || status === "completed")) emitWorkflowRun(context, status, record);
}

function moveJobs(
  context: Context,
  record: WorkflowRunRecord,
  seeds: Record<string, WorkflowJobSeed>,
  status: AttemptRecord["status"],
  conclusion: WorkflowRunProgress["conclusion"],
): void {
  const { jobs } = record.attempts[0];
  for (const [name, { log }] of Object.entries(seeds)) {
    const job = jobs.find((one) => one.name === name) ?? addJob(context, record, plainJob(name));
    job.log = log ?? job.log;
  }
  const ending = conclusion === "startup_failure" ? "failure" : conclusion;
  // Where a named job explains why the run did not succeed, the other jobs did.
  const isExplained = Object.values(seeds).some((seed) => seed.conclusion && seed.conclusion === ending);
  const move = (job: JobRecord): void => {
    const own = seeds[job.name]?.conclusion;
    if (own || status === "in_progress" || status === "completed")
      moveJob(context, record, job, own ?? (isExplained ? "success" : ending));
  };
  // Each pass may let the jobs go that need those of the pass before.
  const unfinished = (): JobRecord[] => jobs.filter(({ check }) => check.status !== "completed");
  for (let left = Infinity; unfinished().length < left; ) {
    left = unfinished().length;
    for (const job of unfinished()) {
      const verdict = admit(context, record, job);
      if (verdict === "run") move(job);
      else if (conclusion === "cancelled") moveJob(context, record, job, conclusion);
      else if (verdict !== "wait") moveJob(context, record, job, verdict);
    }
  }
}

/** Lets the runs go on whose wait timers have run out. The fake has no clock of its own, so each request does this. */
export function endTimers(context: Context): void {
  if (!context.target || context.isInner) return;
  for (const record of [...heldRunsOf(context.target)]) {
    if (!waitingJobs(record).some(({ hold }) => isMet(context, hold))) continue;
    advanceRun(asActions(context), record, {});
    context.world.revision++;
  }
}

function addArtifact(
  context: Context,
  record: WorkflowRunRecord,
  name: string,
  files: Readonly<Record<string, string | Uint8Array>>,
): void {
  const zip = zipOf(Object.entries(files).map(([path, content]) => ({ path, bytes: contentOf(path, content) })));
  const expires_at = stamp(Date.parse(context.now) + ARTIFACT_LIFETIME);
  const digest = `sha256:${bytesToHex(sha256(zip))}`;
  artifactsOf(context.repo).push({ ...context.made(), run: record, name, zip, digest, expires_at });
}

/** Starts another attempt. Jobs that need a repeated job run again too. The others keep their results, under new ids. */
export function rerun(context: Context, record: WorkflowRunRecord, isRunAgain: (job: JobRecord) => boolean): void {
  const [last] = record.attempts;
  if (last.status !== "completed") throw new Refusal(403, "This workflow is already running");
  if (last.conclusion === "startup_failure" || (last.jobs.length > 0 && !last.jobs.some(isRunAgain)))
    throw new Refusal(403, "This workflow run cannot be retried");
  record.attempts.unshift(newAttempt(context, last.number + 1));
  const pairs = last.jobs.map((old) => [old, addJob(context, record, old)] as const);
  for (const [old, job] of pairs.filter(([one]) => ![one, ...neededBy(one, last.jobs)].some(isRunAgain))) {
    job.log = old.log;
    moveJob(context, record, job, old.check.conclusion as WorkflowJobSeed["conclusion"]);
    Object.assign(job.check, { started_at: old.check.started_at, completed_at: old.check.completed_at });
  }
  handToRunner(context, record);
}

/** Lets the test's `onRun` act on a run that a request has queued. */
export function handToRunner(context: Context, record: WorkflowRunRecord): void {
  const onRun = record.workflow.seed?.onRun;
  const progress = typeof onRun === "function" ? onRun(workflowRunView(context, record), { ...record.inputs }) : onRun;
  if (progress) checkProgress(progress);
  advanceRun(context, record, progress ?? {});
}

export const PROGRESS_FIELDS = ["status", "conclusion", "jobs", "artifacts"];
const JOB_CONCLUSIONS = CONCLUSIONS.filter((word) => word !== "stale");

/** Checks all that `advanceRun` reads, so that a mistake in a test changes nothing. */
export function checkProgress(progress: WorkflowRunProgress): void {
  checkNames(progress, PROGRESS_FIELDS, "field of a run's progress");
  const { status, conclusion, jobs = {}, artifacts = {} } = progress;
  checkChoice("status", status, ["requested", "pending", "waiting", "queued", "in_progress", "completed"]);
  checkChoice("conclusion", conclusion, [...JOB_CONCLUSIONS, "startup_failure"]);
  if (status && (status === "completed") !== Boolean(conclusion)) {
    throw invalidRequest('A run has a "conclusion" if, and only if, its "status" is "completed".');
  }
  for (const [name, given] of Object.entries({ jobs, artifacts })) {
    if (!isRecord(given) || !Object.values(given).every(isRecord))
      throw invalid(name, "an object of objects by name", given);
  }
  for (const job of Object.values(jobs)) {
    checkNames(job, ["conclusion", "log"], "field of a job");
    checkChoice("conclusion", job.conclusion, JOB_CONCLUSIONS);
    checkTexts(job, ["log"]);
  }
  for (const [path, content] of Object.values(artifacts).flatMap(Object.entries)) contentOf(path, content);
}

function emitWorkflowRun(context: Context, action: string, record: WorkflowRunRecord): void {
  emit(context, "workflow_run", action, () => ({
    workflow: workflowView(context, record.workflow),
    workflow_run: workflowRunView(context, record),
  }));
}
