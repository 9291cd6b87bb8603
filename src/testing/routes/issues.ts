import type {
  IssuesAddAssigneesParams,
  IssuesCreateParams,
  IssuesGetParams,
  IssuesListForRepoParams,
  IssuesLockParams,
  IssuesRemoveAssigneesParams,
  IssuesUpdateParams,
} from "../../index.js";
import { type Context, type Routes, route, type Sent, timeParam } from "../server/context.js";
import { pagedByCursor } from "../server/paging.js";
import {
  checkChoice,
  checkLength,
  created,
  found,
  NO_CONTENT,
  ok,
  Refusal,
  Unsupported,
  validationFailed,
} from "../server/reply.js";
import { type IssueRecord, sameName } from "../state/repository.js";
import { issueView } from "../views/issues.js";
import { labelNames, labelsNamed } from "./label-names.js";
import { BY_TIME, orderOf, type Sorts, sorted } from "./order.js";

export const ISSUE_SORTS: Sorts<IssueRecord> = { ...BY_TIME, comments: ({ comments }) => comments.length };
export const LONGEST_BODY = 65_536;
const MOST_ASSIGNEES = 10;

export function issueAt({ repo }: Context, number: number): IssueRecord {
  return found(repo.issues.find((issue) => issue.number === number));
}

export function checkWording(resource: string, title: string | undefined, body: string | null | undefined): void {
  if (title?.trim() === "") throw validationFailed(resource, "title", "missing_field");
  checkLength(resource, "title", title, 256);
  checkLength(resource, "body", body, LONGEST_BODY);
}

export function openIssue(context: Context, title: string, body: string | undefined): IssueRecord {
  const { issues } = context.repo;
  const issue: IssueRecord = {
    ...context.made(),
    number: issues.length + 1,
    title,
    body: body || null,
    closed: undefined,
    state_reason: null,
    lock: undefined,
    labels: [],
    assignees: [],
    comments: [],
  };
  issues.push(issue);
  return issue;
}

export function checkState(issue: IssueRecord, state: string | undefined, context: Context): void {
  checkChoice("state", state, ["open", "closed"]);
  const { pull } = issue;
  if (state !== "open" || !pull) return;
  const gone = [pull.head, pull.base].find(({ ref }) => !context.repo.branch(ref));
  const reason = pull.merge ? "The pull request has been merged." : gone && `The ${gone.ref} branch has been deleted.`;
  if (reason) throw validationFailed("PullRequest", "state", "custom", `state cannot be changed. ${reason}`);
}

export function setState(
  context: Context,
  issue: IssueRecord,
  state: string | undefined,
  reason?: string | null,
): void {
  if (state === "closed") {
    issue.state_reason = issue.pull ? null : (reason ?? (issue.closed ? issue.state_reason : "completed"));
    issue.closed ??= { at: context.now, by: context.login };
  } else if (state === "open" && issue.closed) {
    issue.state_reason = issue.pull ? null : "reopened";
    issue.closed = undefined;
    for (const side of issue.pull ? [issue.pull.head, issue.pull.base] : []) {
      side.commit = context.repo.branch(side.ref) ?? side.commit;
    }
  }
}

export function hasState({ closed }: IssueRecord, state: string): boolean {
  return state !== (closed ? "open" : "closed");
}

function loginsIn(assignees: readonly unknown[]): string[] {
  if (assignees.every((login) => typeof login === "string")) return assignees.filter(Boolean) as string[];
  throw new Unsupported("assignees that are given as objects");
}

function assign({ world, now }: Context, issue: IssueRecord, logins: readonly string[]): void {
  issue.assignees = [...new Set(logins.map((login) => world.account(login, now).login))].slice(0, MOST_ASSIGNEES);
}

