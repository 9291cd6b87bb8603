import type { Connection } from "../../../client/connection.js";
import type { RequestOptions } from "../../../client/options.js";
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
  for await (const deployment of connection.list<Deployment, unknown>(operations.list, params, options)) {
    const list = job.list<DeploymentStatus>(operations.listStatuses, { deployment_id: deployment.id });
    const statuses = (await ifFound(list.all())) ?? [];
    const [status] = statuses;
    // GitHub leaves old production deployments at `success`. Taking a newer one down does not bring them back.
    if (status?.state === "success") return retired && retired.id > status.id ? undefined : { deployment, status };
    const success = status?.state === "inactive" ? statuses.find(({ state }) => state === "success") : undefined;
    if (success && retired) return undefined;
    retired ??= success;
  }
  return undefined;
}
