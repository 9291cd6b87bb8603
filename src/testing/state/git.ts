// As much of git as the API shows: commits as snapshots, refs, and merges of whole files.
import { sha1 } from "@noble/hashes/legacy";
import { bytesToHex } from "@noble/hashes/utils";
import type { Signature } from "../models/commits.js";

export interface GitBlob {
  sha: string;
  bytes: Uint8Array;
}

/** Every file below a directory, by its path from there. */
export type Files = ReadonlyMap<string, GitBlob>;

export interface Authorship {
  message: string;
  author: Signature;
  committer: Signature;
  /** The account that made it. */
  login: string;
}

export interface GitCommit extends Authorship {
  sha: string;
  /** Its place among the repository's commits. A parent's is always lower. */
  serial: number;
  parents: GitCommit[];
  files: Files;
}

export type TreeEntry = { name: string; sha: string } & ({ blob: GitBlob } | { blob?: undefined; files: Files });

export interface Change {
  path: string;
  before: GitBlob | undefined;
  after: GitBlob | undefined;
}

function objectId(type: string, content: Uint8Array | string): string {
  return bytesToHex(sha1.create().update(`${type} ${content.length}\0`).update(content).digest());
}

/** A blob has the id that git would give it. Trees and commits have ids of the same form. */
export function blobOf(bytes: Uint8Array): GitBlob {
  return { sha: objectId("blob", bytes), bytes };
}

export class Git {
  /** By a name such as `heads/main` or `tags/v1`. */
  readonly refs = new Map<string, GitCommit>();
  readonly commits = new Map<string, GitCommit>();
  /** The trees whose ids have been given out, which are all that anyone can ask for. */
  readonly trees = new Map<string, Files>();
  readonly #treeIds = new WeakMap<Files, string>();

  /** Makes a commit, and moves no ref. */
  commit(parents: GitCommit[], files: Files, { message, author, committer, login }: Authorship): GitCommit {
    const serial = this.commits.size;
    const sha = objectId("commit", JSON.stringify([serial, this.treeId(files), message]));
    const commit = { sha, serial, parents, files, message, author, committer, login };
    this.commits.set(sha, commit);
    return commit;
  }

  /** The commit that a branch, a tag, or a whole or short id names. */
  resolve(ref: string): GitCommit | undefined {
    const name = ref.replace(/^refs\//, "");
    const named = this.refs.get(name) ?? this.refs.get(`heads/${name}`) ?? this.refs.get(`tags/${name}`);
    if (named || !/^[\da-f]{7,40}$/.test(ref)) return named;
    return this.commits.get(ref) ?? [...this.commits.values()].find(({ sha }) => sha.startsWith(ref));
  }

  /** The refs that start with `prefix`, without it, in order of name. */
  refsIn(prefix: string): [name: string, commit: GitCommit][] {
    return [...this.refs]
      .filter(([name]) => name.startsWith(prefix))
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([name, commit]) => [name.slice(prefix.length), commit]);
  }

  treeId(files: Files): string {
    const listing = (): string => JSON.stringify(this.entries(files).map(({ name, sha }) => [name, sha]));
    const sha = this.#treeIds.get(files) ?? objectId("tree", listing());
    this.#treeIds.set(files, sha);
    this.trees.set(sha, files);
    return sha;
  }

  /** What a directory holds, in order of name. */
  entries(files: Files): TreeEntry[] {
    const names = new Set(Array.from(files.keys(), (path) => path.split("/")[0] as string));
    return [...names].sort().map((name) => {
      const blob = files.get(name);
      if (blob) return { name, sha: blob.sha, blob };
      const inner = below(files, name);
      return { name, sha: this.treeId(inner), files: inner };
    });
  }
}

export function below(files: Files, directory: string): Files {
  if (directory === "") return files;
  const inside = [...files].filter(([path]) => path.startsWith(`${directory}/`));
  return new Map(inside.map(([path, blob]) => [path.slice(directory.length + 1), blob]));
}

/** A commit and its ancestors, newest first, less those that `base` has too. */
export function history(head: GitCommit, base?: GitCommit): GitCommit[] {
  const shared = new Set(base && history(base));
  const reached = new Set([head]);
  for (const commit of reached) for (const parent of commit.parents) reached.add(parent);
  return [...reached].filter((commit) => !shared.has(commit)).sort((a, b) => b.serial - a.serial);
}

/** Every branch grows from a repository's first commit, so there always is one. */
export function mergeBase(a: GitCommit, b: GitCommit): GitCommit {
  const others = new Set(history(b));
  return history(a).find((commit) => others.has(commit)) as GitCommit;
}

export function changesBetween(before: GitCommit | undefined, after: GitCommit): Change[] {
  return [...new Set([...(before?.files.keys() ?? []), ...after.files.keys()])]
    .sort()
    .map((path) => ({ path, before: before?.files.get(path), after: after.files.get(path) }))
    .filter((change) => change.before?.sha !== change.after?.sha);
}

export function applyChanges(files: Files | undefined, changes: readonly Omit<Change, "before">[]): Files {
  const result = new Map(files);
  for (const { path, after } of changes) {
    if (after) result.set(path, after);
    else result.delete(path);
  }
  return result;
}

/** The files of both sides together, or `undefined` if each has changed one file in its own way. */
export function mergeFiles(ours: GitCommit, theirs: GitCommit): Files | undefined {
  const changes = changesBetween(mergeBase(ours, theirs), theirs);
  const fits = ({ path, before, after }: Change): boolean =>
    [before?.sha, after?.sha].includes(ours.files.get(path)?.sha);
  return changes.every(fits) ? applyChanges(ours.files, changes) : undefined;
}

/** Whether a file can be at `path`: it is well formed, and is no directory and inside no file. */
export function isFreePath(files: Files | undefined, path: string): boolean {
  if (path.split("/").some((name) => /^(|\.|\.\.|\.git)$/.test(name))) return false;
  return ![...(files?.keys() ?? [])].some((other) => other.startsWith(`${path}/`) || path.startsWith(`${other}/`));
}
