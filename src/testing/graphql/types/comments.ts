// What everything that somebody wrote has in common, and the comments on issues.

import type * as Schema from "@octokit/graphql-schema";
import type { CommitCommentRecord } from "../../areas/git/state.js";
import type { CommentRecord } from "../../areas/issues/state.js";
import { commentView } from "../../areas/issues/views.js";
import { type ReactionRecord, reactionsOf } from "../../areas/reactions/state.js";
import type { Context } from "../../server/context.js";
import type { Made } from "../../state/repository.js";
import { byTime } from "../connections.js";
import { addressFields, idFields, madeFields, type Table, takes } from "../fields.js";
import { viewerCan } from "../permissions.js";
import { minimizingOf } from "../state.js";

/** The REST API's names of reactions, by the members of `ReactionContent`. */
export const REACTION_NAMES: Record<string, string> = {
  THUMBS_UP: "+1",
  THUMBS_DOWN: "-1",
  LAUGH: "laugh",
  HOORAY: "hooray",
  CONFUSED: "confused",
  HEART: "heart",
  ROCKET: "rocket",
  EYES: "eyes",
};

export function reactionGroupsOf(subject: object, { caller }: Context): object[] {
  return Object.entries(REACTION_NAMES).map(([content, name]) => {
    const given = reactionsOf(subject).filter((reaction) => reaction.content === name);
    const users = given.map(({ login }) => login);
    const viewerHasReacted = users.some((login) => login === caller);
    return { content, createdAt: given[0]?.created_at, users, reactors: users, viewerHasReacted };
  });
}

export const reactableFields: Table<object> = {
  reactionGroups: reactionGroupsOf,
  viewerCanReact: viewerCan("reactions.createForIssue"),
  reactions: takes(["content", "orderBy"], (subject, { caller }, { content, orderBy }: Schema.IssueReactionsArgs) => {
    const kept = reactionsOf(subject).filter((reaction) => !content || reaction.content === REACTION_NAMES[content]);
    return { ...byTime(kept, orderBy), more: () => ({ viewerHasReacted: kept.some(({ login }) => login === caller) }) };
  }),
};

export const minimizableFields: Table<object> = {
  isMinimized: (comment) => minimizingOf(comment).reason !== undefined,
  minimizedReason: (comment) => minimizingOf(comment).reason,
  viewerCanMinimize: viewerCan("issues.updateComment"),
  viewerCanDelete: viewerCan("issues.deleteComment"),
};

export const writtenFields: Table<Made & { body: string | null }> = {
  ...reactableFields,
  body: ({ body }) => body ?? "",
  author: ({ login }) => login,
  // As in the fake's REST replies.
  authorAssociation: () => "MEMBER",
  publishedAt: ({ created_at }) => created_at,
  viewerDidAuthor: ({ login }, { caller }) => login === caller,
  viewerCanUpdate: viewerCan("issues.update"),
  // Nothing reaches the fake by mail, and it keeps no history of edits.
  createdViaEmail: () => false,
  includesCreatedEdit: () => false,
};

export const commentTypes = {
  IssueComment: {
    ...madeFields<CommentRecord>("IC"),
    ...addressFields<CommentRecord>((comment, context) => commentView(context, comment).html_url),
    ...writtenFields,
    ...minimizableFields,
    lastEditedAt: ({ created_at, updated_at }) => (updated_at === created_at ? null : updated_at),
    issue: ({ issue }) => issue,
    pullRequest: ({ issue }) => (issue.pull ? issue : null),
  } satisfies Table<CommentRecord>,
  CommitComment: {
    ...madeFields<CommitCommentRecord>("CC"),
    ...addressFields<CommitCommentRecord>(
      ({ id, commit_id }, { place }) => `${place.web}/commit/${commit_id}#commitcomment-${id}`,
    ),
    ...writtenFields,
    ...minimizableFields,
    commit: ({ commit_id }, { repo }) => repo.git.find("commit", commit_id),
    path: ({ path }) => path,
    position: ({ position }) => position,
  } satisfies Table<CommitCommentRecord>,
  Reaction: {
    ...idFields<ReactionRecord>("REA", ({ id }) => id),
    content: ({ content }) => Object.keys(REACTION_NAMES).find((name) => REACTION_NAMES[name] === content),
    createdAt: ({ created_at }) => created_at,
    user: ({ login }) => login,
  } satisfies Table<ReactionRecord>,
};
