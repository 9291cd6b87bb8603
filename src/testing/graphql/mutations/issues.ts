import type * as Schema from "@octokit/graphql-schema";
import { emitIssueEvent } from "../../areas/issues/changes.js";
import type { IssueRecord, LabelRecord, MilestoneRecord } from "../../areas/issues/state.js";
import { recordEvent } from "../../areas/issues/state.js";
import type { OperationName } from "../../operations.js";
import type { Context } from "../../server/context.js";
import { unprocessable } from "../errors.js";
import type { Field, Table } from "../fields.js";
import { subjectOf } from "../nodes.js";
import { checkMay } from "../permissions.js";
import { pinnedIssuesOf } from "../state.js";
import { loginsWithIds, make, mutation, send } from "./mutation.js";

type Triage = Pick<Schema.UpdateIssueInput, "assigneeIds" | "labelIds" | "milestoneId">;

export const TRIAGE = ["assigneeIds", "labelIds", "milestoneId"] as const;

/** A label or a milestone, which must be of the context's repository. */
function ownNode<Value>(context: Context, id: string, type: string): Value {
  const [value, { repo }] = subjectOf<Value>(context, id, type);
  if (repo !== context.repo) throw unprocessable(`The ${type.toLowerCase()} '${id}' belongs to another repository.`);
  return value;
}

function labelsWithIds(context: Context, ids: readonly string[]): string[] {
  return ids.map((id) => ownNode<LabelRecord>(context, id, "Label").name);
}

/** An input's ids as the parameters of `issues.update`. */
export function triageParams(context: Context, { assigneeIds, labelIds, milestoneId }: Triage): object {
  return {
    assignees: assigneeIds && loginsWithIds(context, assigneeIds),
    labels: labelIds && labelsWithIds(context, labelIds),
    milestone: milestoneId
      ? ownNode<MilestoneRecord>(context, milestoneId, "Milestone").number
      : milestoneId === null
        ? ""
        : undefined,
  };
}

/** Runs an operation on the issue or pull request that an id stands for. */
function change(
  asked: Context,
  id: string,
  name: OperationName,
  paramsOf: (context: Context, issue: IssueRecord) => object,
  types = ["Issue", "PullRequest"],
): IssueRecord {
  const [issue, context] = subjectOf<IssueRecord>(asked, id, ...types);
  send(context, name, { issue_number: issue.number, ...paramsOf(context, issue) });
  return issue;
}

const ISSUE = ["Issue"];
const idOfIssue = (context: Context, id: string | null | undefined): number | undefined =>
  id ? subjectOf<IssueRecord>(context, id, "Issue")[0].id : undefined;

function blocking(name: OperationName): Field<unknown> {
  return mutation<Schema.AddBlockedByInput>(["issueId", "blockingIssueId"], (context, input) => {
    const [blockingIssue] = subjectOf<IssueRecord>(context, input.blockingIssueId, "Issue");
    return {
      blockingIssue,
      issue: change(context, input.issueId, name, () => ({ issue_id: blockingIssue.id }), ISSUE),
    };
  });
}

const MOST_PINNED = 3;

function pinning(isPinned: boolean): Field<unknown> {
  return mutation<Schema.PinIssueInput>(["issueId"], (asked, { issueId }) => {
    const [issue, context] = subjectOf<IssueRecord>(asked, issueId, "Issue");
    checkMay(context, "issues.create");
    const pinned = pinnedIssuesOf(issue.repo);
    if (pinned.has(issue) === isPinned) return { issue };
    if (isPinned && pinned.size >= MOST_PINNED)
      throw unprocessable(`Maximum ${MOST_PINNED} pinned issues per repository`);
    pinned[isPinned ? "add" : "delete"](issue);
    recordEvent(context, issue, isPinned ? "pinned" : "unpinned");
    emitIssueEvent(context, issue, isPinned ? "pinned" : "unpinned");
    return { issue };
  });
}

