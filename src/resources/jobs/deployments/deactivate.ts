import type { Connection } from "../../../client/connection.js";
import type { RequestOptions } from "../../../client/contracts/options.js";
import { countOption } from "../../../errors/arguments.js";
import { ArgumentError } from "../../../errors/index.js";
import type { Deployment } from "../../../models/generated/types/index.js";
import { operations } from "../../generated/operations/deployments.js";
import { checkParams, checkType, ifFound, Job } from "../job.js";
import { writeAgain } from "../write-once.js";
import { deploymentsIn, readFilter } from "./environment.js";
import { retirementNote } from "./outcome.js";
import { addStatus, recentStatuses } from "./statuses.js";
import type { DeploymentsDeactivateParams, DeploymentsDeactivateResult } from "./types.js";

export async function deactivateDeployments(
  connection: Connection,
  params: DeploymentsDeactivateParams,
  options: RequestOptions | undefined,
): Promise<DeploymentsDeactivateResult> {
  checkParams("deployments.deactivate", params, ["environment", "before", "delete"]);
  const { environment } = readFilter(params);
  if (environment.trim() === "") throw new ArgumentError("environment", '"environment" is blank.');
  const before = countOption("before", params.before, Number.POSITIVE_INFINITY, 1);
  checkType("delete", params.delete, "boolean");
  const job = new Job(connection, params, options);

  const listed: Deployment[] = [];
  for await (const deployment of deploymentsIn(job, { environment })) {
    // Nothing here can be undone, so the server's filter is checked. An environment's name has no case on GitHub.
    const isInside = deployment.environment.toLowerCase() === environment.toLowerCase();
    if (isInside && deployment.id < before) listed.push(deployment);
  }

  const result: DeploymentsDeactivateResult = { deactivated: [], deleted: [] };
  // Oldest first, so that a call which stops half way never leaves an old success as the newest one.
  for (const deployment of listed.sort((a, b) => a.id - b.id)) {
    // Another call may have deleted it by now.
    if (await ifFound(retire(job, deployment.id))) result.deactivated.push(deployment);
    if (!params.delete) continue;
    await ifFound(writeAgain(job, () => job.call(operations().delete, { deployment_id: deployment.id })));
    result.deleted.push(deployment);
  }
  return result;
}

/** Gives false if the deployment was inactive already. */
async function retire(job: Job, id: number): Promise<boolean> {
  const statuses = await recentStatuses(job, id);
  if (statuses[0]?.state === "inactive") return false;
  await addStatus(job, id, "inactive", { description: retirementNote(statuses) });
  return true;
}
