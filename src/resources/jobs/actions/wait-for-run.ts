import type { Connection } from "../../../client/connection.js";
import type { WorkflowRun } from "../../../models/generated/types/index.js";
import { oneLine } from "../../../support/text.js";
import { operations } from "../../generated/operations/actions.js";
import { checkParams } from "../job.js";
import { poll, startWait } from "../poll.js";
import type { WaitOptions } from "../wait-options.js";
import type { ActionsWaitForRunParams } from "./types.js";

export async function waitForRun(
  connection: Connection,
  params: ActionsWaitForRunParams,
  options: WaitOptions | undefined,
): Promise<WorkflowRun> {
  checkParams("actions.waitForRun", params, ["run_id"]);
  const { run_id } = params;
  return poll(startWait(connection, params, options), async (job) => {
    const run = await job.call<WorkflowRun>(operations().getWorkflowRun, { run_id });
    if (run.status === "completed") return { result: run };
    return { awaited: oneLine(`workflow run ${run_id} (${run.status}, ${run.html_url})`) };
  });
}
