// Reading the deployments of one environment.
import { PaginationError } from "../../../errors/index.js";
import type { Deployment, DeploymentStatus } from "../../../models/generated/types/index.js";
import { operations } from "../../generated/operations/deployments.js";
import { ifFound, type Job } from "../job.js";
import { readName } from "../names.js";
import { recentStatuses } from "./statuses.js";
import type { DeploymentsCurrentParams } from "./types.js";

export type Filter = Pick<DeploymentsCurrentParams, "environment" | "task">;

const MOST_LISTED = 100_000;
/** The deployments whose statuses a search reads, at one request each. */
const MOST_READ = 1000;

export function readFilter(params: Filter): Filter {
  return {
    environment: readName("environment", params.environment),
    task: params.task && readName("task", params.task),
  };
}

/** Newest first. None is skipped if someone deletes others meanwhile. */
export async function* deploymentsIn(job: Job, filter: Filter & { sha?: string }): AsyncGenerator<Deployment> {
  const list = job.with({ stable: true }).mainList<Deployment>(operations().list, filter);
  for await (const { items } of job.pages(list, MOST_LISTED)) yield* items;
}

/** Gives a function that reads a deployment's statuses, until the search for `what` has gone on for too long. */
export function statusReader(job: Job, what: string): (deployment: Deployment) => Promise<DeploymentStatus[]> {
  let read = 0;
  return async ({ id }) => {
    if (++read > MOST_READ) {
      throw new PaginationError(`The newest ${MOST_READ} deployments do not show ${what}, and the list goes on.`);
    }
    return (await ifFound(recentStatuses(job, id))) ?? [];
  };
}
