import type {
  IssuesCreateCommentParams,
  IssuesGetCommentParams,
  IssuesListCommentsForRepoParams,
  IssuesListCommentsParams,
  IssuesUpdateCommentParams,
} from "../../../index.js";
import { type Context, type Routes, route, timeParam } from "../../server/context.js";
import { BY_TIME, orderOf, sorted } from "../../server/order.js";
import { paged } from "../../server/paging.js";
import { remembered } from "../../server/remembered.js";
import { created, found, NO_CONTENT, ok } from "../../server/reply.js";
import type { Made } from "../../state/repository.js";
import { addComment, deleteComment, updateComment } from "./changes.js";
import { type CommentRecord, commentsOf, issueAt } from "./state.js";
import { commentView } from "./views.js";
export function commentAt({ repo }: Context, id: number): CommentRecord {
  return found(commentsOf(repo).get(id));
}

/** Filters and sorts comments of any kind. Without `sort`, GitHub ignores `direction`. */
export function selectComments<Comment extends Made>(
  all: Iterable<Comment>,
  {
    since,
    sort,
    direction = "asc",
  }: { since?: Date | string | undefined; sort?: string | undefined; direction?: string | undefined },
): Comment[] {
  const from = timeParam("since", since) ?? "";
  const order = orderOf<Comment>(
    BY_TIME,
    sort?.replace(/_at$/, "") ?? "created",
    sort ? direction : "asc",
    ({ id }) => id,
  );
  const recent = [...all].filter(({ updated_at }) => updated_at >= from);
  return sort ? sorted(recent, order) : recent;
}

export const comments: Routes = {
  "issues.listComments": route<IssuesListCommentsParams>(["since"], (context, params) =>
    paged(context, selectComments(issueAt(context, params.issue_number).comments, params), (comment) =>
      commentView(context, comment),
    ),
  ),

  "issues.listCommentsForRepo": route<IssuesListCommentsForRepoParams>(
    ["since", "sort", "direction"],
    (context, params) => {
      const all = remembered(context, () => selectComments(commentsOf(context.repo).values(), params));
      return paged(context, all, (comment) => commentView(context, comment));
    },
  ),

  "issues.getComment": route<IssuesGetCommentParams>([], (context, { comment_id }) =>
    ok(commentView(context, commentAt(context, comment_id))),
  ),

  "issues.createComment": route<IssuesCreateCommentParams>(["body"], (context, { issue_number, body }) =>
    created(commentView(context, addComment(context, issueAt(context, issue_number), body))),
  ),

  "issues.updateComment": route<IssuesUpdateCommentParams>(["body"], (context, { comment_id, body }) => {
    const comment = commentAt(context, comment_id);
    updateComment(context, comment, body);
    return ok(commentView(context, comment));
  }),

  "issues.deleteComment": route<IssuesGetCommentParams>([], (context, { comment_id }) => {
    deleteComment(context, commentAt(context, comment_id));
    return NO_CONTENT;
  }),
};
