import type { Connection } from "../../../client/connection.js";
import type { RequestOptions } from "../../../client/contracts/options.js";
import type { DeploymentStatus } from "../../../models/generated/types/index.js";
import { checkParams, Job } from "../job.js";
import { deploymentsIn, type Filter, readFilter, statusReader } from "./environment.js";
import { expiredSuccess } from "./outcome.js";
import { isFinal } from "./statuses.js";
import type { DeploymentsCurrentParams, DeploymentsCurrentResult } from "./types.js";

export async function currentDeployment(
  connection: Connection,
  params: DeploymentsCurrentParams,
  options: RequestOptions | undefined,
): Promise<DeploymentsCurrentResult | undefined> {
  checkParams("deployments.current", params, ["environment", "task"]);
  return findLive(new Job(connection, params, options), readFilter(params));
}

export async function findLive(job: Job, filter: Filter): Promise<DeploymentsCurrentResult | undefined> {
  const statusesOf = statusReader(job, "what is live");
  /** Shows when a newer deployment, which has since been made inactive, was live. */
  let retired: DeploymentStatus | undefined;
  for await (const deployment of deploymentsIn(job, filter)) {
    // Each status moves `updated_at`, so a deployment that has been still since then was not brought back.
    if (retired && Date.parse(deployment.updated_at) < Date.parse(retired.created_at)) continue;
    const statuses = await statusesOf(deployment);
    const status = statuses.find(isFinal);
    // GitHub leaves old production deployments at `success`. Taking a newer one down does not bring them back.
    if (status?.state === "success" && status.id > (retired?.id ?? 0)) return { deployment, status };
    if (status?.state === "inactive") {
      retired ??= statuses.find(({ state }) => state === "success") ?? expiredSuccess(statuses);
    }
  }
  return undefined;
}