/** Checks the fields that creating and updating share, and gives the step that applies them. */
function planChange(
  context: Context,
  fields: Pick<IssuesCreateParams | IssuesUpdateParams, "title" | "body" | "labels" | "assignee" | "assignees">,
): (issue: IssueRecord) => void {
  const { body, assignee, assignees = assignee === undefined ? undefined : [assignee ?? ""] } = fields;
  const title = fields.title?.toString();
  checkWording("Issue", title, body);
  const labels = fields.labels && labelNames(fields.labels);
  const logins = assignees && loginsIn(assignees);
  return (issue) => {
    issue.title = title ?? issue.title;
    if (body !== undefined) issue.body = body || null;
    if (labels) issue.labels = labelsNamed(context, labels);
    if (logins) assign(context, issue, logins);
    issue.updated_at = context.now;
  };
}

function filterOf(params: Sent<IssuesListForRepoParams>): (issue: IssueRecord) => boolean {
  const { state = "open", assignee, creator } = params;
  checkChoice("state", state, ["open", "closed", "all"]);
  const since = timeParam("since", params.since) ?? "";
  const labels = String(params.labels ?? "")
    .split(",")
    .map((name) => name.trim())
    .filter(Boolean);
  const isAssigned = ({ assignees }: IssueRecord, to: string): boolean =>
    to === "none" ? assignees.length === 0 : assignees.some((login) => to === "*" || sameName(login, to));
  return (issue) =>
    hasState(issue, state) &&
    issue.updated_at >= since &&
    labels.every((name) => issue.labels.some((label) => sameName(label.name, name))) &&
    (!creator || sameName(issue.login, creator)) &&
    (!assignee || isAssigned(issue, assignee));
}

const FIELDS = ["title", "body", "labels", "assignee", "assignees"] as const;

export const issues: Routes = {
  "issues.listForRepo": route<IssuesListForRepoParams & { after: string }>(
    ["state", "labels", "assignee", "creator", "since", "sort", "direction", "after"],
    (context, params) => {
      const order = orderOf(ISSUE_SORTS, params.sort ?? "created", params.direction ?? "desc", ({ id }) => id);
      const all = sorted(context.repo.issues.filter(filterOf(params)), order);
      return pagedByCursor(context, all, order, (issue) => issueView(context, issue));
    },
  ),

  "issues.get": route<IssuesGetParams>([], (context, { issue_number }) =>
    ok(issueView(context, issueAt(context, issue_number))),
  ),

  "issues.create": route<IssuesCreateParams>(FIELDS, (context, params) => {
    if (context.repo.settings.has_issues === false)
      throw new Refusal(410, "Issues has been disabled in this repository.");
    const change = planChange(context, params);
    const issue = openIssue(context, String(params.title), params.body);
    change(issue);
    return created(issueView(context, issue));
  }),

  "issues.update": route<IssuesUpdateParams>([...FIELDS, "state", "state_reason"], (context, params) => {
    const issue = issueAt(context, params.issue_number);
    checkState(issue, params.state, context);
    checkChoice("state_reason", params.state_reason, ["completed", "not_planned", "duplicate", "reopened"]);
    planChange(context, params)(issue);
    setState(context, issue, params.state, params.state_reason);
    return ok(issueView(context, issue));
  }),

  "issues.addAssignees": route<IssuesAddAssigneesParams>(["assignees"], (context, { issue_number, assignees = [] }) => {
    const issue = issueAt(context, issue_number);
    planChange(context, { assignees: [...issue.assignees, ...assignees] })(issue);
    return created(issueView(context, issue));
  }),

  "issues.removeAssignees": route<IssuesRemoveAssigneesParams>(
    ["assignees"],
    (context, { issue_number, assignees }) => {
      const issue = issueAt(context, issue_number);
      const kept = issue.assignees.filter((login) => !assignees.some((other) => sameName(login, other)));
      planChange(context, { assignees: kept })(issue);
      return ok(issueView(context, issue));
    },
  ),

  "issues.lock": route<IssuesLockParams>(["lock_reason"], (context, { issue_number, lock_reason = null }) => {
    checkChoice("lock_reason", lock_reason, ["off-topic", "too heated", "resolved", "spam"]);
    issueAt(context, issue_number).lock = { reason: lock_reason };
    return NO_CONTENT;
  }),

  "issues.unlock": route<IssuesGetParams>([], (context, { issue_number }) => {
    issueAt(context, issue_number).lock = undefined;
    return NO_CONTENT;
  }),
};
