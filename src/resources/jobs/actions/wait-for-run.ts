import type { Connection } from "../../../client/connection.js";
import { checkFunction } from "../../../errors/arguments.js";
import type { PendingDeployment, WorkflowRun } from "../../../models/generated/types/index.js";
import { oneLine } from "../../../support/text.js";
import { hasFields } from "../../../support/values.js";
import { operations } from "../../generated/operations/actions.js";
import { checkParams } from "../job.js";
import { poll, startWait } from "../poll.js";
import type { ActionsWaitForRunOptions, ActionsWaitForRunParams } from "./types.js";

export async function waitForRun(
  connection: Connection,
  params: ActionsWaitForRunParams,
  options: ActionsWaitForRunOptions | undefined,
): Promise<WorkflowRun> {
  checkParams("actions.waitForRun", params, ["run_id"]);
  const { run_id } = params;
  const { onProgress, ...waitOptions } = options ?? {};
  checkFunction("onProgress", onProgress);
  const { getPendingDeploymentsForRun, getWorkflowRun } = operations();
  return poll(startWait(connection, params, hasFields(options) ? waitOptions : options), async (job) => {
    const run = await job.call<WorkflowRun>(getWorkflowRun, { run_id });
    if (onProgress) {
      // A run whose other jobs are at work can be held too, so `waiting` is not the only status to ask in.
      const pending =
        run.status === "completed"
          ? []
          : await job.all(job.list<PendingDeployment>(getPendingDeploymentsForRun, { run_id }));
      connection.reporter.guard("onProgress", () => onProgress(run, pending));
    }
    if (run.status === "completed") return { result: run };
    return { awaited: oneLine(`workflow run ${run_id} (${run.status}, ${run.html_url})`) };
  });
}
