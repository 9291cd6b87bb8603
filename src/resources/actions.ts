import type { WorkflowRun } from "../models/generated/types/index.js";
import { ActionsBase } from "./generated/actions.js";
import { dispatch } from "./jobs/actions/dispatch.js";
import { reviewDeployment } from "./jobs/actions/review-deployment.js";
import type {
  ActionsDispatchParams,
  ActionsReviewDeploymentParams,
  ActionsWaitForRunOptions,
  ActionsWaitForRunParams,
} from "./jobs/actions/types.js";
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
  waitForRun(params: ActionsWaitForRunParams, options?: ActionsWaitForRunOptions): Promise<WorkflowRun> {
    return waitForRun(this.connection, params, options);
  }

  /**
   * Waits until a workflow run asks for an environment's review, and approves or rejects it.
   * @throws GitHubError if this account may not review it, or the run ends without that review.
   */
  reviewDeployment(params: ActionsReviewDeploymentParams, options?: WaitOptions): Promise<void> {
    return reviewDeployment(this.connection, params, options);
  }
}
