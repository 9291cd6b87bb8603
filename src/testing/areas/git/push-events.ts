// The `create`, `delete` and `push` events.

import { history } from "../../git/history.js";
import { type GitCommit, type GitObject, peel } from "../../git/objects.js";
import { type Change, treeChanges } from "../../git/trees.js";
import { type Signature, signatureOf } from "../../models/commits.js";
import type { Context } from "../../server/context.js";
import { emit } from "../events.js";
import { repoSummary } from "../repos/views.js";

export interface RefMove {
  /** Such as `heads/main`. */
  ref: string;
  before: GitObject | undefined;
  after: GitObject | undefined;
  /** Whether commits of `before` are dropped. */
  isForced: boolean;
}

const NO_SHA = "0".repeat(40);
const MOST_PUSHED_COMMITS = 2048;

export function emitMove(context: Context, move: RefMove): void {
  const [, kind, name] = /^(heads|tags)\/(.+)$/.exec(move.ref) ?? [];
  if (!kind) return;
  const fields = { ref: name, ref_type: kind === "heads" ? "branch" : "tag", pusher_type: "user" };
  const { default_branch: master_branch, description = null } = context.repo.settings;
  if (!move.before) emit(context, "create", undefined, () => ({ ...fields, master_branch, description }));
  if (!move.after) emit(context, "delete", undefined, () => fields);
  emit(context, "push", undefined, () => pushPayload(context, move));
}

export function pushPayload(context: Context, { ref, before, after, isForced }: RefMove): object {
  const { repo, place, login, now } = context;
  const head = peel(after);
  const elsewhere = new Set(
    repo.git.refsIn("heads/").flatMap(([name, tip]) => (`heads/${name}` === ref ? [] : history(tip))),
  );
  const added = head ? history(head, peel(before)).filter((commit) => before || !elsewhere.has(commit)) : [];
  const view = (commit: GitCommit): object => {
    const changes = treeChanges(commit.parents[0]?.tree, commit.tree);
    const paths = (test: (change: Change) => unknown): string[] => changes.filter(test).map(({ path }) => path);
    const person = ({ name, email }: Signature): object => ({ name, email, username: commit.login });
    return {
      id: commit.sha,
      tree_id: commit.tree.sha,
      distinct: !elsewhere.has(commit),
      message: commit.message,
      timestamp: commit.committer.date,
      url: `${place.web}/commit/${commit.sha}`,
      author: person(commit.author),
      committer: person(commit.committer),
      added: paths((change) => !change.before),
      removed: paths((change) => !change.after),
      modified: paths((change) => change.before && change.after),
    };
  };
  const [from = NO_SHA, to = NO_SHA] = [before?.sha, after?.sha];
  const { name, email } = signatureOf(login, now);
  const summary = repoSummary(context, repo);
  return {
    ref: `refs/${ref}`,
    before: from,
    after: to,
    created: !before,
    deleted: !after,
    forced: isForced,
    base_ref: null,
    compare: `${place.web}/compare/${from.slice(0, 12)}...${to.slice(0, 12)}`,
    commits: added.reverse().slice(-MOST_PUSHED_COMMITS).map(view),
    head_commit: head ? view(head) : null,
    pusher: { name, email },
    // This event alone has these times in seconds, and a name for the owner.
    repository: {
      ...summary,
      owner: { ...summary.owner, name: repo.owner, email: null },
      created_at: Date.parse(repo.settings.created_at) / 1000,
      pushed_at: Date.parse(now) / 1000,
      stargazers: summary.stargazers_count,
      master_branch: repo.settings.default_branch,
    },
  };
}
