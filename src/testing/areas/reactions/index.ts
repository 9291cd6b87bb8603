import { identity } from "../../models/place.js";
import type { Area } from "../../server/area.js";
import { type Context, type Routes, route } from "../../server/context.js";
import { paged } from "../../server/paging.js";
import type { Params } from "../../server/params.js";
import { checkChoice, created, found, NO_CONTENT, ok } from "../../server/reply.js";
import { remove } from "../../state/repository.js";
import { storedCommitComments } from "../git/comments.js";
import { commentAt } from "../issues/comments.js";
import { issueAt } from "../issues/state.js";
import { reviewCommentAt } from "../pulls/review-comments.js";
import { releaseAt } from "../releases/releases.js";
import { REACTIONS, type ReactionRecord, reactionsOf } from "./state.js";

/** The routes for the reactions to one kind of thing. `subjectAt` finds its record. */
function routesFor(kind: string, subjectAt: (context: Context, params: Params) => object, deleteName = kind): Routes {
  const view = (context: Context, { id, login, content, created_at }: ReactionRecord): object => ({
    ...identity("REA", id),
    user: context.user(login),
    content,
    created_at,
  });
  // A release takes no negative reaction.
  const allowed = REACTIONS.filter((name) => kind !== "Release" || !["-1", "confused"].includes(name));
  return {
    [`reactions.listFor${kind}`]: route<Params>(["content"], (context, params) => {
      const all = reactionsOf(subjectAt(context, params));
      checkChoice("content", params.content, allowed);
      return paged(
        context,
        all.filter(({ content }) => content === (params.content ?? content)),
        (one) => view(context, one),
      );
    }),

    [`reactions.createFor${kind}`]: route<Params>(["content"], (context, params) => {
      const all = reactionsOf(subjectAt(context, params));
      checkChoice("content", params.content, allowed);
      const earlier = all.find(({ login, content }) => login === context.login && content === params.content);
      if (earlier) return ok(view(context, earlier));
      const reaction = { ...context.made(), content: String(params.content) };
      all.push(reaction);
      return created(view(context, reaction));
    }),

    [`reactions.deleteFor${deleteName}`]: route<Params>([], (context, params) => {
      const all = reactionsOf(subjectAt(context, params));
      remove(all, found(all.find(({ id }) => id === params.reaction_id)));
      return NO_CONTENT;
    }),
  };
}

export const reactionsArea: Area = {
  routes: {
    ...routesFor("Issue", (context, { issue_number }) => issueAt(context, Number(issue_number))),
    ...routesFor("IssueComment", (context, { comment_id }) => commentAt(context, Number(comment_id))),
    ...routesFor(
      "PullRequestReviewComment",
      (context, { comment_id }) => reviewCommentAt(context, Number(comment_id))[1],
      "PullRequestComment",
    ),
    ...routesFor("CommitComment", (context, params) => found(storedCommitComments.find(context, params))),
    ...routesFor("Release", (context, { release_id }) => releaseAt(context, Number(release_id))),
  },
};
