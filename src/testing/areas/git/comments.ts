import { identity } from "../../models/place.js";
import type { Context, Routes } from "../../server/context.js";
import { Stored } from "../../server/stored.js";
import { emit } from "../events.js";
import { checkCommentBody } from "../issues/changes.js";
import { reactionCounts } from "../reactions/state.js";
import { commitAt } from "./commits.js";
import { type CommitCommentRecord, commitCommentsOf } from "./state.js";

function commitCommentView(context: Context, comment: CommitCommentRecord): object {
  const { login, ...fields } = comment;
  const { api, web } = context.place;
  const url = `${api}/comments/${comment.id}`;
  return {
    ...identity("CC", comment.id),
    ...fields,
    user: context.user(login),
    author_association: "MEMBER",
    reactions: reactionCounts(comment, url),
    url,
    html_url: `${web}/commit/${comment.commit_id}#commitcomment-${comment.id}`,
  };
}

export const storedCommitComments = new Stored<CommitCommentRecord>({
  resource: "CommitComment",
  items: ({ repo }) => commitCommentsOf(repo),
  key: ["comment_id", "id"],
  fields: ["body", "path", "position", "line"],
  make: (context, { commit_sha }) => ({
    ...context.made(),
    commit_id: commitAt(context, String(commit_sha)).sha,
    body: "",
    path: null,
    position: null,
    line: null,
  }),
  check: (_, { body }) => checkCommentBody("CommitComment", body),
  view: commitCommentView,
  changed(context, action, comment) {
    if (action === "created")
      emit(context, "commit_comment", action, () => ({ comment: commitCommentView(context, comment) }));
  },
});

export const commitComments: Routes = {
  "repos.listCommitCommentsForRepo": storedCommitComments.list(),
  "repos.listCommentsForCommit": storedCommitComments.list({
    select(all, { commit_sha }, context) {
      const { sha } = commitAt(context, String(commit_sha));
      return all.filter(({ commit_id }) => commit_id === sha);
    },
  }),
  "repos.getCommitComment": storedCommitComments.get(),
  "repos.createCommitComment": storedCommitComments.create(),
  "repos.updateCommitComment": storedCommitComments.update(),
  "repos.deleteCommitComment": storedCommitComments.delete(),
};
