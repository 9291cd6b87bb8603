// The filters that every list of issues, pull requests or labels takes.

import type * as Schema from "@octokit/graphql-schema";
import { mentionsIn, referencesIn } from "../../areas/issues/references.js";
import { type IssueRecord, isPull, issuesOf, type LabelRecord, type PullSide } from "../../areas/issues/state.js";
import type { Context } from "../../server/context.js";
import type { Sorts } from "../../server/order.js";
import { sameName } from "../../state/repository.js";
import { stamp } from "../../state/world.js";
import { byTime, type Listing, type OrderBy, ordered } from "../connections.js";
import { checkHonoured, type Field, isAmong, takes } from "../fields.js";

export function stateOf({ closed, pull }: IssueRecord): "OPEN" | "CLOSED" | "MERGED" {
  return pull?.merge ? "MERGED" : closed ? "CLOSED" : "OPEN";
}

/** Unlike the REST API, a list of labels here asks for any one of them. */
function hasAnyLabel({ labels }: IssueRecord, names: readonly string[] | null | undefined): boolean {
  return !names?.length || labels.some(({ name }) => names.some((other) => sameName(name, other)));
}

/** `*` asks for any value, and `null` for none. */
function hasValue(wanted: string | null | undefined, values: (string | number | undefined)[]): boolean {
  const present = values.filter((value) => value !== undefined);
  if (wanted === undefined) return true;
  if (wanted === null || wanted === "none") return present.length === 0;
  return present.some((value) => wanted === "*" || sameName(String(value), wanted));
}

function passes(issue: IssueRecord, filter: Schema.IssueFilters): boolean {
  return (
    isAmong<string>(filter.states, stateOf(issue)) &&
    hasAnyLabel(issue, filter.labels) &&
    hasValue(filter.assignee, issue.assignees) &&
    hasValue(filter.createdBy ?? undefined, [issue.login]) &&
    (!filter.mentioned || hasValue(filter.mentioned, mentionsIn(issue))) &&
    hasValue(filter.milestone, [issue.milestone?.id]) &&
    hasValue(filter.milestoneNumber, [issue.milestone?.number]) &&
    hasValue(filter.type, [issue.type]) &&
    (!filter.since || issue.updated_at >= stamp(filter.since))
  );
}

const FILTERS = [
  "states",
  "labels",
  "assignee",
  "createdBy",
  "mentioned",
  "milestone",
  "milestoneNumber",
  "type",
  "since",
];

export function issueListing(issues: readonly IssueRecord[], orderBy: OrderBy): Listing<IssueRecord> {
  return byTime(issues, orderBy, { COMMENTS: ({ comments }) => comments.length });
}

type IssuesOf<Value> = (value: Value, context: Context) => readonly IssueRecord[];

/** `allOf` may give pull requests too, which are left out. */
export function issuesField<Value>(allOf: IssuesOf<Value>): Field<Value> {
  return takes(["states", "labels", "filterBy", "orderBy"], (value, context, args: Schema.RepositoryIssuesArgs) => {
    const { filterBy, orderBy, ...filter } = args;
    checkHonoured(filterBy ?? {}, FILTERS, "IssueFilters");
    const kept = allOf(value, context).filter(
      (issue) => !issue.pull && passes(issue, filter) && passes(issue, filterBy ?? {}),
    );
    return issueListing(kept, orderBy);
  });
}

export function pullsField<Value>(allOf: IssuesOf<Value>): Field<Value> {
  return takes(
    ["states", "labels", "headRefName", "baseRefName", "orderBy"],
    (value, context, args: Schema.RepositoryPullRequestsArgs) => {
      const isOn = (wanted: string | null | undefined, { ref }: PullSide): boolean =>
        !wanted || [ref, `refs/heads/${ref}`].includes(wanted);
      const kept = allOf(value, context).filter(
        (issue) =>
          isPull(issue) &&
          isAmong(args.states, stateOf(issue)) &&
          hasAnyLabel(issue, args.labels) &&
          isOn(args.headRefName, issue.pull.head) &&
          isOn(args.baseRefName, issue.pull.base),
      );
      return issueListing(kept, args.orderBy);
    },
  );
}

export function issuesLabelled(label: LabelRecord, { repo }: Context): IssueRecord[] {
  return issuesOf(repo).filter(({ labels }) => labels.includes(label));
}

export function labelListing(context: Context, labels: readonly LabelRecord[], orderBy: OrderBy): Listing<LabelRecord> {
  const sorts: Sorts<LabelRecord> = {
    CREATED_AT: ({ id }) => id,
    NAME: ({ name }) => name.toLowerCase(),
    ISSUE_COUNT: (label) => issuesLabelled(label, context).length,
  };
  return ordered(labels, sorts, orderBy, ({ id }) => id);
}

/** The issues that a pull request will close, or has closed, by naming them in its body. */
export function closedBy({ repo, body, pull }: IssueRecord, context: Context): IssueRecord[] {
  if (pull?.base.ref !== repo.settings.default_branch) return [];
  const named = referencesIn(context.world, repo, body).filter(
    ({ closes, issue }) => closes && context.canSee(issue.repo),
  );
  return [...new Set(named.map(({ issue }) => issue))];
}
