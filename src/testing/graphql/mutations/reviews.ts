import type * as Schema from "@octokit/graphql-schema";
import type { PullIssue, ReviewCommentRecord, ReviewRecord } from "../../areas/issues/state.js";
import type { TeamRecord } from "../../areas/orgs/state.js";
import { identity } from "../../models/place.js";
import type { OperationName } from "../../operations.js";
import type { Context } from "../../server/context.js";
import type { RepoState } from "../../state/repository.js";
import { sameName } from "../../state/repository.js";
import { byTime, edgeOf } from "../connections.js";
import { resolved } from "../errors.js";
import type { Field, Table } from "../fields.js";
import { subjectOf } from "../nodes.js";
import { checkMay } from "../permissions.js";
import { resolutionOf } from "../state.js";
import { pullOfReview } from "../types/reviews.js";
import { loginsWithIds, make, mutation, send } from "./mutation.js";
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

/** Without `isUnion`, whoever else was asked is asked no longer. */
function requestReviews(
  context: Context,
  { number, pull }: PullIssue,
  logins: string[],
  teams: string[],
  isUnion: unknown,
): void {
  const others = (all: string[], kept: string[]): string[] =>
    all.filter((name) => !kept.some((one) => sameName(one, name)));
  send(context, "pulls.requestReviewers", { pull_number: number, reviewers: logins, team_reviewers: teams });
  if (isUnion) return;
  const unwanted = { reviewers: others(pull.reviewers, logins), team_reviewers: others(pull.teamReviewers, teams) };
  send(context, "pulls.removeRequestedReviewers", { pull_number: number, ...unwanted });
}

function changeComment(
  asked: Context,
  id: string,
  name: OperationName,
  params: object,
): { repo: RepoState; [field: string]: unknown } {
  const [comment, context] = subjectOf<ReviewCommentRecord>(asked, id, "PullRequestReviewComment");
  send(context, name, { ...params, comment_id: comment.id });
  return { repo: context.repo, pullRequestReviewComment: comment, pullRequestReview: comment.review };
}

export const reviewMutations: Table<unknown> = {
  requestReviews: onPull<Schema.RequestReviewsInput>(
    ["userIds", "botIds", "teamIds", "union"],
    (context, issue, input) => {
      const reviewers = loginsWithIds(context, [...(input.userIds ?? []), ...(input.botIds ?? [])]);
      const teams = (input.teamIds ?? []).map((id) => subjectOf<TeamRecord>(context, id, "Team")[0].slug);
      requestReviews(context, issue, reviewers, teams, input.union);
    },
  ),

  requestReviewsByLogin: onPull<Schema.RequestReviewsByLoginInput>(
    ["userLogins", "botLogins", "teamSlugs", "union"],
    (context, issue, input) => {
      const teams = (input.teamSlugs ?? []).map((slug) => slug.replace(/.*\//, ""));
      requestReviews(context, issue, [...(input.userLogins ?? []), ...(input.botLogins ?? [])], teams, input.union);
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

  updatePullRequestReview: mutation<Schema.UpdatePullRequestReviewInput>(
    ["pullRequestReviewId", "body"],
    (context, input) => changeReview(context, input.pullRequestReviewId, "pulls.updateReview", { body: input.body }),
  ),

  deletePullRequestReview: mutation<Schema.DeletePullRequestReviewInput>(["pullRequestReviewId"], (context, input) =>
    changeReview(context, input.pullRequestReviewId, "pulls.deletePendingReview", {}),
  ),

  updatePullRequestReviewComment: mutation<Schema.UpdatePullRequestReviewCommentInput>(
    ["pullRequestReviewCommentId", "body"],
    (context, input) =>
      changeComment(context, input.pullRequestReviewCommentId, "pulls.updateReviewComment", { body: input.body }),
  ),

  deletePullRequestReviewComment: mutation<Schema.DeletePullRequestReviewCommentInput>(["id"], (context, { id }) =>
    changeComment(context, id, "pulls.deleteReviewComment", {}),
  ),

  resolveReviewThread: resolving(true),
  unresolveReviewThread: resolving(false),
};
