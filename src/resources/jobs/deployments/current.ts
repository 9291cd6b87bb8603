import type { Connection } from "../../../client/connection.js";
import type { RequestOptions } from "../../../client/contracts/options.js";
import type { Deployment, DeploymentStatus } from "../../../models/generated/types/index.js";
import { operations } from "../../generated/operations/deployments.js";
import { checkParams, checkText, ifFound, Job } from "../job.js";
import type { DeploymentsCurrentParams, DeploymentsCurrentResult } from "./types.js";

export async function currentDeployment(
  connection: Connection,
  params: DeploymentsCurrentParams,
  options: RequestOptions | undefined,
): Promise<DeploymentsCurrentResult | undefined> {
  checkParams("deployments.current", params, ["environment", "task"]);
  checkText("environment", params.environment);
  const job = new Job(connection, params, options);
  /** The success of a newer deployment that has since been made inactive. */
  let retired: DeploymentStatus | undefined;
  for await (const deployment of connection.list<Deployment, unknown>(operations().list, params, options)) {
    // Each status moves `updated_at`, so a deployment that has been still since then was not brought back.
    if (retired && Date.parse(deployment.updated_at) < Date.parse(retired.created_at)) continue;
    const list = job.list<DeploymentStatus>(operations().listStatuses, { deployment_id: deployment.id });
    const statuses = (await ifFound(list.all())) ?? [];
    const [status] = statuses;
    // GitHub leaves old production deployments at `success`. Taking a newer one down does not bring them back.
    if (status?.state === "success" && status.id > (retired?.id ?? 0)) return { deployment, status };
    if (status?.state === "inactive") retired ??= statuses.find(({ state }) => state === "success");
  }
  return undefined;
}
