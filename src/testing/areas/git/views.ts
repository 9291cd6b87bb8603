import type { Commit, DiffEntry, Verification } from "../../../index.js";
import { toBase64 } from "../../../support/bytes.js";
import { diffOf } from "../../git/diff.js";
import { commitText, type GitCommit, type GitObject } from "../../git/objects.js";
import type { Change } from "../../git/trees.js";
import { commitModel, type Signature } from "../../models/commits.js";
import { inUrl } from "../../models/place.js";
import type { Context } from "../../server/context.js";
import type { RepoState } from "../../state/repository.js";
import { commitCommentsOf } from "./state.js";
export function personView({ name, email, date }: Signature): Signature {
  return { name, email, date };
}

/** The fake holds no keys, so it verifies no signature. */
export function verificationView(signature: string | undefined, payload: () => string): Verification {
  const reason = signature ? "unknown_key" : "unsigned";
  return {
    verified: false,
    reason,
    signature: signature ?? null,
    payload: signature ? payload() : null,
    verified_at: null,
  };
}

/** A commit as the `git` resource gives it. */
export function gitCommitView({ place }: Context, commit: GitCommit) {
  const { sha, message, author, committer, parents, tree, signature } = commit;
  const links = (id: string) => ({
    sha: id,
    url: `${place.api}/git/commits/${id}`,
    html_url: `${place.web}/commit/${id}`,
  });
  return {
    ...links(sha),
    node_id: `C_${sha}`,
    message,
    author: personView(author),
    committer: personView(committer),
    tree: { sha: tree.sha, url: `${place.api}/git/trees/${tree.sha}` },
    parents: parents.map((parent) => links(parent.sha)),
    verification: verificationView(signature, () => commitText({ ...commit, signature: undefined })),
  };
}

export function commitView(context: Context, commit: GitCommit): Commit {
  const { place, repo } = context;
  const { sha, node_id, html_url, parents, ...details } = gitCommitView(context, commit);
  const comment_count = commitCommentsOf(repo).filter(({ commit_id }) => commit_id === sha).length;
  return commitModel(place, {
    sha,
    commit: { ...details, comment_count },
    author: context.user(commit.login),
    committer: context.user(commit.login),
    parents: parents.map((parent) => ({ ...parent, url: `${place.api}/commits/${parent.sha}` })),
  });
}

export function objectLink({ place }: Context, { type, sha }: GitObject): { type: string; sha: string; url: string } {
  return { type, sha, url: `${place.api}/git/${type}s/${sha}` };
}

export function refNodeId(repo: RepoState, ref: string): string {
  return `REF_${repo.settings.id}_${ref}`;
}

/** Base64 in lines of 60, as GitHub sends a file. */
export function wrappedBase64(bytes: Uint8Array): string {
  return toBase64(bytes).replace(/.{1,60}/g, "$&\n");
}

export function changeView({ place }: Context, { sha }: GitCommit, change: Change): DiffEntry {
  const { path, from, before, after } = change;
  const { additions, deletions, patch } = diffOf(change);
  return {
    sha: (after ?? before)?.sha ?? null,
    filename: path,
    ...(from && { previous_filename: from }),
    status: from ? "renamed" : before && after ? "modified" : after ? "added" : "removed",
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
