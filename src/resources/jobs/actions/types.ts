import type { RepoParams } from "../../../client/request/repository.js";
import type { PendingDeployment, WorkflowRun } from "../../../models/generated/types/index.js";
import type { WaitOptions } from "../wait-options.js";

export interface ActionsDispatchParams extends RepoParams {
  /** The workflow's id, or the name of its file. */
  workflow_id: number | string;
  /** A branch or a tag. Default: the default branch. */
  ref?: string | undefined;
  inputs?: Record<string, unknown> | undefined;
  /**
   * A word that the workflow's `run-name` shows for this run alone, usually from one of `inputs`.
   * If a recent run has it, that run is given and none is started.
   */
  marker?: string | undefined;
}

export interface ActionsWaitForRunParams extends RepoParams {
  run_id: number;
}

export interface ActionsWaitForRunOptions extends WaitOptions {
  /** Called after each poll. `pending` has the environments that hold the run, each with its reviewers and its timer. */
  onProgress?: ((run: WorkflowRun, pending: PendingDeployment[]) => void) | undefined;
}

export interface ActionsReviewDeploymentParams extends RepoParams {
  run_id: number;
  /** The environment's name. */
  environment: string;
  state: "approved" | "rejected";
  comment?: string | undefined;
}
