import type {
  PullsCreateReviewParams,
  PullsDismissReviewParams,
  PullsGetParams,
  PullsGetReviewParams,
  PullsSubmitReviewParams,
  PullsUpdateReviewParams,
} from "../../../index.js";
import { type Context, type Routes, route, type Sent } from "../../server/context.js";
import { paged } from "../../server/paging.js";
import { checkChoice, checkTexts, found, ok, Refusal } from "../../server/reply.js";
import { remove } from "../../state/repository.js";
import { commitAt } from "../git/commits.js";
import { checkCommentBody } from "../issues/changes.js";
import { type PullIssue, pullAt, type ReviewCommentRecord, type ReviewRecord, recordEvent } from "../issues/state.js";
import { anchorOf } from "./anchors.js";
import { emitReview, isShown, startReview, submitReview } from "./reviewing.js";
import { reviewCommentView, reviewView } from "./views.js";

const STATES = { APPROVE: "APPROVED", REQUEST_CHANGES: "CHANGES_REQUESTED", COMMENT: "COMMENTED" } as const;

type Verdict = keyof typeof STATES;

/** For reviews, GitHub gives each error as a bare string. */
function unprocessable(message: string): Refusal {
  return new Refusal(422, "Unprocessable Entity", [message]);
}

function reviewAt(context: Context, params: Sent<PullsGetReviewParams>): [PullIssue, ReviewRecord] {
  const issue = pullAt(context, params.pull_number);
  return [
    issue,
    found(issue.pull.reviews.find((review) => review.id === params.review_id && isShown(context, review))),
  ];
}

function commentsIn({ pull }: PullIssue, review: ReviewRecord): ReviewCommentRecord[] {
  return pull.comments.filter((comment) => comment.review === review);
}

function checkVerdict(context: Context, issue: PullIssue, event: Verdict, hasWords: boolean): void {
  checkChoice("event", event, Object.keys(STATES));
  if (event !== "COMMENT" && issue.login === context.login) {
    throw unprocessable(`Can not ${event === "APPROVE" ? "approve" : "request changes on"} your own pull request`);
  }
  if (event !== "APPROVE" && !hasWords) throw unprocessable("You need to leave a comment.");
}

/** Without an `event`, the review stays pending. */
export function createReview(
  context: Context,
  issue: PullIssue,
  params: Omit<Sent<PullsCreateReviewParams>, "pull_number">,
): ReviewRecord {
  const { event, body = "", comments = [] } = params;
  if (event) checkVerdict(context, issue, event, body !== "" || comments.length > 0);
  if (issue.pull.reviews.some(({ state, login }) => state === "PENDING" && login === context.login)) {
    throw unprocessable("User can only have one pending review per pull request");
  }
  const commit = commitAt(context, params.commit_id ?? issue.pull.head.commit.sha);
  const drafts = comments.map((comment) => {
    checkTexts(comment, ["body", "path"]);
    checkCommentBody("PullRequestReviewComment", comment.body ?? "");
    return { body: comment.body, anchor: anchorOf(issue, commit, comment), in_reply_to_id: undefined };
  });
  const review = startReview(context, issue, commit.sha, body, drafts);
  if (event) submitReview(context, issue, review, STATES[event]);
  return review;
}

export const reviews: Routes = {
  "pulls.listReviews": route<PullsGetParams>([], (context, { pull_number }) => {
    const issue = pullAt(context, pull_number);
    const shown = issue.pull.reviews.filter((review) => isShown(context, review));
    return paged(context, shown, (review) => reviewView(context, issue, review));
  }),

  "pulls.getReview": route<PullsGetReviewParams>([], (context, params) =>
    ok(reviewView(context, ...reviewAt(context, params))),
  ),

  "pulls.createReview": route<PullsCreateReviewParams>(
    ["event", "body", "commit_id", "comments"],
    (context, params) => {
      const issue = pullAt(context, params.pull_number);
      return ok(reviewView(context, issue, createReview(context, issue, params)));
    },
  ),

  "pulls.submitReview": route<PullsSubmitReviewParams>(["event", "body"], (context, params) => {
    const [issue, review] = reviewAt(context, params);
    const { event, body = review.body } = params;
    if (review.state !== "PENDING") throw unprocessable("Can not submit a non-pending review");
    checkVerdict(context, issue, event, body !== "" || commentsIn(issue, review).length > 0);
    submitReview(context, issue, Object.assign(review, { body }), STATES[event]);
    return ok(reviewView(context, issue, review));
  }),

  "pulls.updateReview": route<PullsUpdateReviewParams>(["body"], (context, params) => {
    const [issue, review] = reviewAt(context, params);
    const changes = { body: { from: review.body } };
    review.body = params.body;
    if (review.state !== "PENDING") emitReview(context, issue, review, "edited", changes);
    return ok(reviewView(context, issue, review));
  }),

  "pulls.deletePendingReview": route<PullsGetReviewParams>([], (context, params) => {
    const [issue, review] = reviewAt(context, params);
    if (review.state !== "PENDING") throw unprocessable("Can not delete a non-pending pull request review");
    remove(issue.pull.reviews, review);
    for (const comment of commentsIn(issue, review)) remove(issue.pull.comments, comment);
    return ok(reviewView(context, issue, review));
  }),

  "pulls.dismissReview": route<PullsDismissReviewParams>(["message", "event"], (context, params) => {
    const [issue, review] = reviewAt(context, params);
    checkChoice("event", params.event, ["DISMISS"]);
    const state = review.state.toLowerCase();
    if (!["approved", "changes_requested"].includes(state))
      throw unprocessable(`Can not dismiss a ${state} pull request review`);
    review.state = "DISMISSED";
    recordEvent(context, issue, "review_dismissed", {
      dismissed_review: { state, review_id: review.id, dismissal_message: params.message },
    });
    emitReview(context, issue, review, "dismissed");
    return ok(reviewView(context, issue, review));
  }),

  "pulls.listCommentsForReview": route<PullsGetReviewParams>([], (context, params) => {
    const [issue, review] = reviewAt(context, params);
    return paged(context, commentsIn(issue, review), (comment) => reviewCommentView(context, issue, comment));
  }),
};
