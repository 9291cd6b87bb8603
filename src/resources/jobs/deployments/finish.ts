import type { Connection } from "../../../client/connection.js";
import type { RequestOptions } from "../../../client/contracts/options.js";
import { choiceOption } from "../../../errors/arguments.js";
import type { Deployment, DeploymentStatus } from "../../../models/generated/types/index.js";
import { ignore } from "../../../support/wait.js";
import { operations } from "../../generated/operations/deployments.js";
import { checkParams, checkType, Job } from "../job.js";
import { awaitLateWrite } from "../write-once.js";
import { CLOSING_GRACE, withGrace } from "./grace.js";
import {
  FINAL_STATES,
  latestStatus,
  mark,
  type Report,
  recentStatuses,
  report,
  restoreOutcome,
  shorten,
} from "./statuses.js";
import type { DeploymentOutcome, DeploymentsFinishParams } from "./types.js";

export const DETAILS = ["environment_url", "log_url", "description"] as const;

/** A deployment that this process has started. */
export interface Opened {
  job: Job;
  deployment: Deployment;
  /** For every status. */
  urls: DeploymentOutcome;
  /** Whether an `in_progress` that got no answer may still be applied. */
  isInDoubt: boolean;
}

export async function finishDeployment(
  connection: Connection,
  params: DeploymentsFinishParams,
  options: RequestOptions | undefined,
): Promise<DeploymentStatus> {
  checkParams("deployments.finish", params, ["deployment_id", "state", ...DETAILS]);
  const { deployment_id } = params;
  const state = choiceOption("state", params.state, FINAL_STATES);
  for (const name of DETAILS) checkType(name, params[name], "string");
  const job = new Job(connection, params, options);
  job.check(operations().createStatus, { deployment_id, state });

  return withGrace(job, CLOSING_GRACE, async (step) => {
    // The state matters more than the URLs, so it is set even if they cannot be read.
    const latest = await latestStatus(step.with({ urgent: true }), deployment_id).catch((error) => {
      job.warn(`the URLs of deployment ${deployment_id} could not be read: ${error}`);
      return undefined;
    });
    const details = {
      environment_url: params.environment_url?.trim() || latest?.environment_url || undefined,
      log_url: params.log_url?.trim() || latest?.log_url || undefined,
      description: shorten(params.description?.trim() ?? "") || undefined,
    };
    const isSet = latest?.state === state && DETAILS.every((name) => (latest[name] || undefined) === details[name]);
    return isSet ? latest : (await mark(step, deployment_id, state, details)).status;
  });
}

/** Sets the last status. It never throws. */
export function close(opened: Opened, state: string, details: DeploymentOutcome): Promise<Report> {
  const { job, deployment, urls, isInDoubt } = opened;
  return withGrace(job, CLOSING_GRACE, async (step) => {
    const closed = await report(step, deployment.id, state, { ...urls, ...details });
    if (isInDoubt && closed.status) await undoLateStart(step, deployment.id).catch(ignore);
    return closed;
  });
}

/** Closes a deployment after an abort, and throws the abort's reason. */
export async function cancel(opened: Opened): Promise<never> {
  await close(opened, "error", { description: "The deployment was cancelled." });
  throw opened.job.signal?.reason;
}

/** An `in_progress` that got no answer can be applied after the final status, and would then stand for ever. */
async function undoLateStart(job: Job, id: number): Promise<void> {
  await awaitLateWrite(job);
  await restoreOutcome(job, id, await recentStatuses(job, id));
}
