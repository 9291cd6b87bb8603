import type {
  IssuesCreateCommentParams,
  IssuesGetCommentParams,
  IssuesListCommentsForRepoParams,
  IssuesListCommentsParams,
  IssuesUpdateCommentParams,
} from "../../index.js";
import { type Context, type Routes, route, timeParam } from "../server/context.js";
import { paged } from "../server/paging.js";
import { checkLength, created, found, NO_CONTENT, ok, type Reply, validationFailed } from "../server/reply.js";
import { type CommentRecord, type IssueRecord, remove } from "../state/repository.js";
import { commentView } from "../views/issues.js";
import { issueAt, LONGEST_BODY } from "./issues.js";
import { orderOf, type Sorts, sorted } from "./order.js";

interface Placed {
  issue: IssueRecord;
  comment: CommentRecord;
}

const SORTS: Sorts<Placed> = {
  created: ({ comment }) => comment.created_at,
  updated: ({ comment }) => comment.updated_at,
};

function commentsOn(issues: readonly IssueRecord[]): Placed[] {
  return issues.flatMap((issue) => issue.comments.map((comment) => ({ issue, comment })));
}

function commentAt({ repo }: Context, id: number): Placed {
  return found(commentsOn(repo.issues).find(({ comment }) => comment.id === id));
}

function list(context: Context, all: Placed[], since: Date | string | undefined): Reply {
  const from = timeParam("since", since) ?? "";
  const recent = all.filter(({ comment }) => comment.updated_at >= from);
  return paged(context, recent, ({ issue, comment }) => commentView(context, issue, comment));
}

function checkBody(body: string): void {
  if (body.trim() === "") throw validationFailed("IssueComment", "data", "unprocessable", "Body cannot be blank");
  checkLength("IssueComment", "body", body, LONGEST_BODY);
}

export const comments: Routes = {
  "issues.listComments": route<IssuesListCommentsParams>(["since"], (context, { issue_number, since }) =>
    list(context, commentsOn([issueAt(context, issue_number)]), since),
  ),

  "issues.listCommentsForRepo": route<IssuesListCommentsForRepoParams>(
    ["since", "sort", "direction"],
    (context, { since, sort, direction = "asc" }) => {
      // Without `sort`, GitHub ignores `direction`.
      const order = orderOf(SORTS, sort ?? "created", sort ? direction : "asc", ({ comment }) => comment.id);
      return list(context, sorted(commentsOn(context.repo.issues), order), since);
    },
  ),

  "issues.getComment": route<IssuesGetCommentParams>([], (context, { comment_id }) => {
    const { issue, comment } = commentAt(context, comment_id);
    return ok(commentView(context, issue, comment));
  }),

  "issues.createComment": route<IssuesCreateCommentParams>(["body"], (context, { issue_number, body }) => {
    const issue = issueAt(context, issue_number);
    checkBody(body);
    const comment = { ...context.made(), body };
    issue.comments.push(comment);
    issue.updated_at = context.now;
    return created(commentView(context, issue, comment));
  }),

  "issues.updateComment": route<IssuesUpdateCommentParams>(["body"], (context, { comment_id, body }) => {
    const { issue, comment } = commentAt(context, comment_id);
    checkBody(body);
    return ok(commentView(context, issue, Object.assign(comment, { body, updated_at: context.now })));
  }),

  "issues.deleteComment": route<IssuesGetCommentParams>([], (context, { comment_id }) => {
    const { issue, comment } = commentAt(context, comment_id);
    remove(issue.comments, comment);
    return NO_CONTENT;
  }),
};
