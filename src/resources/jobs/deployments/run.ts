import type { Connection } from "../../../client/connection.js";
import type { RequestOptions } from "../../../client/contracts/options.js";
import { invalid } from "../../../errors/arguments.js";
import { isRecord } from "../../../support/values.js";
import { orAbort } from "../../../support/wait.js";
import { cancel, close, DETAILS } from "./finish.js";
import { open } from "./start.js";
import type { DeploymentOutcome, DeploymentsRunParams, DeploymentsRunResult, DeploymentWork } from "./types.js";

export async function runDeployment(
  connection: Connection,
  params: DeploymentsRunParams,
  work: DeploymentWork,
  options: RequestOptions | undefined,
): Promise<DeploymentsRunResult> {
  if (typeof work !== "function") throw invalid("work", "a function", work);
  const opened = await open("deployments.run", connection, params, options);
  const { deployment, job } = opened;
  const signal = job.signal ?? new AbortController().signal;

  let outcome: unknown;
  try {
    signal.throwIfAborted();
    outcome = await orAbort(work(deployment, { signal }), signal);
  } catch (error) {
    if (signal.aborted) return cancel(opened);
    // The error's own text stays out: a status is as public as its repository, and no secret in it is masked.
    await close(opened, "failure", { description: "The deployment failed." });
    throw error;
  }
  return { deployment, ...(await close(opened, "success", detailsIn(outcome))) };
}

/** The work is done by now, so whatever else it returned is no reason to fail. */
function detailsIn(outcome: unknown): DeploymentOutcome {
  const details: DeploymentOutcome = {};
  for (const name of DETAILS) {
    const value = isRecord(outcome) ? outcome[name] : undefined;
    if (typeof value === "string" || value instanceof URL) details[name] = String(value).trim();
  }
  return details;
}
