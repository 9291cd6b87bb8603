import type { RequestOptions } from "../client/contracts/options.js";
import type { Paginator } from "../client/pagination/page.js";
import type { Deployment, DeploymentStatus } from "../models/generated/types/index.js";
import { DeploymentsBase } from "./generated/deployments.js";
import { currentDeployment } from "./jobs/deployments/current.js";
import { deactivateDeployments } from "./jobs/deployments/deactivate.js";
import { finishDeployment } from "./jobs/deployments/finish.js";
import { deploymentHistory } from "./jobs/deployments/history.js";
import { previousDeployment } from "./jobs/deployments/previous.js";
import { runDeployment } from "./jobs/deployments/run.js";
import { startDeployment } from "./jobs/deployments/start.js";
import type {
  DeploymentsCurrentParams,
  DeploymentsCurrentResult,
  DeploymentsDeactivateParams,
  DeploymentsDeactivateResult,
  DeploymentsFinishParams,
  DeploymentsHistoryEntry,
  DeploymentsRunParams,
  DeploymentsRunResult,
  DeploymentsWaitForParams,
  DeploymentsWaitForRefParams,
  DeploymentWork,
} from "./jobs/deployments/types.js";
import { waitForDeployment } from "./jobs/deployments/wait-for.js";
import type { WaitOptions } from "./jobs/wait-options.js";

export class Deployments extends DeploymentsBase {
  /**
   * Creates a deployment, marks it `in_progress` and runs `work`. Then it marks `success`; or `failure`,
   * and rethrows the work's error; or `error` on an abort. A status that cannot be set changes none of that.
   */
  run(params: DeploymentsRunParams, work: DeploymentWork, options?: RequestOptions): Promise<DeploymentsRunResult> {
    return runDeployment(this.connection, params, work, options);
  }

  /** The first half of `run`: creates a deployment, and marks it `in_progress`. Ship its `sha`, since a ref can move. */
  start(params: DeploymentsRunParams, options?: RequestOptions): Promise<Deployment> {
    return startDeployment(this.connection, params, options);
  }

  /**
   * The second half of `run`, for any process: sets the last status, and throws if it cannot.
   * A URL that is not given is kept from the status before.
   */
  finish(params: DeploymentsFinishParams, options?: RequestOptions): Promise<DeploymentStatus> {
    return finishDeployment(this.connection, params, options);
  }

  /**
   * Waits for a commit's newest deployment in an environment, which need not exist yet, and gives its final status.
   * @throws NotReadyError when `maxWait` runs out.
   */
  waitFor(params: DeploymentsWaitForRefParams, options?: WaitOptions): Promise<DeploymentStatus>;
  /**
   * Waits for a final status and gives it, be it `success`, `failure`, `error` or `inactive`.
   * @throws NotReadyError when `maxWait` runs out.
   */
  waitFor(params: DeploymentsWaitForParams, options?: WaitOptions): Promise<DeploymentStatus>;
  waitFor(
    params: DeploymentsWaitForParams | DeploymentsWaitForRefParams,
    options?: WaitOptions,
  ): Promise<DeploymentStatus> {
    return waitForDeployment(this.connection, params, options);
  }

  /** What is live in an environment: the newest deployment that succeeded, unless it has been made inactive. */
  current(params: DeploymentsCurrentParams, options?: RequestOptions): Promise<DeploymentsCurrentResult | undefined> {
    return currentDeployment(this.connection, params, options);
  }

  /**
   * What a rollback should deploy. After a failed attempt, that is what is live. Otherwise it is the last good
   * commit before the live one, and never one that was rolled back from.
   */
  previous(params: DeploymentsCurrentParams, options?: RequestOptions): Promise<DeploymentsCurrentResult | undefined> {
    return previousDeployment(this.connection, params, options);
  }

  /** An environment's deployments, newest first, each with its latest status. Each one that is read costs a request. */
  history(params: DeploymentsCurrentParams, options?: RequestOptions): Paginator<DeploymentsHistoryEntry> {
    return deploymentHistory(this.connection, params, options);
  }

  /** Marks an environment's deployments `inactive`, unless they already are. With `delete`, it also removes them. */
  deactivate(params: DeploymentsDeactivateParams, options?: RequestOptions): Promise<DeploymentsDeactivateResult> {
    return deactivateDeployments(this.connection, params, options);
  }
}
