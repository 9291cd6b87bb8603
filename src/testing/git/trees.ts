// Reading and comparing trees.
import { type Entry, entryOf, type GitCommit, type GitTree } from "./objects.js";

/** A file, link or submodule that differs between two trees. */
export interface Change {
  path: string;
  /** Its earlier path, if it was renamed. */
  from?: string;
  before: Entry | undefined;
  after: Entry | undefined;
}

export function subtree(entry: Entry | undefined): GitTree | undefined {
  return entry?.object?.type === "tree" ? entry.object : undefined;
}

export function bytesOf(entry: Entry | undefined): Uint8Array | undefined {
  return entry?.object?.type === "blob" ? entry.object.bytes : undefined;
}

/** The empty path is the tree itself. */
export function entryAt(tree: GitTree | undefined, path: string): Entry | undefined {
  const names = path === "" ? [] : path.split("/");
  return names.reduce((entry, name) => subtree(entry)?.entries.get(name), tree && entryOf(tree));
}

/** Every entry below a tree with its path, each directory before what it holds. */
export function* walk(tree: GitTree, prefix = ""): Generator<[path: string, entry: Entry]> {
  for (const [name, entry] of tree.entries) {
    yield [prefix + name, entry];
    const inner = subtree(entry);
    if (inner) yield* walk(inner, `${prefix}${name}/`);
  }
}

export function sameEntry(a: Entry | undefined, b: Entry | undefined): boolean {
  return a?.sha === b?.sha && a?.mode === b?.mode;
}

/** In order of path. A rename is a removal and an addition. */
export function treeChanges(before: GitTree | undefined, after: GitTree | undefined, prefix = ""): Change[] {
  if (before === after) return [];
  const names = new Set([...(before?.entries.keys() ?? []), ...(after?.entries.keys() ?? [])]);
  const changes = [...names].flatMap((name): Change[] => {
    const sides = [before?.entries.get(name), after?.entries.get(name)];
    const [was, is] = sides.map((entry) => (subtree(entry) ? undefined : entry));
    const inner = treeChanges(subtree(sides[0]), subtree(sides[1]), `${prefix}${name}/`);
    return sameEntry(was, is) ? inner : [{ path: prefix + name, before: was, after: is }, ...inner];
  });
  return prefix ? changes : changes.sort((a, b) => (a.path < b.path ? -1 : 1));
}

/** As a diff shows them: a file that moved with its content unchanged is one rename. */
export function changesBetween(before: GitCommit | undefined, after: GitCommit): Change[] {
  const changes = treeChanges(before?.tree, after.tree);
  const removed = new Map(changes.filter((change) => !change.after).map((change) => [change.before?.sha, change]));
  const moved = new Set<Change>();
  const paired = changes.map((change) => {
    const source = change.before ? undefined : removed.get(change.after?.sha);
    if (!source || moved.has(source)) return change;
    moved.add(source);
    return { ...change, from: source.path, before: source.before };
  });
  return paired.filter((change) => !moved.has(change));
}

export function isWellFormedPath(path: string): boolean {
  return !path.split("/").some((name) => /^(|\.|\.\.|\.git)$|\0/i.test(name));
}

/** Whether a file can be at `path`: it is well formed, and is no directory and inside no file. */
export function isFreePath(tree: GitTree | undefined, path: string): boolean {
  if (!isWellFormedPath(path) || subtree(entryAt(tree, path))) return false;
  const names = path.split("/");
  return names.every((_, count) => {
    const above = entryAt(tree, names.slice(0, count).join("/"));
    return !above || subtree(above);
  });
}
