import type { RepoParams } from "../../../client/request/repository.js";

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
