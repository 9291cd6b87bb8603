// What the caller may do is what the REST API would let it do.

import type { OperationName } from "../operations.js";
import { type Context, requested } from "../server/context.js";
import { Refusal } from "../server/reply.js";
import type { Field } from "./fields.js";

/** For a change that no operation makes: refuses a caller who could not run the nearest one. */
export function checkMay(context: Context, name: OperationName): void {
  context.fire(requested, { name, isWrite: true });
  if (context.repo.settings.archived) throw new Refusal(403, "Repository was archived so is read-only.");
}

function isRefused(check: () => void): boolean {
  try {
    check();
    return false;
  } catch (error) {
    if (error instanceof Refusal) return true;
    throw error;
  }
}

/** A field such as `viewerCanClose`. `isPossible` tells whether the record's state allows the change. */
export function viewerCan<Value>(
  name: OperationName,
  isPossible: (value: Value) => boolean = () => true,
): Field<Value> {
  return (value, context) => isPossible(value) && !isRefused(() => checkMay(context, name));
}

/** The fields that lead to what a token may lack the permission for, each with an operation that needs the same. */
const READS: Record<string, OperationName> = {
  "Repository.issue": "issues.listForRepo",
  "Repository.issues": "issues.listForRepo",
  "Repository.issueOrPullRequest": "issues.get",
  "Repository.pullRequest": "pulls.list",
  "Repository.pullRequests": "pulls.list",
  "Repository.object": "repos.listCommits",
  "Repository.ref": "repos.listCommits",
  "Repository.refs": "repos.listCommits",
  "Repository.defaultBranchRef": "repos.listCommits",
  "Repository.release": "releases.list",
  "Repository.releases": "releases.list",
  "Repository.latestRelease": "releases.list",
  "Repository.deployments": "deployments.list",
  "Commit.associatedPullRequests": "pulls.list",
  "Commit.checkSuites": "checks.listForRef",
  "Commit.status": "repos.listCommitStatusesForRef",
  "CheckSuite.workflowRun": "actions.listWorkflowRunsForRepo",
};

/** `field` is a type and one of its fields, such as `Repository.issues`. */
export function checkMayRead(context: Context, field: string): void {
  const name = READS[field];
  if (name) context.fire(requested, { name, isWrite: false });
}
