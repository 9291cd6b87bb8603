import type { Connection } from "../../../client/connection.js";
import type { RequestOptions } from "../../../client/contracts/options.js";
import { PaginationError } from "../../../errors/index.js";
import type { Deployment, DeploymentStatus } from "../../../models/generated/types/index.js";
import { operations } from "../../generated/operations/deployments.js";
import { checkParams, ifFound, Job } from "../job.js";
import { readName } from "../names.js";
import { isFinal, recentStatuses } from "./statuses.js";
import type { DeploymentsCurrentParams, DeploymentsCurrentResult } from "./types.js";

const MOST_LISTED = 100_000;
/** The deployments whose statuses are read, at one request each. */
const MOST_READ = 1000;

export async function currentDeployment(
  connection: Connection,
  params: DeploymentsCurrentParams,
  options: RequestOptions | undefined,
): Promise<DeploymentsCurrentResult | undefined> {
  checkParams("deployments.current", params, ["environment", "task"]);
  const environment = readName("environment", params.environment);
  const task = params.task && readName("task", params.task);
  const job = new Job(connection, params, options);
  const list = connection.list<Deployment, unknown>(operations().list, { ...params, environment, task }, options);
  /** Shows when a newer deployment, which has since been made inactive, was live. */
  let retired: DeploymentStatus | undefined;
  let read = 0;
  for await (const { items } of job.pages(list, MOST_LISTED)) {
    for (const deployment of items) {
      // Each status moves `updated_at`, so a deployment that has been still since then was not brought back.
      if (retired && Date.parse(deployment.updated_at) < Date.parse(retired.created_at)) continue;
      if (++read > MOST_READ) {
        throw new PaginationError(`None of the newest ${MOST_READ} deployments is live, and the list goes on.`);
      }
      const statuses = (await ifFound(recentStatuses(job, deployment.id))) ?? [];
      const status = statuses.find(isFinal);
      // GitHub leaves old production deployments at `success`. Taking a newer one down does not bring them back.
      if (status?.state === "success" && status.id > (retired?.id ?? 0)) return { deployment, status };
      if (status?.state === "inactive") retired ??= lastLive(statuses);
    }
  }
  return undefined;
}

/** GitHub deletes all but the latest status after 90 days, so one that has only `inactive` left may have been live. */
function lastLive(statuses: readonly DeploymentStatus[]): DeploymentStatus | undefined {
  if (statuses.every(({ state }) => state === "inactive")) return statuses.at(-1);
  return statuses.find(({ state }) => state === "success");
}
