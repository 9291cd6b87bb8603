import type { Edit, Git } from "../../git/git.js";
import { contains } from "../../git/history.js";
import { mergeTrees } from "../../git/merge.js";
import {
  type Authorship,
  type Entry,
  entryOf,
  type GitCommit,
  type GitObject,
  isRefName,
  peel,
} from "../../git/objects.js";
import { bytesOf, entryAt } from "../../git/trees.js";
import type { Context, Hook } from "../../server/context.js";
import { found, Refusal } from "../../server/reply.js";
import { emitMove, type RefMove } from "./push-events.js";

/** Before a ref is made, moved or deleted. A pull request's merge fires `merging` instead. */
export const refMoving: Hook<RefMove> = { name: "refMoving" };
export const refMoved: Hook<RefMove> = { name: "refMoved" };

/** Moves a ref, or with no `after` deletes it. It applies none of git's checks. */
export function moveRef(context: Context, ref: string, after: GitObject | undefined, { isMerge = false } = {}): void {
  const { git, settings } = context.repo;
  const before = git.refs.get(ref);
  if (before === after) return;
  const [from, to] = [peel(before), peel(after)];
  const move = { ref, before, after, isForced: Boolean(from && to && !contains(to, from)) };
  if (!isMerge) context.fire(refMoving, move);
  if (git.isEmpty && ref.startsWith("heads/")) settings.default_branch = ref.slice("heads/".length);
  if (after) git.refs.set(ref, after);
  else git.refs.delete(ref);
  settings.pushed_at = context.now;
  emitMove(context, move);
  context.fire(refMoved, move);
}

export function checkHasCommits({ repo }: Context): void {
  if (repo.git.isEmpty) throw new Refusal(409, "Git Repository is empty.");
}

/** Refuses a name that git does not allow, or that is the directory of another ref or inside one. */
export function checkNewRef({ repo }: Context, ref: string): void {
  if (!ref.includes("/") || !isRefName(ref)) throw new Refusal(422, `refs/${ref} is not a valid ref name.`);
  if (repo.git.refs.has(ref)) throw new Refusal(422, "Reference already exists");
  for (const other of repo.git.refs.keys()) {
    if (other.startsWith(`${ref}/`) || ref.startsWith(`${other}/`)) throw new Refusal(422, "Reference update failed");
  }
}

function objectFor({ repo }: Context, ref: string, sha: string): GitObject {
  if (!/^[\da-f]{40}$/i.test(sha))
    throw new Refusal(422, "The sha parameter must be exactly 40 characters and contain only [0-9a-f].");
  const object = repo.git.objects.get(sha.toLowerCase());
  if (!object) throw new Refusal(422, "Object does not exist");
  if (ref.startsWith("heads/") && object.type !== "commit") throw new Refusal(422, "Object is not a commit");
  return object;
}

function checkExists(context: Context, ref: string): void {
  checkHasCommits(context);
  if (!context.repo.git.refs.has(ref)) throw new Refusal(422, "Reference does not exist");
  if (ref.startsWith("pull/")) throw new Refusal(422, "refs/pull/* is read-only.");
}

export function createRef(context: Context, ref: string, sha: string): void {
  checkHasCommits(context);
  checkNewRef(context, ref);
  moveRef(context, ref, objectFor(context, ref, sha));
}

export function updateRef(context: Context, ref: string, sha: string, force = false): void {
  checkExists(context, ref);
  const object = objectFor(context, ref, sha);
  const [from, to] = [context.repo.git.commitAt(ref), peel(object)];
  if (!force && !(from && to && contains(to, from))) throw new Refusal(422, "Update is not a fast forward");
  moveRef(context, ref, object);
}

export function deleteRef(context: Context, ref: string): void {
  checkExists(context, ref);
  if (ref === `heads/${context.repo.settings.default_branch}`)
    throw new Refusal(422, "Cannot delete the default branch");
  moveRef(context, ref, undefined);
}

/** New content for a path. The entry keeps its mode, so writing to a symbolic link changes where the link leads. */
export function fileEntry(git: Git, parent: GitCommit | undefined, path: string, bytes: Uint8Array): Entry {
  const old = entryAt(parent?.tree, path);
  return entryOf(git.blob(bytes), bytesOf(old) && old?.mode);
}

/** Commits edits on top of a branch, or as its first commit, and moves the branch. */
export function commitToBranch(
  context: Context,
  branch: string,
  edits: readonly Edit[],
  authorship: Authorship,
): GitCommit {
  const { repo } = context;
  const parent = repo.branch(branch);
  const commit = repo.git.commit(parent ? [parent] : [], repo.git.tree(parent?.tree, edits), authorship);
  moveRef(context, `heads/${branch}`, commit);
  return commit;
}

/** Merges `head` into a branch, with a merge commit. `undefined` if they conflict. */
export function mergeIntoBranch(
  context: Context,
  branch: string,
  head: GitCommit,
  message: string,
): GitCommit | undefined {
  const { repo } = context;
  const base = found(repo.branch(branch));
  const tree = mergeTrees(repo.git, base, head);
  const commit = tree && repo.git.commit([base, head], tree, context.authorship(message));
  if (commit) moveRef(context, `heads/${branch}`, commit);
  return commit;
}
