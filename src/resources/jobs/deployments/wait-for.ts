import type { Connection } from "../../../client/connection.js";
import type { DeploymentStatus } from "../../../models/generated/types/index.js";
import { checkParams } from "../job.js";
import { poll, startWait } from "../poll.js";
import type { WaitOptions } from "../wait-options.js";
import { latestStatus } from "./statuses.js";
import type { DeploymentsWaitForParams } from "./types.js";

const FINAL_STATES = ["success", "failure", "error", "inactive"];

export async function waitForDeployment(
  connection: Connection,
  params: DeploymentsWaitForParams,
  options: WaitOptions | undefined,
): Promise<DeploymentStatus> {
  checkParams("deployments.waitFor", params, ["deployment_id"]);
  const { deployment_id } = params;
  const wait = startWait(connection, params, options);
  return poll(wait, async () => {
    const status = await latestStatus(wait.job, deployment_id);
    if (status && FINAL_STATES.includes(status.state)) return { result: status };
    return { awaited: `deployment ${deployment_id}, which ${status ? `is ${status.state}` : "has no status"}` };
  });
}
