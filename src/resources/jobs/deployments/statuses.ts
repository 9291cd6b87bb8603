import { UnprocessableEntityError } from "../../../errors/index.js";
import type { DeploymentStatus } from "../../../models/generated/types/index.js";
import { operations } from "../../generated/operations/deployments.js";
import type { Job } from "../job.js";
import { writeOnce } from "../write-once.js";
import type { DeploymentOutcome, DeploymentsRunResult } from "./types.js";

export type Report = Omit<DeploymentsRunResult, "deployment">;

const LONGEST_DESCRIPTION = 140;

/** GitHub lists statuses newest first. */
export async function recentStatuses(job: Job, deployment_id: number, most?: number): Promise<DeploymentStatus[]> {
  return (await job.firstPage<DeploymentStatus>(operations().listStatuses, { deployment_id }, most)).items;
}

export async function latestStatus(job: Job, deployment_id: number): Promise<DeploymentStatus | undefined> {
  return (await recentStatuses(job, deployment_id, 1))[0];
}

export function isFinal({ state }: DeploymentStatus): boolean {
  return ["success", "failure", "error", "inactive"].includes(state);
}

/** Sets a deployment's state. It never throws, so that it cannot hide how the work went. */
export async function report(
  job: Job,
  deployment_id: number,
  state: string,
  { description, ...urls }: DeploymentOutcome,
  onDoubt?: () => void,
): Promise<Report> {
  // Behind queued writes, a last status could miss its grace after an abort, and a first one its head start.
  const urgent = job.with({ urgent: true });
  const post = (details: DeploymentOutcome): Promise<DeploymentStatus> =>
    writeOnce(job, {
      send: () => urgent.call<DeploymentStatus>(operations().createStatus, { deployment_id, state, ...details }),
      find: async () => {
        const status = await latestStatus(urgent, deployment_id);
        return status?.state === state ? status : undefined;
      },
      onDoubt,
    });
  try {
    return {
      status: await post({ ...urls, description: description && shorten(description) }),
      reportError: undefined,
    };
  } catch (error) {
    // A URL or a description that GitHub refuses must not leave the deployment in progress for ever.
    const status = error instanceof UnprocessableEntityError ? await post({}).catch(() => undefined) : undefined;
    const result = status ? "was marked without its details as" : "could not be marked";
    job.warn(`deployment ${deployment_id} ${result} ${state}: ${error}`);
    return { status, reportError: error as Error };
  }
}

/** Repeats a deployment's final status where an `in_progress` of ours has landed on top of it. */
export async function restoreOutcome(job: Job, deployment_id: number, statuses: DeploymentStatus[]): Promise<void> {
  const final = statuses.find(isFinal);
  if (!final || final === statuses[0]) return;
  const { state, description, log_url, environment_url } = final;
  await report(job, deployment_id, state, { description, log_url, environment_url });
}

function shorten(text: string): string {
  if (text.length <= LONGEST_DESCRIPTION) return text;
  return `${text.slice(0, LONGEST_DESCRIPTION - 1).replace(/[\ud800-\udbff]$/, "")}…`;
}
