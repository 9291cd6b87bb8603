import type * as Schema from "@octokit/graphql-schema";
import type { ReviewComment } from "../../../index.js";
import { type PullIssue, pullsOf, type ReviewCommentRecord, type ReviewRecord } from "../../areas/issues/state.js";
import { isShown } from "../../areas/pulls/reviewing.js";
import { reviewCommentView, reviewView } from "../../areas/pulls/views.js";
import { identity } from "../../models/place.js";
import type { Context, NodeFinder } from "../../server/context.js";
import { inRepos } from "../../server/nodes.js";
import { found } from "../../server/reply.js";
import { sameName } from "../../state/repository.js";
import { byTime } from "../connections.js";
import { addressFields, isAmong, madeFields, member, type Table, takes } from "../fields.js";
import { requirementsOf } from "../merge-state.js";
import { resolutionOf } from "../state.js";
import { minimizableFields, writtenFields } from "./comments.js";
import { teamNamed } from "./teams.js";

export function pullOfReview({ repo }: Context, review: ReviewRecord): PullIssue {
  return found(pullsOf(repo).find(({ pull }) => pull.reviews.includes(review)));
}

/** Each reviewer's last review among those in these states. */
function lastReviews({ pull }: PullIssue, states: string[]): ReviewRecord[] {
  const given = pull.reviews.filter(({ state }) => states.includes(state));
  return [...new Map(given.map((review) => [review.login, review])).values()];
}

function verdictsOn(issue: PullIssue): ReviewRecord[] {
  return lastReviews(issue, ["APPROVED", "CHANGES_REQUESTED", "DISMISSED"]).filter(
    ({ state }) => state !== "DISMISSED",
  );
}

function shownComments({ pull }: PullIssue, context: Context): ReviewCommentRecord[] {
  return pull.comments.filter(({ review }) => isShown(context, review));
}

export const pullReviewFields: Table<PullIssue> = {
  reviews: takes(["author", "states"], ({ pull }, context, { author, states }: Schema.PullRequestReviewsArgs) =>
    byTime(
      pull.reviews.filter(
        (review) =>
          isShown(context, review) && isAmong(states, review.state) && sameName(review.login, author ?? review.login),
      ),
    ),
  ),
  latestReviews: (issue) =>
    lastReviews(issue, ["APPROVED", "CHANGES_REQUESTED", "DISMISSED", "COMMENTED"]).filter(
      ({ login }) => login !== issue.login && !issue.pull.reviewers.includes(login),
    ),
  latestOpinionatedReviews: verdictsOn,
  viewerLatestReview: ({ pull }, { caller }) => pull.reviews.findLast(({ login }) => login === caller),
  reviewDecision: (issue, context) => {
    const states = verdictsOn(issue).map(({ state }) => state);
    const needed = requirementsOf(context, issue.pull.base.ref).approvals;
    if (states.includes("CHANGES_REQUESTED")) return "CHANGES_REQUESTED";
    return states.length < needed ? "REVIEW_REQUIRED" : states.length > 0 ? "APPROVED" : null;
  },
  reviewRequests: (issue, context) =>
    [...issue.pull.reviewers, ...issue.pull.teamReviewers.map((slug) => teamNamed(context, slug))].map(
      (requestedReviewer) => ({ requestedReviewer, pullRequest: issue, asCodeOwner: false }),
    ),
  reviewThreads: (issue, context) =>
    byTime(shownComments(issue, context).filter(({ in_reply_to_id }) => in_reply_to_id === undefined)),
};

/** A thread is known by its first comment. */
export const threadNode: NodeFinder = inRepos("PullRequestReviewThread", (repo) =>
  pullsOf(repo).flatMap(({ pull }) => pull.comments.filter(({ in_reply_to_id }) => in_reply_to_id === undefined)),
);

function viewOf(comment: ReviewCommentRecord, context: Context): Partial<ReviewComment> {
  return reviewCommentView(context, pullOfReview(context, comment.review), comment);
}

const isOutdated = (comment: ReviewCommentRecord, context: Context): boolean =>
  viewOf(comment, context).line === undefined;

const anchorFields: Table<ReviewCommentRecord> = {
  pullRequest: ({ review }, context) => pullOfReview(context, review),
  repository: (_, { repo }) => repo,
  path: ({ anchor }) => anchor.path,
  line: (comment, context) => viewOf(comment, context).line,
  startLine: (comment, context) => viewOf(comment, context).start_line,
  originalLine: ({ anchor }) => anchor.line,
  originalStartLine: ({ anchor }) => anchor.start_line,
  subjectType: ({ anchor }) => member(anchor.subject_type),
};

export const reviewTypes = {
  PullRequestReview: {
    ...madeFields<ReviewRecord>("PRR"),
    ...addressFields<ReviewRecord>(
      (review, context) => reviewView(context, pullOfReview(context, review), review).html_url,
    ),
    ...writtenFields,
    ...minimizableFields,
    state: ({ state }) => state,
    submittedAt: ({ submitted_at }) => submitted_at,
    commit: ({ commit_id }, { repo }) => repo.git.find("commit", commit_id),
    pullRequest: (review, context) => pullOfReview(context, review),
    comments: (review, context) =>
      byTime(pullOfReview(context, review).pull.comments.filter((comment) => comment.review === review)),
  } satisfies Table<ReviewRecord>,

  PullRequestReviewComment: {
    ...madeFields<ReviewCommentRecord>("PRRC"),
    ...addressFields<ReviewCommentRecord>((comment, context) => String(viewOf(comment, context).html_url)),
    ...writtenFields,
    ...minimizableFields,
    ...anchorFields,
    state: ({ review }) => (review.state === "PENDING" ? "PENDING" : "SUBMITTED"),
    outdated: isOutdated,
    diffHunk: ({ anchor }) => anchor.diff_hunk,
    position: (comment, context) => (isOutdated(comment, context) ? null : comment.anchor.position),
    originalPosition: ({ anchor }) => anchor.position,
    commit: (comment, context) => context.repo.resolve(viewOf(comment, context).commit_id),
    originalCommit: ({ anchor }, { repo }) => repo.git.find("commit", anchor.commit_id),
    pullRequestReview: ({ review }) => review,
    replyTo: ({ review, in_reply_to_id }, context) =>
      pullOfReview(context, review).pull.comments.find(({ id }) => id === in_reply_to_id),
  } satisfies Table<ReviewCommentRecord>,

  PullRequestReviewThread: {
    ...anchorFields,
    id: ({ id }) => identity("PRRT", id).node_id,
    isOutdated,
    isResolved: (first) => resolutionOf(first).by !== undefined,
    isCollapsed: (first) => resolutionOf(first).by !== undefined,
    resolvedBy: (first) => resolutionOf(first).by,
    diffSide: ({ anchor }) => anchor.side,
    startDiffSide: ({ anchor }) => anchor.start_side,
    comments: (first, context) =>
      byTime(
        shownComments(pullOfReview(context, first.review), context).filter(
          ({ id, in_reply_to_id = id }) => in_reply_to_id === first.id,
        ),
      ),
  } satisfies Table<ReviewCommentRecord>,
};
