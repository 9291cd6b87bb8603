// Walking commits.
import type { GitCommit } from "./objects.js";

function reachable(head: GitCommit | undefined): Set<GitCommit> {
  const reached = new Set(head && [head]);
  for (const commit of reached) for (const parent of commit.parents) reached.add(parent);
  return reached;
}

/** A commit and its ancestors, newest first, less those that `base` has too. */
export function history(head: GitCommit, base?: GitCommit): GitCommit[] {
  const shared = reachable(base);
  return [...reachable(head)].filter((commit) => !shared.has(commit)).sort((a, b) => b.serial - a.serial);
}

/** Whether `commit` is `head` or one of its ancestors. */
export function contains(head: GitCommit, commit: GitCommit): boolean {
  const reached = new Set([head]);
  for (const next of reached) {
    if (next === commit) return true;
    if (next.serial > commit.serial) for (const parent of next.parents) reached.add(parent);
  }
  return false;
}

/** `undefined` for histories that share nothing. */
export function mergeBase(a: GitCommit, b: GitCommit): GitCommit | undefined {
  const others = reachable(b);
  return history(a).find((commit) => others.has(commit));
}
