import type * as Schema from "@octokit/graphql-schema";
import { blockedOf, blockersOf } from "../../areas/issues/relations.js";
import {
  type IssueRecord,
  issuesOf,
  type LabelRecord,
  type MilestoneRecord,
  subIssuesOf,
  tallyOf,
} from "../../areas/issues/state.js";
import { issueView, labelView, milestoneView } from "../../areas/issues/views.js";
import { identity, idOf } from "../../models/place.js";
import { isBot } from "../../models/users.js";
import type { Context } from "../../server/context.js";
import { byTime } from "../connections.js";
import { addressFields, type Field, madeFields, member, type Table, takes } from "../fields.js";
import { viewerCan } from "../permissions.js";
import { pinnedIssuesOf } from "../state.js";
import { writtenFields } from "./comments.js";
import { projectItemFields } from "./empty-areas.js";
import { closedBy, issuesField, issuesLabelled, labelListing, pullsField, stateOf } from "./issue-lists.js";
import { timelineItems } from "./timeline.js";

/** What issues and pull requests share. */
export const issueFields: Table<IssueRecord> = {
  ...madeFields<IssueRecord>("I"),
  ...addressFields<IssueRecord>(({ number, pull }, { place }) => `${place.web}/${pull ? "pull" : "issues"}/${number}`),
  ...writtenFields,
  ...projectItemFields,
  number: ({ number }) => number,
  title: ({ title }) => title,
  state: stateOf,
  viewerCanClose: viewerCan("issues.update", (issue) => stateOf(issue) === "OPEN"),
  viewerCanReopen: viewerCan("issues.update", (issue) => stateOf(issue) === "CLOSED"),
  viewerCanLabel: viewerCan("issues.addLabels"),
  closed: ({ closed }) => closed !== undefined,
  closedAt: ({ closed }) => closed?.at,
  locked: ({ lock }) => lock !== undefined,
  activeLockReason: ({ lock }) => member(lock?.reason),
  milestone: ({ milestone }) => milestone,
  assignees: ({ assignees }) => assignees,
  assignedActors: ({ assignees }) => assignees,
  participants: ({ login, assignees, comments, pull }) => {
    const writers = [...comments, ...(pull?.reviews ?? [])].map((written) => written.login);
    return [...new Set([login, ...assignees, ...writers])].filter((one) => !isBot(one));
  },
  labels: takes(["orderBy"], ({ labels }, context, { orderBy }: Schema.IssueLabelsArgs) =>
    labelListing(context, labels, orderBy),
  ),
  comments: takes(["orderBy"], ({ comments }, _, { orderBy }: Schema.IssueCommentsArgs) => byTime(comments, orderBy)),
};

function ifSeen(context: Context, issue: IssueRecord | undefined): IssueRecord | undefined {
  return issue && context.canSee(issue.repo) ? issue : undefined;
}

function related(othersOf: (issue: IssueRecord) => IssueRecord[]): Field<IssueRecord> {
  return (issue, context) => othersOf(issue).filter((other) => ifSeen(context, other));
}

function inMilestone(milestone: MilestoneRecord, { repo }: Context): IssueRecord[] {
  return issuesOf(repo).filter((issue) => issue.milestone === milestone);
}

export const issueTypes = {
  Issue: {
    ...issueFields,
    stateReason: takes(["enableDuplicate"], ({ state_reason }, _, __: Schema.IssueStateReasonArgs) =>
      member(state_reason),
    ),
    issueType: ({ type }) => (type === undefined ? null : { id: identity("IT", idOf(type)).node_id, name: type }),
    isPinned: (issue) => pinnedIssuesOf(issue.repo).has(issue),
    duplicateOf: ({ duplicateOf }, context) => ifSeen(context, duplicateOf),
    parent: ({ parent }, context) => ifSeen(context, parent),
    subIssues: related(subIssuesOf),
    blockedBy: related((issue) => blockersOf(issue).toReversed()),
    blocking: related((issue) => blockedOf(issue).toReversed()),
    subIssuesSummary: (issue, context) => {
      const { percent_completed, ...counts } = issueView(context, issue).sub_issues_summary ?? {};
      return { ...counts, percentCompleted: percent_completed };
    },
    closedByPullRequestsReferences: takes(
      ["includeClosedPrs"],
      (issue, context, args: Schema.IssueClosedByPullRequestsReferencesArgs) =>
        issue.events
          .flatMap(({ source }) => (source && context.canSee(source.repo) ? source : []))
          .filter(
            (source) =>
              closedBy(source, context).includes(issue) && (args.includeClosedPrs || stateOf(source) !== "CLOSED"),
          ),
    ),
    timelineItems,
  } satisfies Table<IssueRecord>,

  Label: {
    ...addressFields<LabelRecord>(({ name }, { place }) => `${place.web}/labels/${encodeURIComponent(name)}`),
    id: (label, context) => labelView(context, label).node_id,
    name: ({ name }) => name,
    color: (label, context) => labelView(context, label).color,
    description: ({ description }) => description,
    isDefault: (label, context) => labelView(context, label).default,
    // The fake keeps no times for labels, and GitHub has none for its oldest.
    createdAt: () => null,
    updatedAt: () => null,
    repository: (_, { repo }) => repo,
    issues: issuesField(issuesLabelled),
    pullRequests: pullsField(issuesLabelled),
  } satisfies Table<LabelRecord>,

  Milestone: {
    ...madeFields<MilestoneRecord>("MI"),
    ...addressFields<MilestoneRecord>((milestone, context) => milestoneView(context, milestone).html_url),
    number: ({ number }) => number,
    title: ({ title }) => title,
    description: ({ description }) => description,
    state: ({ state }) => member(state),
    closed: ({ state }) => state === "closed",
    closedAt: ({ closed_at }) => closed_at,
    dueOn: ({ due_on }) => due_on,
    creator: ({ login }) => login,
    openIssueCount: (milestone) => tallyOf(milestone).open_issues,
    closedIssueCount: (milestone) => tallyOf(milestone).closed_issues,
    progressPercentage: (milestone) => {
      const { open_issues, closed_issues } = tallyOf(milestone);
      return (closed_issues * 100) / (open_issues + closed_issues || 1);
    },
    issues: issuesField(inMilestone),
    pullRequests: pullsField(inMilestone),
  } satisfies Table<MilestoneRecord>,
};
