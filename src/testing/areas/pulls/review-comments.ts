import type {
  PullsCreateReplyForReviewCommentParams,
  PullsCreateReviewCommentParams,
  PullsGetReviewCommentParams,
  PullsListReviewCommentsForRepoParams,
  PullsListReviewCommentsParams,
  PullsUpdateReviewCommentParams,
} from "../../../index.js";
import { type Context, type Routes, route } from "../../server/context.js";
import { paged } from "../../server/paging.js";
import { remembered } from "../../server/remembered.js";
import { created, found, invalidRequest, NO_CONTENT, ok, Refusal, type Reply } from "../../server/reply.js";
import { remove } from "../../state/repository.js";
import { commitAt } from "../git/commits.js";
import { checkCommentBody } from "../issues/changes.js";
import { selectComments } from "../issues/comments.js";
import { type PullIssue, pullAt, pullsOf, type ReviewCommentRecord } from "../issues/state.js";
import { anchorOf } from "./anchors.js";
import { announceReviewComment, type CommentDraft, isShown, startReview, submitReview } from "./reviewing.js";
import { reviewCommentView } from "./views.js";
export function reviewCommentAt(context: Context, id: number): [PullIssue, ReviewCommentRecord] {
  for (const issue of pullsOf(context.repo)) {
    const comment = issue.pull.comments.find((other) => other.id === id && isShown(context, other.review));
    if (comment) return [issue, comment];
  }
  throw new Refusal(404, "Not Found");
}

function list(context: Context, issues: readonly PullIssue[], params: Parameters<typeof selectComments>[1]): Reply {
  const all = remembered(context, () => {
    const comments = issues.flatMap((issue) => issue.pull.comments.map((comment) => ({ ...comment, issue })));
    const submitted = comments.filter(({ review }) => review.state !== "PENDING").sort((a, b) => a.id - b.id);
    return selectComments(submitted, params);
  });
  return paged(context, all, ({ issue, ...comment }) => reviewCommentView(context, issue, comment));
}

/** A comment on its own is a review with nothing else in it. */
function add(context: Context, issue: PullIssue, draft: CommentDraft): Reply {
  checkCommentBody("PullRequestReviewComment", draft.body);
  submitReview(context, issue, startReview(context, issue, draft.anchor.commit_id, "", [draft]), "COMMENTED");
  return created(reviewCommentView(context, issue, issue.pull.comments.at(-1) as ReviewCommentRecord));
}

function reply(context: Context, issue: PullIssue, id: number, body: string): Reply {
  const first = found(
    issue.pull.comments.find((comment) => comment.id === id),
    "Parent comment not found",
  );
  return add(context, issue, { body, anchor: first.anchor, in_reply_to_id: first.in_reply_to_id ?? id });
}

const ORDER = ["sort", "direction", "since"] as const;

export const reviewComments: Routes = {
  "pulls.listReviewComments": route<PullsListReviewCommentsParams>(ORDER, (context, params) =>
    list(context, [pullAt(context, params.pull_number)], params),
  ),

  "pulls.listReviewCommentsForRepo": route<PullsListReviewCommentsForRepoParams>(ORDER, (context, params) =>
    list(context, pullsOf(context.repo), params),
  ),

  "pulls.getReviewComment": route<PullsGetReviewCommentParams>([], (context, { comment_id }) =>
    ok(reviewCommentView(context, ...reviewCommentAt(context, comment_id))),
  ),

  "pulls.createReviewComment": {
    ...route<PullsCreateReviewCommentParams>(
      [
        "body",
        "commit_id",
        "path",
        "position",
        "side",
        "line",
        "start_line",
        "start_side",
        "in_reply_to",
        "subject_type",
      ],
      (context, params) => {
        const { body, in_reply_to, commit_id } = params;
        const issue = pullAt(context, params.pull_number);
        if (in_reply_to !== undefined) return reply(context, issue, in_reply_to, body);
        if (commit_id === undefined) throw invalidRequest(`"commit_id" wasn't supplied.`);
        return add(context, issue, {
          body,
          anchor: anchorOf(issue, commitAt(context, commit_id), params),
          in_reply_to_id: undefined,
        });
      },
    ),
    optional: ["commit_id", "path"],
  },

  "pulls.createReplyForReviewComment": route<PullsCreateReplyForReviewCommentParams>(["body"], (context, params) =>
    reply(context, pullAt(context, params.pull_number), params.comment_id, params.body),
  ),

  "pulls.updateReviewComment": route<PullsUpdateReviewCommentParams>(["body"], (context, { comment_id, body }) => {
    const [issue, comment] = reviewCommentAt(context, comment_id);
    checkCommentBody("PullRequestReviewComment", body);
    const changes = { body: { from: comment.body } };
    Object.assign(comment, { body, updated_at: context.now });
    announceReviewComment(context, issue, comment, "edited", changes);
    return ok(reviewCommentView(context, issue, comment));
  }),

  "pulls.deleteReviewComment": route<PullsGetReviewCommentParams>([], (context, { comment_id }) => {
    const [issue, comment] = reviewCommentAt(context, comment_id);
    const { pull } = issue;
    remove(pull.comments, comment);
    const { review } = comment;
    const isEmpty =
      review.state === "COMMENTED" && !review.body && !pull.comments.some((other) => other.review === review);
    if (isEmpty) remove(pull.reviews, review);
    announceReviewComment(context, issue, comment, "deleted");
    return NO_CONTENT;
  }),
};
