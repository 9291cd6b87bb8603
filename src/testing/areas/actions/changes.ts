// Starting workflow runs, and moving them on. Each run has a check suite, and each job is a check run in it.

import { sha256 } from "@noble/hashes/sha2";
import { bytesToHex } from "@noble/hashes/utils";
import { checkNames, invalid } from "../../../errors/arguments.js";
import { isRecord } from "../../../support/values.js";
import { contentOf } from "../../seeding/seeder.js";
import { zipOf } from "../../server/archive.js";
import { Context } from "../../server/context.js";
import { checkChoice, checkTexts, found, invalidRequest, Refusal } from "../../server/reply.js";
import { stamp } from "../../state/world.js";
import { ACTIONS_LOGIN } from "../apps/state.js";
import { addSuite, createRun, updateRun } from "../checks/changes.js";
import { CONCLUSIONS } from "../checks/state.js";
import { emit } from "../events.js";
import {
  type AttemptRecord,
  artifactsOf,
  type JobRecord,
  type WorkflowRecord,
  type WorkflowRunRecord,
  workflowRunsOf,
} from "./state.js";
import type { WorkflowJobSeed, WorkflowRunProgress } from "./types.js";
import { jobView, workflowRunView, workflowView } from "./views.js";
import { interpolate, type WorkflowFile, workflowFileAt } from "./workflow-files.js";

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

type JobPlan = WorkflowFile["jobs"][number];

const plainJob = (name: string): JobPlan => ({ name, labels: ["ubuntu-latest"], steps: [name] });

function asActions(context: Context): Context {
  const { login } = context.world.account(ACTIONS_LOGIN, context.now);
  return new Context({ ...context, credential: { kind: "installation", login } });
}

/** Makes a queued run, with the jobs of the workflow's file, or else those named, or else one called `build`. */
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
  const record: WorkflowRunRecord = {
    ...context.made(),
    workflow,
    run_number: ++workflow.runCount,
    event,
    display_title: evaluate(file?.runName ?? "").trim() || (trigger.title ?? usualTitle),
    inputs,
    suite: addSuite(asActions(context), commit.sha, isNamed ? { head_branch: ref_name } : {}),
    attempts: [newAttempt(context, 1)],
  };
  workflowRunsOf(repo).push(record);
  emitWorkflowRun(context, "requested", record);
  const plans = file?.jobs.length ? file.jobs : (jobNames.length > 0 ? jobNames : ["build"]).map(plainJob);
  for (const { name, labels, steps } of plans)
    addJob(context, record, { name: evaluate(name), labels, steps: steps.map(evaluate) });
  return record;
}

function newAttempt(context: Context, number: number): AttemptRecord {
  return { ...context.made(), number, status: "queued", conclusion: null, jobs: [], hasLogs: true };
}

function addJob(context: Context, record: WorkflowRunRecord, { name, labels, steps }: JobPlan): JobRecord {
  const check = createRun(asActions(context), { name }, () => record.suite);
  check.details_url = `${context.place.web}/actions/runs/${record.id}/job/${check.id}`;
  const job = { check, created_at: context.now, labels, steps, log: undefined };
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
  emitJob(context, record, job);
}

export function advanceRun(context: Context, record: WorkflowRunRecord, progress: WorkflowRunProgress): void {
  const [attempt] = record.attempts;
  const { conclusion = null, status = conclusion ? "completed" : attempt.status } = progress;
  const given = Object.entries(progress.jobs ?? {}).map(([name, seed]) => {
    const job = attempt.jobs.find(({ check }) => check.name === name) ?? addJob(context, record, plainJob(name));
    return [job, seed] as const;
  });
  for (const [job, seed] of given) {
    job.log = seed.log ?? job.log;
    if (seed.conclusion) moveJob(context, record, job, seed.conclusion);
  }
  const jobEnding = conclusion === "startup_failure" ? "failure" : (conclusion ?? undefined);
  // Where a named job explains why the run did not succeed, the other jobs did.
  const isExplained = given.some(([, seed]) => seed.conclusion && seed.conclusion === jobEnding);
  if (status === "in_progress" || status === "completed") {
    for (const job of attempt.jobs) moveJob(context, record, job, isExplained ? "success" : jobEnding);
  }
  for (const [name, files] of Object.entries(progress.artifacts ?? {})) addArtifact(context, record, name, files);
  const isChanged = status !== attempt.status;
  Object.assign(attempt, { status, conclusion, updated_at: context.now });
  if (isChanged && (status === "in_progress" || status === "completed")) emitWorkflowRun(context, status, record);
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

/** Starts another attempt. The jobs that are not run again keep their results, under new ids. */
export function rerun(context: Context, record: WorkflowRunRecord, isRunAgain: (job: JobRecord) => boolean): void {
  const [last] = record.attempts;
  if (last.status !== "completed") throw new Refusal(403, "This workflow is already running");
  if (!last.jobs.some(isRunAgain)) throw new Refusal(403, "This workflow run cannot be retried");
  record.attempts.unshift(newAttempt(context, last.number + 1));
  const pairs = last.jobs.map((old) => [old, addJob(context, record, { ...old, name: old.check.name })] as const);
  for (const [old, job] of pairs.filter(([one]) => !isRunAgain(one))) {
    job.log = old.log;
    moveJob(context, record, job, old.check.conclusion as WorkflowJobSeed["conclusion"]);
  }
  handToRunner(context, record);
}

/** Lets the test's `onRun` act on a run that a request has queued. */
export function handToRunner(context: Context, record: WorkflowRunRecord): void {
  const onRun = record.workflow.seed?.onRun;
  const progress = typeof onRun === "function" ? onRun(workflowRunView(context, record), { ...record.inputs }) : onRun;
  if (!progress) return;
  checkProgress(progress);
  advanceRun(context, record, progress);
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

function emitJob(context: Context, record: WorkflowRunRecord, job: JobRecord): void {
  emit(context, "workflow_job", job.check.status, () => ({
    workflow_job: jobView(context, record, record.attempts[0], job),
  }));
}
