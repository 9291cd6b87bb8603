import type { PullsGetParams, PullsRequestReviewersParams } from "../../../index.js";
import { type Context, type Route, type Routes, route } from "../../server/context.js";
import { created, ok, Refusal } from "../../server/reply.js";
import { remove, sameName } from "../../state/repository.js";
import { emitIssueEvent } from "../issues/changes.js";
import { type IssueEventRecord, type PullIssue, pullAt, recordEvent } from "../issues/state.js";
import { listedPullView, requestedTeamView } from "./views.js";

type Asked = Pick<PullsRequestReviewersParams, "reviewers" | "team_reviewers">;

/** Asks these users and teams for a review, or with `isWanted` false takes that back. */
function setReviewers(context: Context, issue: PullIssue, asked: Asked, isWanted: boolean): void {
  const { reviewers = [], team_reviewers = [] } = asked;
  if (isWanted && reviewers.some((login) => sameName(login, issue.login))) {
    throw new Refusal(422, "Review cannot be requested from pull request author.");
  }
  const action = isWanted ? "review_requested" : "review_request_removed";
  const change = (list: string[], name: string, details: Partial<IssueEventRecord>, fields: () => object): void => {
    if (list.includes(name) === isWanted) return;
    if (isWanted) list.push(name);
    else remove(list, name);
    recordEvent(context, issue, action, details);
    emitIssueEvent(context, issue, action, fields);
  };
  for (const given of reviewers) {
    const { login } = context.world.account(given, context.now);
    change(issue.pull.reviewers, login, { requested_reviewer: login }, () => ({
      requested_reviewer: context.user(login),
    }));
  }
  for (const given of team_reviewers) {
    const slug = given.toLowerCase().replace(/^.*\//, "");
    change(issue.pull.teamReviewers, slug, { requested_team: slug }, () => ({
      requested_team: requestedTeamView(context, slug),
    }));
  }
}

function changing(isWanted: boolean): Route {
  const base = route<PullsRequestReviewersParams>(["reviewers", "team_reviewers"], (context, params) => {
    const issue = pullAt(context, params.pull_number);
    setReviewers(context, issue, params, isWanted);
    return (isWanted ? created : ok)(listedPullView(context, issue));
  });
  return { ...base, optional: ["reviewers"] };
}

export const reviewers: Routes = {
  "pulls.requestReviewers": changing(true),
  "pulls.removeRequestedReviewers": changing(false),

  "pulls.listRequestedReviewers": route<PullsGetParams>([], (context, { pull_number }) => {
    const { pull } = pullAt(context, pull_number);
    return ok({
      users: pull.reviewers.map((login) => context.user(login)),
      teams: pull.teamReviewers.map((slug) => requestedTeamView(context, slug)),
    });
  }),
};
