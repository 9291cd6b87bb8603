// An issue's or pull request's comments, commits, reviews and events, in one list.

import type * as Schema from "@octokit/graphql-schema";
import { findLabel } from "../../areas/issues/label-names.js";
import type { IssueEventRecord, IssueRecord } from "../../areas/issues/state.js";
import { timelineOf } from "../../areas/issues/timeline.js";
import type { GitCommit } from "../../git/objects.js";
import { identity, idOf } from "../../models/place.js";
import type { Context } from "../../server/context.js";
import { stamp } from "../../state/world.js";
import type { Listing } from "../connections.js";
import { type Field, isAmong, member, type Table, type Tables, Typed, takes } from "../fields.js";
import { closedBy } from "./issue-lists.js";
import { teamNamed } from "./teams.js";

type Happening = IssueEventRecord & { issue: IssueRecord };

const commitOf = ({ commit_id = "" }: Happening, { repo }: Context): GitCommit | undefined =>
  repo.git.find("commit", commit_id);
const subject: Field<Happening> = ({ issue }) => issue;

const labelling: Table<Happening> = {
  labelable: subject,
  // A label that has since been renamed or deleted is known by what the event kept of it.
  label: ({ label }, context) => label && (findLabel(context, label.name) ?? { id: idOf(label.name), ...label }),
};
const assigning: Table<Happening> = { assignable: subject, assignee: ({ assignee }) => assignee };
const planning: Table<Happening> = { subject, milestoneTitle: ({ milestone }) => milestone?.title };
const closing: Table<Happening> = { closable: subject, stateReason: ({ state_reason }) => member(state_reason) };
const ofPull: Table<Happening> = { pullRequest: subject };
const requesting: Table<Happening> = {
  ...ofPull,
  requestedReviewer: ({ requested_reviewer, requested_team = "" }, context) =>
    requested_reviewer ?? teamNamed(context, requested_team),
};

/** The events by their names in the REST API. Each one's type is its name in Pascal case, and then `Event`. */
const EVENTS: Record<string, Table<Happening>> = {
  labeled: labelling,
  unlabeled: labelling,
  assigned: assigning,
  unassigned: assigning,
  milestoned: planning,
  demilestoned: planning,
  reopened: closing,
  closed: {
    ...closing,
    closer: (event, context) =>
      commitOf(event, context) ??
      event.issue.events.find(
        ({ source }) => source?.pull?.merge?.at === event.created_at && context.canSee(source.repo),
      )?.source,
  },
  locked: { lockable: subject, lockReason: ({ lock_reason }) => member(lock_reason) },
  pinned: { issue: subject },
  unpinned: { issue: subject },
  unlocked: { lockable: subject },
  renamed: { subject, previousTitle: ({ rename }) => rename?.from, currentTitle: ({ rename }) => rename?.to },
  marked_as_duplicate: { duplicate: subject, canonical: ({ issue }) => issue.duplicateOf },
  "cross-referenced": {
    target: subject,
    source: ({ source }) => source,
    referencedAt: ({ created_at }) => created_at,
    isCrossRepository: ({ source, issue }) => source?.repo !== issue.repo,
    willCloseTarget: ({ source, issue }, context) =>
      !issue.closed && source !== undefined && closedBy(source, context).includes(issue),
  },
  merged: { ...ofPull, commit: commitOf, mergeRefName: ({ issue }) => issue.pull?.base.ref },
  review_requested: requesting,
  review_request_removed: requesting,
  review_dismissed: {
    ...ofPull,
    dismissalMessage: ({ dismissed_review }) => dismissed_review?.dismissal_message,
    previousReviewState: ({ dismissed_review }) => member(dismissed_review?.state),
  },
  head_ref_force_pushed: { ...ofPull, afterCommit: commitOf },
  head_ref_deleted: { ...ofPull, headRefName: ({ issue }) => issue.pull?.head.ref },
  base_ref_deleted: ofPull,
  base_ref_changed: ofPull,
  automatic_base_change_succeeded: ofPull,
  convert_to_draft: ofPull,
  ready_for_review: ofPull,
  auto_merge_enabled: ofPull,
  auto_squash_enabled: ofPull,
  auto_rebase_enabled: ofPull,
  auto_merge_disabled: ofPull,
};

function typeOfEvent(name: string): string {
  const words = name === "renamed" ? "renamed_title" : name;
  return `${words.replace(/(?:^|[_-])(\w)/g, (_, letter: string) => letter.toUpperCase())}Event`;
}

const eventFields: Table<Happening> = {
  id: ({ id }) => identity("IE", id).node_id,
  actor: ({ login }) => login,
  createdAt: ({ created_at }) => created_at,
};

export const timelineTypes: Tables = Object.fromEntries(
  Object.entries(EVENTS).map(([name, fields]) => [typeOfEvent(name), { ...eventFields, ...fields }]),
);

function itemsOf(issue: IssueRecord, context: Context): { at: string; item: Typed }[] {
  return timelineOf(context, issue).map(({ event, at, record }) => {
    if (event === "commented") return { at, item: new Typed("IssueComment", record) };
    if (event === "reviewed") return { at, item: new Typed("PullRequestReview", record) };
    if (event === "committed") return { at, item: new Typed("PullRequestCommit", { issue, commit: record }) };
    return { at, item: new Typed(typeOfEvent(event), { ...record, issue }) };
  });
}

export const timelineItems: Field<IssueRecord> = takes(
  ["itemTypes", "since", "skip"],
  (issue, context, { itemTypes, since, skip }: Schema.PullRequestTimelineItemsArgs): Listing<Typed> => {
    const all = itemsOf(issue, context);
    const items = all
      .filter(
        ({ at, item }) =>
          isAmong<string>(itemTypes, item.type.replace(/\B[A-Z]/g, "_$&").toUpperCase()) &&
          (!since || at >= stamp(since)),
      )
      .slice(skip ?? 0)
      .map(({ item }) => item);
    return {
      items,
      more: (page) => ({
        totalCount: all.length,
        filteredCount: items.length,
        pageCount: page.length,
        updatedAt: issue.updated_at,
      }),
    };
  },
);
