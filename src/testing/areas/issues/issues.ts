import type {
  IssuesAddAssigneesParams,
  IssuesCheckUserCanBeAssignedParams,
  IssuesCheckUserCanBeAssignedToIssueParams,
  IssuesCreateParams,
  IssuesGetParams,
  IssuesLockParams,
  IssuesRemoveAssigneesParams,
  IssuesUpdateParams,
} from "../../../index.js";
import { type Context, type Routes, route } from "../../server/context.js";
import { paged } from "../../server/paging.js";
import { created, found, NO_CONTENT, ok, type Reply } from "../../server/reply.js";
import { sameName } from "../../state/repository.js";
import { createIssue, setLock, updateIssue } from "./changes.js";
import { issueAt } from "./state.js";
import { issueView } from "./views.js";

const FIELDS = ["title", "body", "labels", "assignee", "assignees", "milestone", "type", "issue_field_values"] as const;

/** There are no permissions here, so every user that the fake has met can be assigned. */
function assignable({ world }: Context): string[] {
  return [...world.accounts.values()].flatMap(({ login, type }) => (type === "User" ? login : [])).sort();
}

function checkAssignable(context: Context, assignee: string): Reply {
  return found(assignable(context).some((login) => sameName(login, assignee)) && NO_CONTENT);
}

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

  "issues.listAssignees": route([], (context) => paged(context, assignable(context), (login) => context.user(login))),

  "issues.checkUserCanBeAssigned": route<IssuesCheckUserCanBeAssignedParams>([], (context, { assignee }) =>
    checkAssignable(context, assignee),
  ),

  "issues.checkUserCanBeAssignedToIssue": route<IssuesCheckUserCanBeAssignedToIssueParams>(
    [],
    (context, { issue_number, assignee }) => {
      issueAt(context, issue_number);
      return checkAssignable(context, assignee);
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
