// The public types of each area's seeds, and the methods that take them.

import type {
  ActionsCacheList,
  CheckRun,
  CommitStatus,
  Deployment,
  Hook,
  Issue,
  IssueComment,
  PullRequest,
  Release,
  Workflow,
  WorkflowRun,
} from "../../index.js";
import type { ActionsCacheSeed, WorkflowRunProgress, WorkflowRunSeed, WorkflowSeed } from "./actions/types.js";
import type { CheckRunSeed, CommitStatusSeed } from "./checks/types.js";
import type { DeploymentSeed } from "./deployments/types.js";
import type { CommitSeed } from "./git/types.js";
import type { CommentSeed, IssueSeed } from "./issues/types.js";
import type { CollaboratorSeed } from "./orgs/types.js";
import type { PullRequestSeed } from "./pulls/types.js";
import type { ReleaseSeed } from "./releases/types.js";
import type { WebhookSeed } from "./webhooks/types.js";

export type * from "./actions/types.js";
export type * from "./apps/types.js";
export type * from "./checks/types.js";
export type * from "./deployments/types.js";
export type * from "./git/types.js";
export type * from "./issues/types.js";
export type * from "./orgs/types.js";
export type * from "./pulls/types.js";
export type * from "./releases/types.js";
export type * from "./secrets/types.js";
export type * from "./webhooks/types.js";

/** Seeds one repository of a fake. Each method works at once, by GitHub's rules, and makes no request. */
export interface FakeRepo {
  /** The id of the commit that `ref` names now. Default: the default branch. */
  sha(ref?: string): string;
  /** Gives the commit's id. */
  addCommit(seed?: CommitSeed): string;
  addIssue(seed?: IssueSeed): Issue;
  addComment(seed: CommentSeed): IssueComment;
  addPullRequest(seed?: PullRequestSeed): PullRequest;
  /** It is a minute old unless `created_at` is given, so `repos.waitForChecks` does not wait for more to come. */
  addCommitStatus(seed: CommitStatusSeed): CommitStatus;
  /** It is a minute old unless `created_at` is given. Without a `conclusion` it has not finished. */
  addCheckRun(seed: CheckRunSeed): CheckRun;
  addDeployment(seed?: DeploymentSeed): Deployment;
  addRelease(seed: ReleaseSeed): Release;
  /** Adds a workflow that has no file, or gives `onRun` to one that has. */
  addWorkflow(seed: WorkflowSeed): Workflow;
  /** It is a minute old unless `created_at` is given. Without a `conclusion` it has not finished. */
  addWorkflowRun(seed: WorkflowRunSeed): WorkflowRun;
  /** Moves the latest attempt of a run on, as its runner would. */
  updateWorkflowRun(run_id: number, progress: WorkflowRunProgress): WorkflowRun;
  addActionsCache(seed: ActionsCacheSeed): ActionsCacheList["actions_caches"][number];
  /** It gets the repository's events from now on, those of later seeds too. */
  addWebhook(seed: WebhookSeed): Hook;
  /** Gives a user a role at once, without an invitation. */
  addCollaborator(seed: CollaboratorSeed): void;
}
