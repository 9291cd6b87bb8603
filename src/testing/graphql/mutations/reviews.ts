import type * as Schema from "@octokit/graphql-schema";
import type { PullIssue, ReviewCommentRecord, ReviewRecord } from "../../areas/issues/state.js";
import { identity } from "../../models/place.js";
import type { OperationName } from "../../operations.js";
import type { Context } from "../../server/context.js";
import type { RepoState } from "../../state/repository.js";
import { byTime, edgeOf } from "../connections.js";
import { resolved } from "../errors.js";
import type { Field, Table } from "../fields.js";
import { subjectOf } from "../nodes.js";
import { resolutionOf } from "../state.js";
import { pullOfReview } from "../types/reviews.js";
import { checkMay, loginsWithIds, make, mutation, send } from "./mutation.js";
import { onPull } from "./pulls.js";

function resolving(isResolved: boolean): Field<unknown> {
  return mutation<Schema.ResolveReviewThreadInput>(["threadId"], (asked, { threadId }) => {
    const [thread, context] = subjectOf<ReviewCommentRecord>(asked, threadId, "PullRequestReviewThread");
    checkMay(context, "pulls.updateReviewComment");
    resolutionOf(thread).by = isResolved ? context.login : undefined;
    return { repo: context.repo, thread };
  });
}

function changeReview(
  asked: Context,
  id: string,
  name: OperationName,
  params: object,
): { repo: RepoState; pullRequestReview: ReviewRecord } {
  const [review, context] = subjectOf<ReviewRecord>(asked, id, "PullRequestReview");
  send(context, name, { ...params, pull_number: pullOfReview(context, review).number, review_id: review.id });
  return { repo: context.repo, pullRequestReview: review };
}

export const reviewMutations: Table<unknown> = {
  requestReviews: onPull<Schema.RequestReviewsInput>(
    ["userIds", "botIds", "union"],
    (context, { number, pull }, input) => {
      const reviewers = loginsWithIds(context, [...(input.userIds ?? []), ...(input.botIds ?? [])]);
      const others = {
        reviewers: pull.reviewers.filter((login) => !reviewers.includes(login)),
        team_reviewers: [...pull.teamReviewers],
      };
      send(context, "pulls.requestReviewers", { pull_number: number, reviewers });
      if (!input.union) send(context, "pulls.removeRequestedReviewers", { pull_number: number, ...others });
    },
  ),

  addPullRequestReview: mutation<Schema.AddPullRequestReviewInput>(
    ["pullRequestId", "event", "body", "commitOID", "comments", "threads"],
    (asked, { pullRequestId, event, body, commitOID, comments, threads }) => {
      const [{ number, repo }, context] = subjectOf<PullIssue>(asked, pullRequestId, "PullRequest");
      const drafts = (threads ?? []).map((thread) => ({
        body: thread?.body,
        path: thread?.path,
        line: thread?.line ?? undefined,
        side: thread?.side ?? undefined,
        ...(thread?.startLine && { start_line: thread.startLine, start_side: thread.startSide }),
      }));
      const params = {
        pull_number: number,
        event,
        body,
        commit_id: commitOID,
        comments: [...(comments ?? []), ...drafts],
      };
      const review = make<ReviewRecord>(context, "pulls.createReview", params);
      return { repo, pullRequestReview: review, reviewEdge: edgeOf(byTime([review]), review) };
    },
  ),

  submitPullRequestReview: mutation<Schema.SubmitPullRequestReviewInput>(
    ["pullRequestReviewId", "pullRequestId", "event", "body"],
    (context, { pullRequestReviewId, pullRequestId, event, body }) => {
      const pendingId = (): string => {
        const [{ pull }] = subjectOf<PullIssue>(context, pullRequestId ?? "", "PullRequest");
        const pending = pull.reviews.find(({ state, login }) => state === "PENDING" && login === context.login);
        return identity("PRR", resolved(pending, "a pending review").id).node_id;
      };
      return changeReview(context, pullRequestReviewId ?? pendingId(), "pulls.submitReview", { event, body });
    },
  ),

  dismissPullRequestReview: mutation<Schema.DismissPullRequestReviewInput>(
    ["pullRequestReviewId", "message"],
    (context, input) =>
      changeReview(context, input.pullRequestReviewId, "pulls.dismissReview", { message: input.message }),
  ),

  addPullRequestReviewThreadReply: mutation<Schema.AddPullRequestReviewThreadReplyInput>(
    ["pullRequestReviewThreadId", "body"],
    (asked, input) => {
      const [first, context] = subjectOf<ReviewCommentRecord>(
        asked,
        input.pullRequestReviewThreadId,
        "PullRequestReviewThread",
      );
      const params = {
        pull_number: pullOfReview(context, first.review).number,
        comment_id: first.id,
        body: input.body,
      };
      return { repo: context.repo, comment: make(context, "pulls.createReplyForReviewComment", params) };
    },
  ),

  resolveReviewThread: resolving(true),
  unresolveReviewThread: resolving(false),
};
