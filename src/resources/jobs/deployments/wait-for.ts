import type { Connection } from "../../../client/connection.js";
import { ArgumentError } from "../../../errors/index.js";
import type { Deployment, DeploymentStatus } from "../../../models/generated/types/index.js";
import { operations } from "../../generated/operations/deployments.js";
import { checkParams, ifFound, type Job } from "../job.js";
import { readName } from "../names.js";
import { GET_COMMIT_SHA } from "../narrow-operations.js";
import { poll, startWait } from "../poll.js";
import type { WaitOptions } from "../wait-options.js";
import { readFilter } from "./environment.js";
import { isFinal, latestStatus } from "./statuses.js";
import type { DeploymentsWaitForParams, DeploymentsWaitForRefParams } from "./types.js";

type Look = { result: DeploymentStatus } | { awaited: string };

export async function waitForDeployment(
  connection: Connection,
  params: DeploymentsWaitForParams | DeploymentsWaitForRefParams,
  options: WaitOptions | undefined,
): Promise<DeploymentStatus> {
  checkParams("deployments.waitFor", params, ["deployment_id", "ref", "environment", "task"]);
  const look = lookFor(params);
  return poll(startWait(connection, params, options), look);
}

function lookFor(params: Partial<DeploymentsWaitForParams & DeploymentsWaitForRefParams>): (job: Job) => Promise<Look> {
  const { deployment_id, ref, environment, task } = params;
  if ((deployment_id === undefined) === ((ref ?? environment ?? task) === undefined)) {
    throw new ArgumentError("deployment_id", 'Give either "deployment_id", or "ref" and "environment".');
  }
  if (deployment_id !== undefined) return (job) => lookAt(job, deployment_id);

  const name = readName("ref", ref);
  const filter = readFilter({ environment: environment as string, task });
  // By its ref, the deployment of a branch's last commit would pass for that of the new one.
  let sha = /^[\da-f]{40}$/.test(name) ? name : undefined;
  return async (job) => {
    sha ??= (await job.call<{ sha: string }>(GET_COMMIT_SHA, { ref: name, per_page: 1 })).sha;
    const [newest] = (await job.firstPage<Deployment>(operations().list, { ...filter, sha }, 1)).items;
    const look = newest && (await ifFound(lookAt(job, newest.id)));
    return look ?? { awaited: `a deployment of ${sha} to ${filter.environment}` };
  };
}

async function lookAt(job: Job, deployment_id: number): Promise<Look> {
  const status = await latestStatus(job, deployment_id);
  if (status && isFinal(status)) return { result: status };
  return { awaited: `deployment ${deployment_id}, which ${status ? `is ${status.state}` : "has no status"}` };
}
