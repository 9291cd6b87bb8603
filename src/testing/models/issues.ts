import type { Issue, IssueComment, Label } from "../../index.js";
import { fill, type Given, identity, type Place, timesOf } from "./place.js";
import { userModel } from "./users.js";

export function issueModel({ hosts, api, web }: Place, fields: Given<Issue, "id" | "number">): Issue {
  const { id, number, state = "open", assignees = fields.assignee ? [fields.assignee] : [] } = fields;
  const url = `${api}/issues/${number}`;
  const times = timesOf(fields);
  return fill<Issue>(
    {
      ...identity("I", id),
      number,
      title: `Issue ${number}`,
      body: null,
      state,
      state_reason: state === "closed" ? "completed" : null,
      user: fields.user ?? userModel(hosts),
      author_association: "MEMBER",
      labels: [],
      assignee: assignees?.[0] ?? null,
      assignees,
      milestone: null,
      locked: false,
      active_lock_reason: null,
      comments: 0,
      ...times,
      closed_at: state === "closed" ? times.created_at : null,
      url,
      html_url: `${web}/${fields.pull_request ? "pull" : "issues"}/${number}`,
      repository_url: api,
      labels_url: `${url}/labels{/name}`,
      comments_url: `${url}/comments`,
      events_url: `${url}/events`,
      timeline_url: `${url}/timeline`,
    },
    fields,
  );
}

export function commentModel(
  { hosts, api, web }: Place,
  issue: number,
  fields: Given<IssueComment, "id">,
): IssueComment {
  const { id } = fields;
  return fill<IssueComment>(
    {
      ...identity("IC", id),
      body: `Comment ${id}`,
      user: userModel(hosts),
      author_association: "MEMBER",
      ...timesOf(fields),
      url: `${api}/issues/comments/${id}`,
      html_url: `${web}/issues/${issue}#issuecomment-${id}`,
      issue_url: `${api}/issues/${issue}`,
    },
    fields,
  );
}

export function labelModel({ api }: Place, fields: Given<Label, "id">): Label {
  const { id, name = `label-${id}` } = fields;
  const url = `${api}/labels/${encodeURIComponent(name)}`;
  return fill<Label>({ ...identity("LA", id), name, color: "ededed", description: null, default: false, url }, fields);
}
