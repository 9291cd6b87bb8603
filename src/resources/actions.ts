import type { WorkflowRun } from "../models/generated/types/index.js";
import { ActionsBase } from "./generated/actions.js";
import { dispatch } from "./jobs/actions/dispatch.js";
import type { ActionsDispatchParams, ActionsWaitForRunParams } from "./jobs/actions/types.js";
import { waitForRun } from "./jobs/actions/wait-for-run.js";
import type { WaitOptions } from "./jobs/wait-options.js";

export class Actions extends ActionsBase {
  /** Starts a workflow, and gives its run as soon as there is one. Here `maxWait` is 2 minutes by default. */
  dispatch(params: ActionsDispatchParams, options?: WaitOptions): Promise<WorkflowRun> {
    return dispatch(this.connection, params, options);
  }

  /**
   * Waits until a workflow run has ended, and gives it, whatever its `conclusion`.
   * @throws NotReadyError when `maxWait` runs out.
   */
  waitForRun(params: ActionsWaitForRunParams, options?: WaitOptions): Promise<WorkflowRun> {
    return waitForRun(this.connection, params, options);
  }
}
