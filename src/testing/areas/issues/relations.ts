// Sub-issues, and issues that block others.

import type {
  IssuesAddBlockedByDependencyParams,
  IssuesAddSubIssueParams,
  IssuesGetParams,
  IssuesRemoveDependencyBlockedByParams,
  IssuesRemoveSubIssueParams,
  IssuesReprioritizeSubIssueParams,
} from "../../../index.js";
import { type Route, type Routes, route } from "../../server/context.js";
import { paged } from "../../server/paging.js";
import { created, found, ok, validationFailed } from "../../server/reply.js";
import { remove } from "../../state/repository.js";
import { slot } from "../../state/slot.js";
import { setParent } from "./changes.js";
import { type IssueRecord, issueAt, issueWithId, subIssuesOf } from "./state.js";
import { issueView } from "./views.js";

const MOST_SUB_ISSUES = 100;

export const blockersOf = slot<IssueRecord, IssueRecord[]>(() => []);
export const blockedOf = slot<IssueRecord, IssueRecord[]>(() => []);

function listing(issuesFor: (issue: IssueRecord) => IssueRecord[]): Route {
  return route<IssuesGetParams>([], (context, { issue_number }) => {
    const all = issuesFor(issueAt(context, issue_number)).filter(({ repo }) => context.canSee(repo));
    return paged(context, all, (issue) => issueView(context, issue));
  });
}

function among(issues: IssueRecord[], id: number | undefined): IssueRecord {
  return found(issues.find((issue) => issue.id === id));
}

function isWithin(issue: IssueRecord | undefined, ancestor: IssueRecord): boolean {
  return issue !== undefined && (issue === ancestor || isWithin(issue.parent, ancestor));
}

export const relations: Routes = {
  "issues.listSubIssues": listing(subIssuesOf),

  "issues.getParent": route<IssuesGetParams>([], (context, { issue_number }) => {
    const { parent } = issueAt(context, issue_number);
    return ok(issueView(context, found(parent && context.canSee(parent.repo) && parent, "No parent issue found")));
  }),

  "issues.addSubIssue": route<IssuesAddSubIssueParams>(["sub_issue_id", "replace_parent"], (context, params) => {
    const [parent, sub] = [issueAt(context, params.issue_number), found(issueWithId(context, params.sub_issue_id))];
    const fault =
      ((sub.pull || parent.pull) && "Sub issue may only be an issue") ||
      (isWithin(parent, sub) && "Sub issue may not create a circular relationship") ||
      (sub.parent && (sub.parent === parent || !params.replace_parent) && "Sub issue may only have one parent") ||
      (subIssuesOf(parent).length >= MOST_SUB_ISSUES && `Parent cannot have more than ${MOST_SUB_ISSUES} sub-issues`);
    if (fault) throw validationFailed("Issue", "sub_issue_id", "custom", fault);
    setParent(sub, parent);
    return created(issueView(context, parent));
  }),

  "issues.removeSubIssue": route<IssuesRemoveSubIssueParams>(
    ["sub_issue_id"],
    (context, { issue_number, sub_issue_id }) => {
      const parent = issueAt(context, issue_number);
      setParent(among(subIssuesOf(parent), sub_issue_id), undefined);
      return ok(issueView(context, parent));
    },
  ),

  "issues.reprioritizeSubIssue": route<IssuesReprioritizeSubIssueParams>(
    ["sub_issue_id", "after_id", "before_id"],
    (context, params) => {
      const parent = issueAt(context, params.issue_number);
      const all = subIssuesOf(parent);
      const [sub, neighbour] = [among(all, params.sub_issue_id), among(all, params.after_id ?? params.before_id)];
      if (sub !== neighbour) {
        remove(all, sub);
        all.splice(all.indexOf(neighbour) + Number(params.after_id !== undefined), 0, sub);
      }
      return ok(issueView(context, parent));
    },
  ),

  "issues.listDependenciesBlockedBy": listing(blockersOf),
  "issues.listDependenciesBlocking": listing(blockedOf),

  "issues.addBlockedByDependency": route<IssuesAddBlockedByDependencyParams>(
    ["issue_id"],
    (context, { issue_number, issue_id }) => {
      const [issue, blocker] = [issueAt(context, issue_number), found(issueWithId(context, issue_id))];
      if (issue === blocker || [...blockersOf(issue), ...blockedOf(issue)].includes(blocker))
        throw validationFailed("Issue", "issue_id", "invalid");
      blockersOf(issue).push(blocker);
      blockedOf(blocker).push(issue);
      return created(issueView(context, issue));
    },
  ),

  "issues.removeDependencyBlockedBy": route<IssuesRemoveDependencyBlockedByParams>(
    [],
    (context, { issue_number, issue_id }) => {
      const issue = issueAt(context, issue_number);
      const blocker = among(blockersOf(issue), issue_id);
      remove(blockersOf(issue), blocker);
      remove(blockedOf(blocker), issue);
      return ok(issueView(context, issue));
    },
  ),
};
