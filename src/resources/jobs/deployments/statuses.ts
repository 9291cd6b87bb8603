import { UnprocessableEntityError } from "../../../errors/index.js";
import type { DeploymentStatus } from "../../../models/generated/types/index.js";
import { operations } from "../../generated/operations/deployments.js";
import type { Job } from "../job.js";
import { writeOnce } from "../write-once.js";
import type { DeploymentOutcome, DeploymentsRunResult } from "./types.js";

export type Report = Omit<DeploymentsRunResult, "deployment">;

export const FINAL_STATES: readonly string[] = ["success", "failure", "error", "inactive"];
const LONGEST_DESCRIPTION = 140;

/** GitHub lists statuses newest first. */
export async function recentStatuses(job: Job, deployment_id: number, most?: number): Promise<DeploymentStatus[]> {
  return (await job.firstPage<DeploymentStatus>(operations().listStatuses, { deployment_id }, most)).items;
}

export async function latestStatus(job: Job, deployment_id: number): Promise<DeploymentStatus | undefined> {
  return (await recentStatuses(job, deployment_id, 1))[0];
}

export function isFinal({ state }: DeploymentStatus): boolean {
  return FINAL_STATES.includes(state);
}

/** Adds a status. After a lost reply, it is sent again only if the deployment is not in that state. */
export function addStatus(
  job: Job,
  deployment_id: number,
  state: string,
  details: DeploymentOutcome,
  onDoubt?: () => void,
): Promise<DeploymentStatus> {
  return writeOnce(job, {
    send: () => job.call<DeploymentStatus>(operations().createStatus, { deployment_id, state, ...details }),
    find: async () => {
      const status = await latestStatus(job, deployment_id);
      return status?.state === state ? status : undefined;
    },
    onDoubt,
  });
}

/** Sets a deployment's state, without its details if GitHub refuses those. */
export async function mark(
  job: Job,
  deployment_id: number,
  state: string,
  { description, ...urls }: DeploymentOutcome,
  onDoubt?: () => void,
): Promise<Report & { status: DeploymentStatus }> {
  // Behind queued writes, a last status could miss its grace after an abort, and a first one its head start.
  const urgent = job.with({ urgent: true });
  const add = (details: DeploymentOutcome): Promise<DeploymentStatus> =>
    addStatus(urgent, deployment_id, state, details, onDoubt);
  try {
    return { status: await add({ ...urls, description: description && shorten(description) }), reportError: undefined };
  } catch (error) {
    // A URL or a description that GitHub refuses must not leave the deployment in progress for ever.
    const status = error instanceof UnprocessableEntityError ? await add({}).catch(() => undefined) : undefined;
    if (!status) throw error;
    job.warn(`deployment ${deployment_id} was marked without its details as ${state}: ${error}`);
    return { status, reportError: error as Error };
  }
}

/** As `mark`, but it never throws, so that it cannot hide how the work went. */
export function report(
  job: Job,
  deployment_id: number,
  state: string,
  details: DeploymentOutcome,
  onDoubt?: () => void,
): Promise<Report> {
  return mark(job, deployment_id, state, details, onDoubt).catch((reportError) => {
    job.warn(`deployment ${deployment_id} could not be marked ${state}: ${reportError}`);
    return { status: undefined, reportError };
  });
}

/** Repeats a deployment's final status where an `in_progress` of ours has landed on top of it. */
export async function restoreOutcome(job: Job, deployment_id: number, statuses: DeploymentStatus[]): Promise<void> {
  const final = statuses.find(isFinal);
  if (!final || final === statuses[0]) return;
  const { state, description, log_url, environment_url } = final;
  await report(job, deployment_id, state, { description, log_url, environment_url });
}

export function shorten(text: string): string {
  if (text.length <= LONGEST_DESCRIPTION) return text;
  return `${text.slice(0, LONGEST_DESCRIPTION - 1).replace(/[\ud800-\udbff]$/, "")}…`;
}
