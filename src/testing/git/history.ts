// Walking commits. A walk stops as early as it can, so that a long history does not slow each change.
import type { GitCommit } from "./objects.js";

const FIRST = 1;
const SECOND = 2;
const BOTH = FIRST | SECOND;

/** Commits newest first, each with the sides that reach it. It ends once all that is left is reached by `b`. */
function* walkFrom(a: GitCommit, b: GitCommit | undefined): Generator<[GitCommit, sides: number]> {
  const frontier = new Map([[a, FIRST]]);
  const reach = (commit: GitCommit, sides: number): void =>
    void frontier.set(commit, (frontier.get(commit) ?? 0) | sides);
  if (b) reach(b, SECOND);
  while ([...frontier.values()].some((sides) => sides & FIRST)) {
    const newest = [...frontier].reduce((one, other) => (other[0].serial > one[0].serial ? other : one));
    const [commit, sides] = newest;
    yield newest;
    frontier.delete(commit);
    for (const parent of commit.parents) reach(parent, sides === BOTH ? SECOND : sides);
  }
}

/** A commit and its ancestors, newest first, less those that `base` has too. */
export function history(head: GitCommit, base?: GitCommit): GitCommit[] {
  return [...walkFrom(head, base)].filter(([, sides]) => sides === FIRST).map(([commit]) => commit);
}

/** `undefined` for histories that share nothing. */
export function mergeBase(a: GitCommit, b: GitCommit): GitCommit | undefined {
  for (const [commit, sides] of walkFrom(a, b)) if (sides === BOTH) return commit;
  return undefined;
}

/** Whether `commit` is `head` or one of its ancestors. */
export function contains(head: GitCommit, commit: GitCommit): boolean {
  for (const [next, sides] of walkFrom(commit, head)) if (next === commit) return sides === BOTH;
  return false;
}
