import { serverTime } from "../../../errors/limit-headers.js";
import type { Deployment } from "../../../models/generated/types/index.js";
import { operations } from "../../generated/operations/deployments.js";
import type { DeploymentsCreateParams } from "../../generated/params/deployments.js";
import type { Job } from "../job.js";
import { writeOnce } from "../write-once.js";
import { latestStatus } from "./statuses.js";

/** `Date` and `created_at` are both cut to the second. */
const CLOCK_SLACK = 2000;

export function createDeployment(job: Job, fields: DeploymentsCreateParams): Promise<Deployment> {
  const startedAt = Date.now();
  return writeOnce(job, {
    send: () => job.main<Deployment>(operations().create, fields),
    find: () => findCreated(job, fields, startedAt),
  });
}

/** A deployment has no key of the caller's, so ours is one that is alike, new, and not yet taken up by anyone. */
async function findCreated(
  job: Job,
  { ref, environment = "production", task = "deploy", description }: DeploymentsCreateParams,
  startedAt: number,
): Promise<Deployment | undefined> {
  const { items, response } = await job.list<Deployment>(operations().list, { ref, environment, task }).page(1);
  const earliest = serverTime(response.headers, Date.now()) - (Date.now() - startedAt) - CLOCK_SLACK;
  for (const deployment of items) {
    const isAlike = (deployment.description ?? "") === (description ?? "");
    const isNew = Date.parse(deployment.created_at) >= earliest;
    if (isAlike && isNew && !(await latestStatus(job, deployment.id))) return deployment;
  }
  return undefined;
}
