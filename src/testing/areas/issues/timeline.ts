import type { IssuesGetEventParams, IssuesGetParams, IssuesListEventsForTimelineParams } from "../../../index.js";
import type { GitCommit } from "../../git/objects.js";
import { identity } from "../../models/place.js";
import { type Context, type Routes, route } from "../../server/context.js";
import { paged } from "../../server/paging.js";
import { remembered } from "../../server/remembered.js";
import { found, ok } from "../../server/reply.js";
import type { Made } from "../../state/repository.js";
import { gitCommitView } from "../git/views.js";
import { commitsOf, requestedTeamView, reviewView } from "../pulls/views.js";
import { repoSummary } from "../repos/views.js";
import { type IssueEventRecord, type IssueRecord, isPull, issueAt, issuesOf } from "./state.js";
import { commentView, issueView } from "./views.js";

function eventView(context: Context, record: IssueEventRecord): object {
  const { id, login, updated_at, source, commit_id, assignee, requested_reviewer, requested_team, ...details } = record;
  const actor = context.user(login);
  const { event, created_at } = record;
  if (source) {
    const issue = { ...issueView(context, source), repository: repoSummary(context, source.repo) };
    return { event, actor, created_at, updated_at, source: { type: "issue", issue } };
  }
  const { api } = context.place;
  return {
    ...identity("IE", id),
    url: `${api}/issues/events/${id}`,
    actor,
    commit_id: commit_id ?? null,
    commit_url: commit_id ? `${api}/commits/${commit_id}` : null,
    ...details,
    ...(assignee && { assignee: context.user(assignee), assigner: actor }),
    ...(requested_reviewer && { review_requester: actor, requested_reviewer: context.user(requested_reviewer) }),
    ...(requested_team && { review_requester: actor, requested_team: requestedTeamView(context, requested_team) }),
    performed_via_github_app: null,
  };
}

/** References are on the timeline alone. */
function ownEvents({ events }: IssueRecord): IssueEventRecord[] {
  return events.filter(({ source }) => !source);
}

function eventsInRepo(context: Context): { id: number; view(): object }[] {
  return issuesOf(context.repo).flatMap((issue) =>
    ownEvents(issue).map((event) => ({
      id: event.id,
      view: () => ({ ...eventView(context, event), issue: issueView(context, issue) }),
    })),
  );
}

interface Item {
  event: string;
  at: string;
  /** Orders the items of one second. */
  id: number;
  /** The event, comment, commit or review. */
  record: object;
  view(): object;
}

export function timelineOf(context: Context, issue: IssueRecord): Item[] {
  const item = (event: string, at: string, record: Made | GitCommit, view: () => object): Item => ({
    event,
    at,
    id: "id" in record ? record.id : 0,
    record,
    view,
  });
  const items = [
    ...issue.events
      .filter(({ source }) => !source || context.canSee(source.repo))
      .map((record) => item(record.event, record.created_at, record, () => eventView(context, record))),
    ...issue.comments.map((comment) =>
      item("commented", comment.created_at, comment, () => ({
        ...commentView(context, comment),
        actor: context.user(comment.login),
      })),
    ),
  ];
  if (isPull(issue)) {
    for (const commit of commitsOf(issue.pull))
      items.push(item("committed", commit.committer.date, commit, () => gitCommitView(context, commit)));
    for (const review of issue.pull.reviews) {
      const view = (): object => ({ ...reviewView(context, issue, review), state: review.state.toLowerCase() });
      if (review.submitted_at) items.push(item("reviewed", review.submitted_at, review, view));
    }
  }
  return items.sort((a, b) => (a.at === b.at ? a.id - b.id : a.at < b.at ? -1 : 1));
}

export const timeline: Routes = {
  "issues.listEvents": route<IssuesGetParams>([], (context, { issue_number }) =>
    paged(context, ownEvents(issueAt(context, issue_number)), (event) => eventView(context, event)),
  ),

  "issues.listEventsForRepo": route([], (context) =>
    paged(
      context,
      remembered(context, () => eventsInRepo(context).sort((a, b) => b.id - a.id)),
      ({ view }) => view(),
    ),
  ),

  "issues.getEvent": route<IssuesGetEventParams>([], (context, { event_id }) =>
    ok(found(eventsInRepo(context).find(({ id }) => id === event_id)).view()),
  ),

  "issues.listEventsForTimeline": route<IssuesListEventsForTimelineParams>(
    ["exclude"],
    (context, { issue_number, exclude }) => {
      const excluded = String(exclude).split(",");
      const items = timelineOf(context, issueAt(context, issue_number)).filter(
        ({ event }) => !excluded.includes(event),
      );
      return paged(context, items, ({ event, view }) => ({ ...view(), event }));
    },
  ),
};
