import type { Issue, IssueComment, Label } from "../../index.js";
import { commentModel, issueModel, labelModel } from "../models/issues.js";
import type { Context } from "../server/context.js";
import type { CommentRecord, IssueRecord, LabelRecord } from "../state/repository.js";

export function issueView(context: Context, issue: IssueRecord): Issue {
  const { id, number, title, body, created_at, updated_at, closed, lock, pull } = issue;
  const { place } = context;
  const page = `${place.web}/pull/${number}`;
  return issueModel(place, {
    id,
    number,
    title,
    body,
    created_at,
    updated_at,
    state: closed ? "closed" : "open",
    state_reason: issue.state_reason,
    closed_at: closed?.at,
    closed_by: closed ? context.user(closed.by) : null,
    user: context.user(issue.login),
    labels: issue.labels.map((label) => labelView(context, label)),
    assignees: issue.assignees.map((login) => context.user(login)),
    comments: issue.comments.length,
    locked: lock !== undefined,
    active_lock_reason: lock?.reason,
    draft: pull?.draft,
    pull_request: pull && {
      url: `${place.api}/pulls/${number}`,
      html_url: page,
      diff_url: `${page}.diff`,
      patch_url: `${page}.patch`,
      merged_at: pull.merge?.at ?? null,
    },
  });
}

export function commentView(context: Context, issue: IssueRecord, { login, ...fields }: CommentRecord): IssueComment {
  return commentModel(context.place, issue.number, { ...fields, user: context.user(login) });
}

export function labelView(context: Context, label: LabelRecord): Label {
  return labelModel(context.place, label);
}
