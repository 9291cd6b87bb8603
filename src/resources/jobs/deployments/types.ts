import type { RepoParams } from "../../../client/request/repository.js";
import type { Deployment, DeploymentStatus } from "../../../models/generated/types/index.js";
import type { DeploymentsCreateParams } from "../../generated/params/deployments.js";

export interface DeploymentsRunParams extends DeploymentsCreateParams {
  /** @default false */
  auto_merge?: boolean | undefined;
  /** Put on every status. */
  log_url?: string | undefined;
  /** Put on every status. */
  environment_url?: string | undefined;
}

/** What the work may return, for the `success` status. */
export interface DeploymentOutcome {
  environment_url?: string | undefined;
  log_url?: string | undefined;
  /** Cut to GitHub's 140 characters. */
  description?: string | undefined;
}

/** Does the deploying. `signal` aborts when the caller's does. */
export type DeploymentWork = (
  deployment: Deployment,
  context: { signal: AbortSignal },
  // biome-ignore lint/suspicious/noConfusingVoidType: `undefined` would refuse a function that is typed to return nothing
) => DeploymentOutcome | void | Promise<DeploymentOutcome | void>;

/** A deployment whose work succeeded. */
export interface DeploymentsRunResult {
  deployment: Deployment;
  /** The `success` status, or `undefined` if GitHub would not take it. */
  status: DeploymentStatus | undefined;
  /** Why `status` is missing, or lacks its URLs and description. */
  reportError: Error | undefined;
}

export interface DeploymentsFinishParams extends RepoParams, DeploymentOutcome {
  deployment_id: number;
  state: "success" | "failure" | "error" | "inactive";
}

export interface DeploymentsWaitForParams extends RepoParams {
  deployment_id: number;
}

export interface DeploymentsWaitForRefParams extends DeploymentsCurrentParams {
  /** A commit, or a branch or tag, which stands for its commit at the time of the call. */
  ref: string;
}

export interface DeploymentsCurrentParams extends RepoParams {
  environment: string;
  /** Looks only at the deployments of this task. */
  task?: string | undefined;
}

export interface DeploymentsCurrentResult {
  deployment: Deployment;
  /** Its `success` status, which has the `environment_url`. */
  status: DeploymentStatus;
}

export interface DeploymentsHistoryEntry {
  deployment: Deployment;
  /** Its latest status, or `undefined` if it has none. */
  status: DeploymentStatus | undefined;
}

export interface DeploymentsDeactivateParams extends RepoParams {
  environment: string;
  /** A deployment's id. Only older ones are touched. */
  before?: number | undefined;
  /** Also removes them, with their statuses. */
  delete?: boolean | undefined;
}

/** What this call changed, oldest first. */
export interface DeploymentsDeactivateResult {
  deactivated: Deployment[];
  deleted: Deployment[];
}
