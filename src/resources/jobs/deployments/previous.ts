// GitHub does not record that a deployment is a rollback. It is one if it returns to a commit that has been live,
// and that has not itself been rolled back from since.
import type { Connection } from "../../../client/connection.js";
import type { RequestOptions } from "../../../client/contracts/options.js";
import { checkParams, Job } from "../job.js";
import { findLive } from "./current.js";
import { deploymentsIn, type Filter, readFilter, statusReader } from "./environment.js";
import { isFailure, outcomeOf } from "./outcome.js";
import { isFinal } from "./statuses.js";
import type { DeploymentsCurrentParams, DeploymentsCurrentResult } from "./types.js";

/** A deployment that has ended, and the status that says how. */
type Attempt = DeploymentsCurrentResult;

export async function previousDeployment(
  connection: Connection,
  params: DeploymentsCurrentParams,
  options: RequestOptions | undefined,
): Promise<DeploymentsCurrentResult | undefined> {
  checkParams("deployments.previous", params, ["environment", "task"]);
  const job = new Job(connection, params, options);
  const attempts = await recentAttempts(job, readFilter(params));
  const good = goodCommits(attempts);
  const last = attempts.at(-1);
  if (!last || !isFailure(last.status)) return good.at(-2);
  const { sha } = last.deployment;
  if (good.at(-2)?.deployment.sha === sha)
    job.warn(
      `a rollback to ${sha} has failed, so this gives the commit that is still live. To try again, deploy ${sha}`,
    );
  return good.at(-1);
}

/** Replays `attempts`, which are oldest first, on a stack of the good commits. The live one ends up on top. */
function goodCommits(attempts: readonly Attempt[]): Attempt[] {
  const good: Attempt[] = [];
  for (const attempt of attempts.filter(({ status }) => !isFailure(status))) {
    const earlier = good.findIndex(({ deployment }) => deployment.sha === attempt.deployment.sha);
    if (earlier >= 0) good.length = earlier;
    good.push(attempt);
  }
  return good;
}

/**
 * The attempts that decide the answer, oldest first. They start at a success that is older than every deployment of
 * the commits after it, since no rollback can then have gone back to it, or past it.
 */
async function recentAttempts(job: Job, filter: Filter): Promise<Attempt[]> {
  const statusesOf = statusReader(job, "what to roll back to");
  const attempts: Attempt[] = [];
  let oldestId = Number.POSITIVE_INFINITY;
  const add = async (attempt: Attempt): Promise<void> => {
    const { id, sha } = attempt.deployment;
    const isKnown = attempts.some(({ deployment }) => deployment.sha === sha);
    attempts.unshift(attempt);
    oldestId = Math.min(oldestId, id);
    if (isKnown) return;
    for await (const same of deploymentsIn(job, { ...filter, sha })) oldestId = Math.min(oldestId, same.id);
  };

  for await (const deployment of deploymentsIn(job, filter)) {
    const statuses = await statusesOf(deployment);
    const status = outcomeOf(statuses);
    if (!status) continue;
    if (!isFailure(status)) {
      const isNewest = attempts.every((attempt) => isFailure(attempt.status));
      // Some programs roll back by retiring the newest success, and marking an older deployment a success again.
      const revived = isNewest && statuses.find(isFinal)?.state === "inactive" && (await findLive(job, filter));
      if (revived) await add(revived);
      if (attempts.length > 0 && deployment.id < oldestId) return [{ deployment, status }, ...attempts];
    }
    await add({ deployment, status });
  }
  return attempts;
}
