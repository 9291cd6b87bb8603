import type { PullsCreateReviewParams, PullsGetParams, PullsRequestReviewersParams } from "../../../index.js";
import { type Routes, route } from "../../server/context.js";
import { paged } from "../../server/paging.js";
import { checkChoice, created, ok, Refusal, Unsupported } from "../../server/reply.js";
import { remove, sameName } from "../../state/repository.js";
import { commitAt } from "../git/commits.js";
import { pullAt } from "../issues/state.js";
import { listedPullView, reviewView } from "./views.js";

const STATES = { APPROVE: "APPROVED", REQUEST_CHANGES: "CHANGES_REQUESTED", COMMENT: "COMMENTED" } as const;

export const reviews: Routes = {
  "pulls.requestReviewers": route<PullsRequestReviewersParams>(
    ["reviewers"],
    (context, { pull_number, reviewers = [] }) => {
      const issue = pullAt(context, pull_number);
      if (reviewers.some((login) => sameName(login, issue.login))) {
        throw new Refusal(422, "Review cannot be requested from pull request author.");
      }
      const logins = reviewers.map((login) => context.world.account(login, context.now).login);
      issue.pull.reviewers = [...new Set([...issue.pull.reviewers, ...logins])];
      return created(listedPullView(context, issue));
    },
  ),

  "pulls.listRequestedReviewers": route<PullsGetParams>([], (context, { pull_number }) =>
    ok({ users: pullAt(context, pull_number).pull.reviewers.map((login) => context.user(login)), teams: [] }),
  ),

  "pulls.createReview": route<PullsCreateReviewParams>(["event", "body", "commit_id"], (context, params) => {
    const { pull_number, event, body = "" } = params;
    const { pull, login } = pullAt(context, pull_number);
    if (!event) throw new Unsupported('pending reviews, which have no "event"');
    checkChoice("event", event, Object.keys(STATES));
    const fault =
      event !== "COMMENT" && login === context.login
        ? `Can not ${event === "APPROVE" ? "approve" : "request changes on"} your own pull request`
        : event !== "APPROVE" && !body && "You need to leave a comment.";
    if (fault) throw new Refusal(422, "Unprocessable Entity", [{ message: fault }]);
    const commit_id = commitAt(context, params.commit_id ?? pull.head.commit.sha).sha;
    const review = { ...context.made(), state: STATES[event], body, commit_id, submitted_at: context.now };
    pull.reviews.push(review);
    remove(pull.reviewers, context.login);
    return ok(reviewView(context, pullAt(context, pull_number), review));
  }),

  "pulls.listReviews": route<PullsGetParams>([], (context, { pull_number }) =>
    paged(context, pullAt(context, pull_number).pull.reviews, (review) =>
      reviewView(context, pullAt(context, pull_number), review),
    ),
  ),
};
