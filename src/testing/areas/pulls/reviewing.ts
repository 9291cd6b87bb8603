// What reviews and their comments share. Every review comment belongs to a review.

import type { Context } from "../../server/context.js";
import { remove } from "../../state/repository.js";
import { emit } from "../events.js";
import type { PullIssue, ReviewCommentRecord, ReviewRecord } from "../issues/state.js";
import { listedPullView, reviewCommentView, reviewView } from "./views.js";

export type CommentDraft = Pick<ReviewCommentRecord, "body" | "anchor" | "in_reply_to_id">;

/** A pending review is its author's secret. */
export function isShown({ caller }: Context, { state, login }: ReviewRecord): boolean {
  return state !== "PENDING" || login === caller;
}

export function startReview(
  context: Context,
  { pull }: PullIssue,
  commit_id: string,
  body: string,
  drafts: readonly CommentDraft[],
): ReviewRecord {
  const review: ReviewRecord = { ...context.made(), state: "PENDING", body, commit_id, submitted_at: undefined };
  pull.reviews.push(review);
  pull.comments.push(...drafts.map((draft) => ({ ...context.made(), ...draft, review })));
  return review;
}

export function submitReview(
  context: Context,
  issue: PullIssue,
  review: ReviewRecord,
  state: ReviewRecord["state"],
): void {
  Object.assign(review, { state, submitted_at: context.now });
  remove(issue.pull.reviewers, context.login);
  issue.updated_at = context.now;
  emitReview(context, issue, review, "submitted");
  for (const comment of issue.pull.comments) {
    if (comment.review !== review) continue;
    comment.updated_at = context.now;
    announceReviewComment(context, issue, comment, "created");
  }
}

export function emitReview(
  context: Context,
  issue: PullIssue,
  review: ReviewRecord,
  action: string,
  changes?: object,
): void {
  emit(context, "pull_request_review", action, () => ({
    changes,
    review: { ...reviewView(context, issue, review), state: review.state.toLowerCase(), body: review.body || null },
    pull_request: listedPullView(context, issue),
  }));
}

/** Updates the pull request and sends the event, unless the comment's review is still pending. */
export function announceReviewComment(
  context: Context,
  issue: PullIssue,
  comment: ReviewCommentRecord,
  action: string,
  changes?: object,
): void {
  if (comment.review.state === "PENDING") return;
  issue.updated_at = context.now;
  emit(context, "pull_request_review_comment", action, () => ({
    changes,
    comment: reviewCommentView(context, issue, comment),
    pull_request: listedPullView(context, issue),
  }));
}
