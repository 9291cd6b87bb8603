import type { Commit, DiffEntry } from "../../index.js";
import { commitModel } from "../models/commits.js";
import { inUrl } from "../models/place.js";
import type { Context } from "../server/context.js";
import { diffOf } from "../state/diff.js";
import type { Change, GitCommit } from "../state/git.js";

export function commitView(context: Context, commit: GitCommit): Commit {
  const { sha, message, author, committer, login, parents, files } = commit;
  const { place } = context;
  const tree = context.repo.git.treeId(files);
  return commitModel(place, {
    sha,
    commit: {
      message,
      author,
      committer,
      tree: { sha: tree, url: `${place.api}/git/trees/${tree}` },
      comment_count: 0,
      url: `${place.api}/git/commits/${sha}`,
    },
    author: context.user(login),
    committer: context.user(login),
    parents: parents.map(({ sha }) => ({
      sha,
      url: `${place.api}/commits/${sha}`,
      html_url: `${place.web}/commit/${sha}`,
    })),
  });
}

export function changeView({ place }: Context, { sha }: GitCommit, change: Change): DiffEntry {
  const { path, before, after } = change;
  const { additions, deletions, patch } = diffOf(change);
  return {
    sha: (after ?? before)?.sha ?? null,
    filename: path,
    status: before && after ? "modified" : after ? "added" : "removed",
    additions,
    deletions,
    changes: additions + deletions,
    blob_url: `${place.web}/blob/${sha}/${inUrl(path)}`,
    raw_url: `${place.web}/raw/${sha}/${inUrl(path)}`,
    contents_url: `${place.api}/contents/${inUrl(path)}?ref=${sha}`,
    ...(patch ? { patch } : {}),
  };
}

export function statsOf(changes: readonly Change[]): { additions: number; deletions: number } {
  const stats = { additions: 0, deletions: 0 };
  for (const { additions, deletions } of changes.map(diffOf)) {
    stats.additions += additions;
    stats.deletions += deletions;
  }
  return stats;
}
