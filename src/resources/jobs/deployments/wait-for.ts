import type { Connection } from "../../../client/connection.js";
import type { DeploymentStatus } from "../../../models/generated/types/index.js";
import { checkParams } from "../job.js";
import { poll, startWait } from "../poll.js";
import type { WaitOptions } from "../wait-options.js";
import { isFinal, latestStatus } from "./statuses.js";
import type { DeploymentsWaitForParams } from "./types.js";

export async function waitForDeployment(
  connection: Connection,
  params: DeploymentsWaitForParams,
  options: WaitOptions | undefined,
): Promise<DeploymentStatus> {
  checkParams("deployments.waitFor", params, ["deployment_id"]);
  const { deployment_id } = params;
  return poll(startWait(connection, params, options), async (job) => {
    const status = await latestStatus(job, deployment_id);
    if (status && isFinal(status)) return { result: status };
    return { awaited: `deployment ${deployment_id}, which ${status ? `is ${status.state}` : "has no status"}` };
  });
}
