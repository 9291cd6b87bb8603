import type { PullRequest } from "../../index.js";
import { pullModel, sideModel } from "../models/pulls.js";
import type { Context } from "../server/context.js";
import { type Change, changesBetween, history, mergeBase, mergeFiles } from "../state/git.js";
import type { PullIssue, PullRecord } from "../state/repository.js";
import { statsOf } from "./commits.js";
import { issueView } from "./issues.js";
import { repoView } from "./repos.js";

export function changesOf({ head, base }: PullRecord): Change[] {
  return changesBetween(mergeBase(base.commit, head.commit), head.commit);
}

export function pullView(context: Context, issue: PullIssue): PullRequest {
  const { id, head, base, draft, merge, maintainer_can_modify, reviewers } = issue.pull;
  const {
    number,
    title,
    body,
    user,
    labels,
    assignees,
    comments,
    locked,
    active_lock_reason,
    created_at,
    updated_at,
    closed_at,
  } = issueView(context, issue);
  const repo = repoView(context);
  const changes = changesOf(issue.pull);
  const hasConflict = !issue.closed && !mergeFiles(base.commit, head.commit);
  return pullModel(context.place, {
    id,
    number,
    title,
    body,
    user,
    labels,
    assignees,
    comments,
    locked,
    active_lock_reason,
    created_at,
    updated_at,
    closed_at,
    draft,
    maintainer_can_modify,
    state: issue.closed ? "closed" : "open",
    head: sideModel(repo, head.ref, head.commit.sha),
    base: sideModel(repo, base.ref, base.commit.sha),
    requested_reviewers: reviewers.map((login) => context.user(login)),
    commits: history(head.commit, base.commit).length,
    changed_files: changes.length,
    ...statsOf(changes),
    ...(hasConflict && { mergeable: false, mergeable_state: "dirty" }),
    ...(merge && { merged_at: merge.at, merged_by: context.user(merge.by), merge_commit_sha: merge.sha }),
  });
}

/** A list leaves out what GitHub works out for one pull request only. */
export function listedPullView(context: Context, issue: PullIssue): object {
  const {
    merged,
    merged_by,
    mergeable,
    mergeable_state,
    maintainer_can_modify,
    comments,
    review_comments,
    commits,
    additions,
    deletions,
    changed_files,
    ...listed
  } = pullView(context, issue);
  return listed;
}
