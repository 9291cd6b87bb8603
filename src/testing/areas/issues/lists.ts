// The lists of issues: a repository's, and the caller's own.

import type { IssuesListForRepoParams } from "../../../index.js";
import { type Context, type Routes, route, type Sent, timeParam } from "../../server/context.js";
import { BY_TIME, type Order, orderOf, type Sorts, sorted } from "../../server/order.js";
import { paged, pagedByCursor } from "../../server/paging.js";
import { remembered } from "../../server/remembered.js";
import { checkChoice, type Reply, Unsupported } from "../../server/reply.js";
import { sameName } from "../../state/repository.js";
import { repoSummary } from "../repos/views.js";
import { accountNamed, ownAccount } from "../users/state.js";
import { mentionsIn } from "./references.js";
import { hasState, type IssueRecord, issuesOf } from "./state.js";
import { issueView } from "./views.js";

export const ISSUE_SORTS: Sorts<IssueRecord> = { ...BY_TIME, comments: ({ comments }) => comments.length };

type Filters = Sent<IssuesListForRepoParams>;

const COMMON = ["state", "labels", "since", "sort", "direction"] as const;

/** GitHub lists no issue for a `since` before this, which is the epoch in California. */
const EARLIEST_SINCE = "1970-01-01T08:00:00Z";

function includesName(names: readonly string[], wanted: string): boolean {
  return names.some((name) => sameName(name, wanted));
}

/** A filter that also takes `*` for any value, and `none`. */
function matches(wanted: unknown, values: readonly (string | number | undefined)[]): boolean {
  if (wanted === undefined || wanted === "") return true;
  const present = values.flatMap((value) => value?.toString() ?? []);
  return wanted === "*" || wanted === "none"
    ? present.length > 0 === (wanted === "*")
    : includesName(present, String(wanted));
}

function filterOf(params: Filters): (issue: IssueRecord) => boolean {
  const { state = "open", creator, mentioned } = params;
  checkChoice("state", state, ["open", "closed", "all"]);
  const since = timeParam("since", params.since);
  const labels = String(params.labels ?? "")
    .split(",")
    .map((name) => name.trim())
    .filter(Boolean);
  // Issue fields have no names here, so a field's id stands in for its slug.
  const fields =
    params.issue_field_values
      ?.toString()
      .split(",")
      .map((pair) => pair.split(":")) ?? [];
  if (fields.some(([id]) => !/^\d+$/.test(id ?? ""))) throw new Unsupported("the slugs of issue fields");
  return (issue) =>
    hasState(issue, state) &&
    (since === undefined || (since >= EARLIEST_SINCE && issue.updated_at >= since)) &&
    labels.every((name) => issue.labels.some((label) => sameName(label.name, name))) &&
    (!creator || sameName(issue.login, creator)) &&
    (!mentioned || includesName(mentionsIn(issue), mentioned)) &&
    matches(params.assignee, issue.assignees) &&
    matches(params.milestone, [issue.milestone?.number]) &&
    matches(params.type, [issue.type]) &&
    fields.every(([id, value]) => matches(value, [issue.fieldValues.get(Number(id))].flat()));
}

function issueOrder({ sort = "created", direction = "desc" }: Filters): Order<IssueRecord> {
  return orderOf(ISSUE_SORTS, sort, direction, ({ id }) => id);
}

function listOwn(
  context: Context,
  params: Filters & { filter?: string | undefined },
  takes: (issue: IssueRecord) => boolean,
): Reply {
  const { login } = ownAccount(context);
  const { filter = "assigned" } = params;
  const tests: Record<string, (issue: IssueRecord) => string[]> = {
    assigned: ({ assignees }) => assignees,
    created: (issue) => [issue.login],
    mentioned: mentionsIn,
    subscribed: (issue) => [
      issue.login,
      ...issue.assignees,
      ...mentionsIn(issue),
      ...issue.comments.map((comment) => comment.login),
    ],
    repos: () => [login],
    all: () => [login],
  };
  checkChoice("filter", filter, Object.keys(tests));
  const all = context.visibleRepos
    .flatMap((repo) => issuesOf(repo))
    .filter(filterOf(params))
    .filter((issue) => takes(issue) && includesName(tests[filter]?.(issue) ?? [], login));
  return paged(context, sorted(all, issueOrder(params)), (issue) => ({
    ...issueView(context, issue),
    repository: repoSummary(context, issue.repo),
  }));
}

type OwnFilters = Filters & { filter?: string; org: string } & Partial<
    Record<"collab" | "orgs" | "owned" | "pulls", boolean>
  >;

export const issueLists: Routes = {
  "issues.listForRepo": route<IssuesListForRepoParams & { after: string }>(
    [...COMMON, "assignee", "creator", "mentioned", "milestone", "type", "issue_field_values", "after"],
    (context, params) => {
      const order = issueOrder(params);
      const all = remembered(context, () => sorted(issuesOf(context.repo).filter(filterOf(params)), order));
      return pagedByCursor(context, all, order, (issue) => issueView(context, issue));
    },
  ),

  "issues.list": route<OwnFilters>([...COMMON, "filter", "collab", "orgs", "owned", "pulls"], (context, params) =>
    listOwn(context, params, ({ repo, pull }) => {
      const kind =
        context.user(repo.owner).type === "Organization"
          ? "orgs"
          : sameName(repo.owner, context.login)
            ? "owned"
            : "collab";
      return params[kind] !== false && !(pull && params.pulls === false);
    }),
  ),

  "issues.listForAuthenticatedUser": route<OwnFilters>([...COMMON, "filter"], (context, params) =>
    listOwn(context, params, () => true),
  ),

  "issues.listForOrg": route<OwnFilters>([...COMMON, "filter", "type"], (context, params) => {
    const { login } = accountNamed(context, params.org);
    return listOwn(context, params, ({ repo }) => sameName(repo.owner, login));
  }),
};
