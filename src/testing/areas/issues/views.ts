import type { Issue, IssueComment, IssueFieldValue, Label, Milestone } from "../../../index.js";
import { commentModel, issueModel, labelModel } from "../../models/issues.js";
import { identity, idOf } from "../../models/place.js";
import type { Context } from "../../server/context.js";
import { reactionCounts } from "../reactions/state.js";
import {
  type CommentRecord,
  type IssueRecord,
  type LabelRecord,
  type MilestoneRecord,
  subIssuesOf,
  tallyOf,
} from "./state.js";
export function issueView(asked: Context, issue: IssueRecord): Issue {
  const context = asked.in(issue.repo);
  const { id, number, title, body, created_at, updated_at, closed, lock, pull, milestone, parent } = issue;
  const { place } = context;
  const page = `${place.web}/pull/${number}`;
  const subIssues = subIssuesOf(issue);
  const [total, completed] = [subIssues.length, subIssues.filter((sub) => sub.closed).length];
  return issueModel(place, {
    id,
    node_id: pull && `PR_${pull.id}`,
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
    milestone: milestone && milestoneView(context, milestone),
    comments: issue.comments.length,
    locked: lock !== undefined,
    active_lock_reason: lock?.reason,
    reactions: reactionCounts(issue, `${place.api}/issues/${number}`),
    performed_via_github_app: null,
    type:
      issue.type === undefined ? null : { ...identity("IT", idOf(issue.type)), name: issue.type, description: null },
    issue_field_values: pull ? undefined : Array.from(issue.fieldValues, fieldValueView),
    sub_issues_summary: pull
      ? undefined
      : { total, completed, percent_completed: Math.floor((completed * 100) / (total || 1)) },
    parent_issue_url: parent && `${context.in(parent.repo).place.api}/issues/${parent.number}`,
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

function fieldValueView([id, value]: [number, string | number | readonly string[]]): IssueFieldValue {
  const field = { issue_field_id: id, node_id: `IFV_${id}` };
  if (typeof value !== "object") return { ...field, data_type: typeof value === "number" ? "number" : "text", value };
  const multi_select_options = value.map(String).map((name) => ({ id: idOf(name), name, color: "gray" }));
  return { ...field, data_type: "multi_select", value: value.join(","), multi_select_options };
}

export function commentView(asked: Context, comment: CommentRecord): IssueComment {
  const { id, login, issue, body, created_at, updated_at } = comment;
  const context = asked.in(issue.repo);
  const { place } = context;
  return commentModel(place, issue.number, {
    id,
    body,
    created_at,
    updated_at,
    user: context.user(login),
    html_url: issue.pull && `${place.web}/pull/${issue.number}#issuecomment-${id}`,
    reactions: reactionCounts(comment, `${place.api}/issues/comments/${id}`),
    performed_via_github_app: null,
  });
}

export function labelView(context: Context, { archived, ...label }: LabelRecord): Label {
  return labelModel(context.place, {
    ...label,
    archived_at: archived?.at ?? null,
    archived_by: archived ? context.user(archived.by) : null,
  });
}

export function milestoneView(context: Context, milestone: MilestoneRecord): Milestone {
  const { login, ...fields } = milestone;
  const url = `${context.place.api}/milestones/${fields.number}`;
  return {
    ...identity("MI", fields.id),
    ...fields,
    ...tallyOf(milestone),
    creator: context.user(login),
    url,
    html_url: `${context.place.web}/milestone/${fields.number}`,
    labels_url: `${url}/labels`,
  };
}
