import type * as Schema from "@octokit/graphql-schema";
import type { CommentRecord, IssueRecord } from "../../areas/issues/state.js";
import { reactionsOf } from "../../areas/reactions/state.js";
import type { Context } from "../../server/context.js";
import { remove } from "../../state/repository.js";
import { byTime, edgeOf } from "../connections.js";
import { type Field, type Table, Typed } from "../fields.js";
import { subjectOf, typedNode } from "../nodes.js";
import { checkMay } from "../permissions.js";
import { minimizingOf } from "../state.js";
import { REACTION_NAMES, reactionGroupsOf } from "../types/comments.js";
import { make, mutation, send } from "./mutation.js";

function minimize(asked: Context, id: string, reason: string | undefined): Typed {
  const [comment, context, node] = subjectOf<object>(
    asked,
    id,
    "IssueComment",
    "CommitComment",
    "PullRequestReview",
    "PullRequestReviewComment",
  );
  checkMay(context, node.type === "IssueComment" ? "issues.updateComment" : "pulls.updateReviewComment");
  minimizingOf(comment).reason = reason;
  return typedNode(node);
}

function reacting(isWanted: boolean): Field<unknown> {
  return mutation<Schema.AddReactionInput>(["subjectId", "content"], (asked, input) => {
    const types = [
      "Issue",
      "PullRequest",
      "IssueComment",
      "CommitComment",
      "PullRequestReview",
      "PullRequestReviewComment",
      "Release",
    ];
    const [subject, context, node] = subjectOf<object>(asked, input.subjectId, ...types);
    checkMay(context, node.type === "Release" ? "reactions.createForRelease" : "reactions.createForIssue");
    const content = REACTION_NAMES[input.content] as string;
    const all = reactionsOf(subject);
    const earlier = all.find((other) => other.login === context.login && other.content === content);
    const reaction = earlier ?? (isWanted ? { ...context.made(), content } : undefined);
    if (reaction && !earlier) all.push(reaction);
    if (earlier && !isWanted) remove(all, earlier);
    return { reaction, subject: typedNode(node), reactionGroups: reactionGroupsOf(subject, context) };
  });
}

export const commentMutations: Table<unknown> = {
  addComment: mutation<Schema.AddCommentInput>(["subjectId", "body"], (asked, { subjectId, body }) => {
    const [subject, context] = subjectOf<IssueRecord>(asked, subjectId, "Issue", "PullRequest");
    const comment = make<CommentRecord>(context, "issues.createComment", { issue_number: subject.number, body });
    const commentEdge = edgeOf(byTime([comment]), comment);
    return {
      repo: subject.repo,
      subject,
      commentEdge,
      timelineEdge: { ...commentEdge, node: new Typed("IssueComment", comment) },
    };
  }),

  updateIssueComment: mutation<Schema.UpdateIssueCommentInput>(["id", "body"], (asked, { id, body }) => {
    const [issueComment, context] = subjectOf<CommentRecord>(asked, id, "IssueComment");
    send(context, "issues.updateComment", { comment_id: issueComment.id, body });
    return { repo: context.repo, issueComment };
  }),

  deleteIssueComment: mutation<Schema.DeleteIssueCommentInput>(["id"], (asked, { id }) => {
    const [comment, context] = subjectOf<CommentRecord>(asked, id, "IssueComment");
    send(context, "issues.deleteComment", { comment_id: comment.id });
    return {};
  }),

  minimizeComment: mutation<Schema.MinimizeCommentInput>(["subjectId", "classifier"], (context, input) => ({
    minimizedComment: minimize(context, input.subjectId, input.classifier.toLowerCase().replace("_", "-")),
  })),

  unminimizeComment: mutation<Schema.UnminimizeCommentInput>(["subjectId"], (context, { subjectId }) => ({
    unminimizedComment: minimize(context, subjectId, undefined),
  })),

  addReaction: reacting(true),
  removeReaction: reacting(false),
};
