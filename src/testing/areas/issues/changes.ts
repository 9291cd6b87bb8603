import type { IssuesCreateParams, IssuesUpdateParams } from "../../../index.js";
import { isRecord } from "../../../support/values.js";
import type { GitCommit } from "../../git/objects.js";
import type { Context, Sent } from "../../server/context.js";
import { checkChoice, checkLength, checkTexts, Refusal, validationFailed } from "../../server/reply.js";
import { remove } from "../../state/repository.js";
import { changesIn, emit } from "../events.js";
import { pullView } from "../pulls/views.js";
import { checkNotSuggested, labelNames, labelsNamed } from "./label-names.js";
import { recordReferences } from "./references.js";
import {
  type CommentRecord,
  commentsOf,
  type IssueEventRecord,
  type IssueRecord,
  isPull,
  issuesOf,
  issueWithId,
  type MilestoneRecord,
  milestonesOf,
  openIssuesOf,
  recordEvent,
  subIssuesOf,
  tallyOf,
} from "./state.js";
import { commentView, issueView, labelView, milestoneView } from "./views.js";

const LONGEST_BODY = 65_536;
const MOST_ASSIGNEES = 10;

/** As `issues.update` takes them. One that is left out stays as it is. */
export type IssueFields = Omit<Sent<IssuesUpdateParams>, "issue_number">;

/** Emits `issues` or `pull_request`, whichever the issue is. */
export function emitIssueEvent(
  context: Context,
  issue: IssueRecord,
  action: string,
  fields: () => object = () => ({}),
): void {
  emit(context.in(issue.repo), issue.pull ? "pull_request" : "issues", action, () => ({
    ...(isPull(issue)
      ? { number: issue.number, pull_request: pullView(context, issue) }
      : { issue: issueView(context, issue) }),
    ...fields(),
  }));
}

export function checkWording(resource: string, title: string | undefined, body: string | null | undefined): void {
  if (title?.trim() === "") throw validationFailed(resource, "title", "missing_field");
  checkLength(resource, "title", title, 256);
  checkLength(resource, "body", body, LONGEST_BODY);
}

/** Gives an issue or a pull request its number. It checks nothing and emits nothing. */
export function addIssueRecord(context: Context, title: string, body: string | null | undefined): IssueRecord {
  const { repo } = context;
  const issue: IssueRecord = {
    ...context.made(),
    repo,
    number: issuesOf(repo).length + 1,
    title,
    body: body || null,
    closed: undefined,
    state_reason: null,
    lock: undefined,
    labels: [],
    assignees: [],
    milestone: undefined,
    type: undefined,
    fieldValues: new Map(),
    parent: undefined,
    duplicateOf: undefined,
    comments: [],
    events: [],
  };
  issuesOf(repo).push(issue);
  openIssuesOf(repo).add(issue);
  recordReferences(context, issue, body);
  return issue;
}

export function createIssue(context: Context, fields: Sent<IssuesCreateParams>): IssueRecord {
  if (context.repo.settings.has_issues === false)
    throw new Refusal(410, "Issues has been disabled in this repository.");
  const { parent_issue_id: parentId } = fields;
  const parent = parentId === undefined ? undefined : issueWithId(context, parentId);
  if (parentId !== undefined && !parent) throw validationFailed("Issue", "parent_issue_id", "invalid");
  const apply = planChange(context, fields);
  const issue = addIssueRecord(context, String(fields.title), fields.body);
  if (parent) setParent(issue, parent);
  const announcements = apply(issue);
  emitIssueEvent(context, issue, "opened");
  for (const announce of announcements) announce();
  return issue;
}

export function updateIssue(context: Context, issue: IssueRecord, fields: IssueFields): void {
  const { state, state_reason, duplicate_issue_id: originalId } = fields;
  checkState(issue, state);
  checkChoice("state_reason", state_reason, ["completed", "not_planned", "duplicate", "reopened"]);
  const original = originalId === undefined ? undefined : issueWithId(context, originalId);
  if (originalId !== undefined && !original) throw validationFailed("Issue", "duplicate_issue_id", "invalid");
  for (const announce of planChange(context, fields)(issue)) announce();
  if (original && state_reason === "duplicate") {
    issue.duplicateOf = original;
    recordEvent(context, issue, "marked_as_duplicate");
  }
  if (state === "closed") closeIssue(context, issue, state_reason ?? undefined);
  if (state === "open") reopenIssue(context, issue);
}