export const issueMutations: Table<unknown> = {
  createIssue: mutation<Schema.CreateIssueInput>(
    ["repositoryId", "title", "body", "parentIssueId", ...TRIAGE],
    (asked, input) => {
      const [, context] = subjectOf(asked, input.repositoryId, "Repository");
      const { title, body, milestoneId } = input;
      const triage = triageParams(context, { ...input, milestoneId: milestoneId ?? "" });
      return {
        issue: make(context, "issues.create", {
          title,
          body,
          ...triage,
          parent_issue_id: idOfIssue(context, input.parentIssueId),
        }),
      };
    },
  ),

  updateIssue: mutation<Schema.UpdateIssueInput>(["id", "title", "body", "state", ...TRIAGE], (asked, input) => {
    const fields = { title: input.title, body: input.body, state: input.state?.toLowerCase() };
    return {
      issue: change(
        asked,
        input.id,
        "issues.update",
        (context) => ({ ...fields, ...triageParams(context, input) }),
        ISSUE,
      ),
    };
  }),

  closeIssue: mutation<Schema.CloseIssueInput>(["issueId", "stateReason", "duplicateIssueId"], (context, input) => {
    const duplicate_issue_id = idOfIssue(context, input.duplicateIssueId);
    const state_reason = input.stateReason?.toLowerCase() ?? (duplicate_issue_id && "duplicate");
    return {
      issue: change(
        context,
        input.issueId,
        "issues.update",
        () => ({ state: "closed", state_reason, duplicate_issue_id }),
        ISSUE,
      ),
    };
  }),

  reopenIssue: mutation<Schema.ReopenIssueInput>(["issueId"], (context, { issueId }) => ({
    issue: change(context, issueId, "issues.update", () => ({ state: "open" }), ISSUE),
  })),

  addSubIssue: mutation<Schema.AddSubIssueInput>(["issueId", "subIssueId", "replaceParent"], (context, input) => {
    const [subIssue] = subjectOf<IssueRecord>(context, input.subIssueId ?? "", "Issue");
    const params = { sub_issue_id: subIssue.id, replace_parent: input.replaceParent };
    return { subIssue, issue: change(context, input.issueId, "issues.addSubIssue", () => params, ISSUE) };
  }),

  removeSubIssue: mutation<Schema.RemoveSubIssueInput>(["issueId", "subIssueId"], (context, input) => {
    const [subIssue] = subjectOf<IssueRecord>(context, input.subIssueId, "Issue");
    return {
      subIssue,
      issue: change(context, input.issueId, "issues.removeSubIssue", () => ({ sub_issue_id: subIssue.id }), ISSUE),
    };
  }),

  pinIssue: pinning(true),
  unpinIssue: pinning(false),
  addBlockedBy: blocking("issues.addBlockedByDependency"),
  removeBlockedBy: blocking("issues.removeDependencyBlockedBy"),

  addLabelsToLabelable: mutation<Schema.AddLabelsToLabelableInput>(["labelableId", "labelIds"], (asked, input) => ({
    labelable: change(asked, input.labelableId, "issues.update", (context, { labels }) => ({
      labels: [...labels.map(({ name }) => name), ...labelsWithIds(context, input.labelIds ?? [])],
    })),
  })),

  removeLabelsFromLabelable: mutation<Schema.RemoveLabelsFromLabelableInput>(
    ["labelableId", "labelIds"],
    (asked, input) => ({
      labelable: change(asked, input.labelableId, "issues.update", (context, { labels }) => {
        const unwanted = labelsWithIds(context, input.labelIds);
        return { labels: labels.map(({ name }) => name).filter((name) => !unwanted.includes(name)) };
      }),
    }),
  ),

  clearLabelsFromLabelable: mutation<Schema.ClearLabelsFromLabelableInput>(
    ["labelableId"],
    (context, { labelableId }) => ({
      labelable: change(context, labelableId, "issues.update", () => ({ labels: [] })),
    }),
  ),

  addAssigneesToAssignable: mutation<Schema.AddAssigneesToAssignableInput>(
    ["assignableId", "assigneeIds"],
    (context, input) => ({
      assignable: change(context, input.assignableId, "issues.addAssignees", () => ({
        assignees: loginsWithIds(context, input.assigneeIds ?? []),
      })),
    }),
  ),

  removeAssigneesFromAssignable: mutation<Schema.RemoveAssigneesFromAssignableInput>(
    ["assignableId", "assigneeIds"],
    (context, input) => ({
      assignable: change(context, input.assignableId, "issues.removeAssignees", () => ({
        assignees: loginsWithIds(context, input.assigneeIds),
      })),
    }),
  ),

  replaceActorsForAssignable: mutation<Schema.ReplaceActorsForAssignableInput>(
    ["assignableId", "actorIds", "actorLogins"],
    (context, input) => ({
      assignable: change(context, input.assignableId, "issues.update", () => ({
        assignees: [...loginsWithIds(context, input.actorIds ?? []), ...(input.actorLogins ?? [])],
      })),
    }),
  ),

  lockLockable: mutation<Schema.LockLockableInput>(
    ["lockableId", "lockReason"],
    (context, { lockableId, lockReason }) => {
      const lock_reason = lockReason?.toLowerCase().replace("_", lockReason === "OFF_TOPIC" ? "-" : " ");
      return { lockedRecord: change(context, lockableId, "issues.lock", () => ({ lock_reason })) };
    },
  ),

  unlockLockable: mutation<Schema.UnlockLockableInput>(["lockableId"], (context, { lockableId }) => ({
    unlockedRecord: change(context, lockableId, "issues.unlock", () => ({})),
  })),
};
