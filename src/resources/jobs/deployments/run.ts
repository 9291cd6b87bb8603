import type { Connection } from "../../../client/connection.js";
import type { RequestOptions } from "../../../client/contracts/options.js";
import { invalid } from "../../../errors/arguments.js";
import { TimeoutError } from "../../../errors/index.js";
import { isRecord } from "../../../support/values.js";
import { ignore, onAbort, orAbort, startTimer } from "../../../support/wait.js";
import { operations } from "../../generated/operations/deployments.js";
import { checkParams, checkType, Job } from "../job.js";
import { readName, readOptionalName } from "../names.js";
import { awaitLateWrite } from "../write-once.js";
import { createDeployment } from "./create.js";
import { type Report, recentStatuses, report, restoreOutcome } from "./statuses.js";
import type { DeploymentOutcome, DeploymentsRunParams, DeploymentsRunResult, DeploymentWork } from "./types.js";

// How long a request may go on after an abort. Together they fit in the 7.5 s that GitHub Actions
// gives a cancelled step.
const OPENING_GRACE = 2000;
const CLOSING_GRACE = 5000;

export async function runDeployment(
  connection: Connection,
  params: DeploymentsRunParams,
  work: DeploymentWork,
  options: RequestOptions | undefined,
): Promise<DeploymentsRunResult> {
  checkParams("deployments.run", params, [...operations().create.body, "log_url", "environment_url"]);
  const { log_url, environment_url, auto_merge = false, ...rest } = params;
  const fields = {
    ...rest,
    auto_merge,
    ref: readName("ref", rest.ref),
    environment: readOptionalName("environment", rest.environment),
    task: rest.task && readName("task", rest.task),
    ...(Array.isArray(rest.required_contexts) && {
      required_contexts: rest.required_contexts.map((name) => readName("required_contexts", name)),
    }),
  };
  checkType("log_url", log_url, "string");
  checkType("environment_url", environment_url, "string");
  if (typeof work !== "function") throw invalid("work", "a function", work);
  const job = new Job(connection, params, options);
  job.check(operations().create, fields);
  const signal = job.signal ?? new AbortController().signal;
  signal.throwIfAborted();

  const urls = { log_url: log_url?.trim(), environment_url: environment_url?.trim() };
  let isInDoubt = false;
  const onDoubt = (): void => {
    isInDoubt = true;
  };

  const { deployment, isStarted } = await withGrace(job, OPENING_GRACE, (step) =>
    createDeployment(step, { fields, extra: options?.body, urls, onDoubt }),
  ).catch((error) => {
    throw signal.aborted ? signal.reason : error;
  });
  const { id } = deployment;
  const close = (state: string, details: DeploymentOutcome): Promise<Report> =>
    withGrace(job, CLOSING_GRACE, async (step) => {
      const closed = await report(step, id, state, { ...urls, ...details });
      if (isInDoubt && closed.status) await undoLateStart(step, id).catch(ignore);
      return closed;
    });

  let outcome: unknown;
  try {
    signal.throwIfAborted();
    if (!isStarted) await withGrace(job, OPENING_GRACE, (step) => report(step, id, "in_progress", urls, onDoubt));
    signal.throwIfAborted();
    outcome = await orAbort(work(deployment, { signal }), signal);
  } catch (error) {
    const { aborted } = signal;
    // The error's own text stays out: a status is as public as its repository, and no secret in it is masked.
    const description = aborted ? "The deployment was cancelled." : "The deployment failed.";
    await close(aborted ? "error" : "failure", { description });
    throw aborted ? signal.reason : error;
  }
  return { deployment, ...(await close("success", detailsIn(outcome))) };
}

/** An `in_progress` that got no answer can be applied after the final status, and would then stand for ever. */
async function undoLateStart(job: Job, id: number): Promise<void> {
  await awaitLateWrite(job);
  await restoreOutcome(job, id, await recentStatuses(job, id));
}

/** Runs `step` under a signal that aborts `grace` ms after the job's, so that GitHub is left with a true state. */
async function withGrace<T>(job: Job, grace: number, step: (job: Job) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  let stopTimer = ignore;
  const countDown = (): void => {
    stopTimer = startTimer(grace, () => controller.abort(new TimeoutError(`No reply ${grace} ms after the abort.`)));
  };
  const forget = onAbort(job.signal, countDown);
  if (job.signal?.aborted) countDown();
  try {
    return await step(job.with({ signal: controller.signal }));
  } finally {
    forget();
    stopTimer();
  }
}

/** The work is done by now, so whatever else it returned is no reason to fail. */
function detailsIn(outcome: unknown): DeploymentOutcome {
  const details: DeploymentOutcome = {};
  for (const name of ["environment_url", "log_url", "description"] as const) {
    const value = isRecord(outcome) ? outcome[name] : undefined;
    if (typeof value === "string" || value instanceof URL) details[name] = String(value).trim();
  }
  return details;
}