export function checkState(issue: IssueRecord, state: string | undefined): void {
  checkChoice("state", state, ["open", "closed"]);
  const { pull } = issue;
  if (state !== "open" || !pull || !issue.closed) return;
  const gone = [pull.head, pull.base].find(({ repo, ref }) => !repo.branch(ref));
  const reason = pull.merge ? "The pull request has been merged." : gone && `The ${gone.ref} branch has been deleted.`;
  if (reason) throw validationFailed("PullRequest", "state", "custom", `state cannot be changed. ${reason}`);
}

/** Runs a change of an issue's state or milestone, and keeps the counts right. */
function recounting(issue: IssueRecord, change: () => void): void {
  const count = (step: number): void => {
    if (issue.milestone) tallyOf(issue.milestone)[issue.closed ? "closed_issues" : "open_issues"] += step;
  };
  count(-1);
  change();
  count(1);
  openIssuesOf(issue.repo)[issue.closed ? "delete" : "add"](issue);
}

/** `commit` is the one that closes it, if one does. */
export function closeIssue(context: Context, issue: IssueRecord, reason?: string, commit?: GitCommit): void {
  issue.state_reason = issue.pull ? null : (reason ?? (issue.closed ? issue.state_reason : "completed"));
  if (issue.closed) return;
  recounting(issue, () => Object.assign(issue, { closed: { at: context.now, by: context.login } }));
  if (issue.pull) issue.pull.autoMerge = undefined;
  recordEvent(context, issue, "closed", { state_reason: issue.state_reason, commit_id: commit?.sha });
  emitIssueEvent(context, issue, "closed");
}

function reopenIssue(context: Context, issue: IssueRecord): void {
  if (!issue.closed) return;
  const { pull } = issue;
  recounting(issue, () =>
    Object.assign(issue, { closed: undefined, duplicateOf: undefined, state_reason: pull ? null : "reopened" }),
  );
  for (const side of pull ? [pull.head, pull.base] : []) side.commit = side.repo.branch(side.ref) ?? side.commit;
  recordEvent(context, issue, "reopened", { state_reason: issue.state_reason });
  emitIssueEvent(context, issue, "reopened");
}

export function setParent(issue: IssueRecord, parent: IssueRecord | undefined): void {
  if (issue.parent) remove(subIssuesOf(issue.parent), issue);
  if (parent) subIssuesOf(parent).push(issue);
  issue.parent = parent;
}

function loginsIn(assignees: NonNullable<IssueFields["assignees"]>): string[] {
  for (const assignee of assignees) {
    checkNotSuggested(assignee, "assignees");
    if (typeof assignee === "object") checkTexts(assignee, ["login"]);
  }
  return assignees.flatMap((assignee) => (typeof assignee === "string" ? assignee : assignee.login) || []);
}

function milestoneNumbered({ repo }: Context, number: string | number | null): MilestoneRecord | undefined {
  if (number === null || number === "") return undefined;
  const milestone = milestonesOf(repo).find((other) => other.number === Number(number));
  if (!milestone) throw validationFailed("Issue", "milestone", "invalid");
  return milestone;
}

/** The items that only `after` has, and then those that only `before` has, each with its action. */
function differences<Item>(before: Item[], after: Item[], action: string): [string, Item][] {
  return [
    ...after.filter((item) => !before.includes(item)).map((item): [string, Item] => [action, item]),
    ...before.filter((item) => !after.includes(item)).map((item): [string, Item] => [`un${action}`, item]),
  ];
}

/** Checks the fields that creating and updating share. The step that it gives applies them, and gives the events to emit. */
function planChange(context: Context, fields: Omit<IssueFields, "state">): (issue: IssueRecord) => (() => void)[] {
  const { body, type, assignee, assignees = assignee === undefined ? undefined : [assignee ?? ""] } = fields;
  const title = fields.title?.toString();
  checkWording("Issue", title, body);
  checkNotSuggested(type, "types");
  if (isRecord(type)) checkTexts(type, ["value"]);
  for (const field of fields.issue_field_values ?? []) {
    checkNotSuggested(field, "field values");
    const isValue = [field.value].flat().every((value) => ["string", "number"].includes(typeof value));
    if (!isValue || typeof field.field_id !== "number")
      throw validationFailed("Issue", "issue_field_values", "invalid");
  }
  const labels = fields.labels && labelNames(fields.labels);
  const logins = assignees && loginsIn(assignees);
  const milestone = milestoneNumbered(context, fields.milestone ?? null);
  return (issue) => {
    const before = { ...issue };
    issue.title = title ?? issue.title;
    if (body !== undefined) issue.body = body || null;
    if (labels) issue.labels = labelsNamed(context, labels);
    if (logins) {
      const accounts = logins.map((login) => context.world.account(login, context.now).login);
      issue.assignees = [...new Set(accounts)].slice(0, MOST_ASSIGNEES);
    }
    if (fields.milestone !== undefined) recounting(issue, () => Object.assign(issue, { milestone }));
    if (type !== undefined) issue.type = (typeof type === "object" ? type?.value : type) || undefined;
    for (const { field_id, value } of fields.issue_field_values ?? []) issue.fieldValues.set(field_id, value);
    issue.updated_at = context.now;
    return recordChanges(context, before, issue);
  };
}

