import type {
  IssuesAddAssigneesParams,
  IssuesCreateParams,
  IssuesGetParams,
  IssuesLockParams,
  IssuesRemoveAssigneesParams,
  IssuesUpdateParams,
} from "../../../index.js";
import { type Routes, route } from "../../server/context.js";
import { created, NO_CONTENT, ok } from "../../server/reply.js";
import { sameName } from "../../state/repository.js";
import { createIssue, setLock, updateIssue } from "./changes.js";
import { issueAt } from "./state.js";
import { issueView } from "./views.js";

const FIELDS = ["title", "body", "labels", "assignee", "assignees", "milestone", "type", "issue_field_values"] as const;

export const issues: Routes = {
  "issues.get": route<IssuesGetParams>([], (context, { issue_number }) =>
    ok(issueView(context, issueAt(context, issue_number))),
  ),

  "issues.create": route<IssuesCreateParams>([...FIELDS, "parent_issue_id"], (context, params) =>
    created(issueView(context, createIssue(context, params))),
  ),

  "issues.update": route<IssuesUpdateParams>(
    [...FIELDS, "state", "state_reason", "duplicate_issue_id"],
    (context, params) => {
      const issue = issueAt(context, params.issue_number);
      updateIssue(context, issue, params);
      return ok(issueView(context, issue));
    },
  ),

  "issues.addAssignees": route<IssuesAddAssigneesParams>(["assignees"], (context, { issue_number, assignees = [] }) => {
    const issue = issueAt(context, issue_number);
    updateIssue(context, issue, { assignees: [...issue.assignees, ...assignees] });
    return created(issueView(context, issue));
  }),

  "issues.removeAssignees": route<IssuesRemoveAssigneesParams>(
    ["assignees"],
    (context, { issue_number, assignees }) => {
      const issue = issueAt(context, issue_number);
      const kept = issue.assignees.filter((login) => !assignees.some((other) => sameName(login, other)));
      updateIssue(context, issue, { assignees: kept });
      return ok(issueView(context, issue));
    },
  ),

  "issues.lock": route<IssuesLockParams>(["lock_reason"], (context, { issue_number, lock_reason = null }) => {
    setLock(context, issueAt(context, issue_number), { reason: lock_reason });
    return NO_CONTENT;
  }),

  "issues.unlock": route<IssuesGetParams>([], (context, { issue_number }) => {
    setLock(context, issueAt(context, issue_number), undefined);
    return NO_CONTENT;
  }),
};
