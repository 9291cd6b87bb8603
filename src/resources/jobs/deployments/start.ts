import type { Connection } from "../../../client/connection.js";
import type { RequestOptions } from "../../../client/contracts/options.js";
import type { Deployment } from "../../../models/generated/types/index.js";
import { operations } from "../../generated/operations/deployments.js";
import { checkParams, checkType, Job } from "../job.js";
import { readName, readOptionalName } from "../names.js";
import { awaitLateWrite } from "../write-once.js";
import { createDeployment } from "./create.js";
import { cancel, type Opened } from "./finish.js";
import { OPENING_GRACE, withGrace } from "./grace.js";
import { report } from "./statuses.js";
import type { DeploymentsRunParams } from "./types.js";

export async function startDeployment(
  connection: Connection,
  params: DeploymentsRunParams,
  options: RequestOptions | undefined,
): Promise<Deployment> {
  const opened = await open("deployments.start", connection, params, options);
  // `finish` will not know of an `in_progress` that got no answer, so it gets its time to arrive now.
  if (opened.isInDoubt) await awaitLateWrite(opened.job).catch(() => cancel(opened));
  return opened.deployment;
}

/** Creates a deployment and marks it `in_progress`. After an abort it marks it `error`, and throws. */
export async function open(
  method: string,
  connection: Connection,
  params: DeploymentsRunParams,
  options: RequestOptions | undefined,
): Promise<Opened> {
  checkParams(method, params, [...operations().create.body, "log_url", "environment_url"]);
  const { log_url, environment_url, auto_merge = false, ...rest } = params;
  const fields = {
    ...rest,
    auto_merge,
    ref: readName("ref", rest.ref),
    environment: readOptionalName("environment", rest.environment),
    task: rest.task && readName("task", rest.task),
    payload: rest.payload ?? undefined,
    ...(Array.isArray(rest.required_contexts) && {
      required_contexts: rest.required_contexts.map((name) => readName("required_contexts", name)),
    }),
  };
  checkType("log_url", log_url, "string");
  checkType("environment_url", environment_url, "string");
  const job = new Job(connection, params, options);
  job.check(operations().create, fields);
  const { signal } = job;
  signal?.throwIfAborted();

  const urls = { log_url: log_url?.trim(), environment_url: environment_url?.trim() };
  let isInDoubt = false;
  const onDoubt = (): void => {
    isInDoubt = true;
  };
  const { deployment, isStarted } = await withGrace(job, OPENING_GRACE, (step) =>
    createDeployment(step, { fields, extra: options?.body, urls, onDoubt }),
  ).catch((error) => {
    throw signal?.aborted ? signal.reason : error;
  });
  if (!isStarted && !signal?.aborted) {
    await withGrace(job, OPENING_GRACE, (step) => report(step, deployment.id, "in_progress", urls, onDoubt));
  }
  const opened = { job, deployment, urls, isInDoubt };
  return signal?.aborted ? cancel(opened) : opened;
}