function recordChanges(context: Context, before: IssueRecord, issue: IssueRecord): (() => void)[] {
  const announcements: (() => void)[] = [];
  const record = (action: string, details: Partial<IssueEventRecord> | undefined, fields: () => object): void => {
    if (details) recordEvent(context, issue, action, details);
    announcements.push(() => emitIssueEvent(context, issue, action, fields));
  };
  if (before.title !== issue.title)
    recordEvent(context, issue, "renamed", { rename: { from: before.title, to: issue.title } });
  if (before.body !== issue.body) recordReferences(context, issue, issue.body);
  const changes = changesIn(before, issue, ["title", "body"]);
  if (changes) record("edited", undefined, () => ({ changes }));
  for (const [action, label] of differences(before.labels, issue.labels, "labeled")) {
    const view = labelView(context, label);
    record(action, { label: { name: view.name, color: view.color } }, () => ({ label: view }));
  }
  for (const [action, assignee] of differences(before.assignees, issue.assignees, "assigned")) {
    record(action, { assignee }, () => ({ assignee: context.user(assignee) }));
  }
  for (const [action, milestone] of [
    ["demilestoned", before.milestone],
    ["milestoned", issue.milestone],
  ] as const) {
    if (!milestone || before.milestone === issue.milestone) continue;
    record(action, { milestone: { title: milestone.title } }, () => ({ milestone: milestoneView(context, milestone) }));
  }
  return announcements;
}

/** With no `lock`, unlocks. */
export function setLock(context: Context, issue: IssueRecord, lock: IssueRecord["lock"]): void {
  checkChoice("lock_reason", lock?.reason, ["off-topic", "too heated", "resolved", "spam"]);
  const isChange = Boolean(lock) !== Boolean(issue.lock);
  issue.lock = lock;
  if (!isChange) return;
  recordEvent(context, issue, lock ? "locked" : "unlocked", lock && { lock_reason: lock.reason });
  emitIssueEvent(context, issue, lock ? "locked" : "unlocked");
}

export function checkCommentBody(resource: string, body: string): void {
  if (body.trim() === "") throw validationFailed(resource, "data", "unprocessable", "Body cannot be blank");
  checkLength(resource, "body", body, LONGEST_BODY);
}

function emitComment(context: Context, comment: CommentRecord, action: string, changes?: object): void {
  emit(context, "issue_comment", action, () => ({
    ...(changes && { changes }),
    issue: issueView(context, comment.issue),
    comment: commentView(context, comment),
  }));
}

export function addComment(context: Context, issue: IssueRecord, body: string): CommentRecord {
  checkCommentBody("IssueComment", body);
  const comment = { ...context.made(), issue, body };
  issue.comments.push(comment);
  commentsOf(issue.repo).set(comment.id, comment);
  issue.updated_at = context.now;
  recordReferences(context, issue, body);
  emitComment(context, comment, "created");
  return comment;
}

export function updateComment(context: Context, comment: CommentRecord, body: string): void {
  checkCommentBody("IssueComment", body);
  const from = comment.body;
  Object.assign(comment, { body, updated_at: context.now });
  comment.issue.updated_at = context.now;
  recordReferences(context, comment.issue, body);
  if (from !== body) emitComment(context, comment, "edited", { body: { from } });
}

export function deleteComment(context: Context, comment: CommentRecord): void {
  remove(comment.issue.comments, comment);
  commentsOf(comment.issue.repo).delete(comment.id);
  comment.issue.updated_at = context.now;
  emitComment(context, comment, "deleted");
}
