import { utf8 } from "../../support/bytes.js";
import {
  type Authorship,
  commitText,
  type Entry,
  entryOf,
  type GitBlob,
  type GitCommit,
  type GitObject,
  type GitTag,
  type GitTree,
  objectId,
  peel,
  tagText,
  treeOf,
} from "./objects.js";
import { subtree } from "./trees.js";
/** A new entry for a path, or with `undefined` its removal. */
export interface Edit {
  path: string;
  after: Entry | undefined;
}

/** One repository's refs, and the objects that it shares with its forks. */
export class Git {
  /** By a name such as `heads/main` or `tags/v1`. Change them with `moveRef`, which tells the other areas. */
  readonly refs = new Map<string, GitObject>();
  readonly objects: Map<string, GitObject>;

  constructor(objects = new Map<string, GitObject>()) {
    this.objects = objects;
  }

  get isEmpty(): boolean {
    return this.refs.size === 0;
  }

  blob(bytes: Uint8Array): GitBlob {
    return this.#keep({ type: "blob", sha: objectId("blob", [bytes]), bytes });
  }

  /** `base` after the edits, in their order. Directories are made as needed, and go when they are empty. */
  tree(base: GitTree | undefined, edits: readonly Edit[]): GitTree {
    const entries = new Map(base?.entries);
    const deeper = new Map<string, Edit[]>();
    for (const { path, after } of edits) {
      const [name = "", ...rest] = path.split("/");
      if (rest.length > 0) {
        if (!deeper.has(name)) deeper.set(name, []);
        deeper.get(name)?.push({ path: rest.join("/"), after });
        continue;
      }
      if (after) entries.set(name, after);
      else entries.delete(name);
      if (after) deeper.delete(name);
    }
    for (const [name, inner] of deeper) {
      const old = subtree(entries.get(name));
      const tree = this.tree(old, inner);
      if (tree.entries.size > 0) entries.set(name, entryOf(tree));
      else if (old) entries.delete(name);
    }
    return this.#keep(treeOf(entries));
  }

  /** Makes a commit, and moves no ref. */
  commit(parents: readonly GitCommit[], tree: GitTree, authorship: Authorship): GitCommit {
    const { message, author, committer, login, signature } = authorship;
    const fields = { parents, tree, message, author, committer, login, signature };
    const sha = objectId("commit", [utf8(commitText(fields))]);
    return this.#keep({ type: "commit", sha, serial: this.objects.size, ...fields });
  }

  /** Makes a tag object, and no ref. */
  tag(fields: Omit<GitTag, "type" | "sha">): GitTag {
    return this.#keep({ type: "tag", sha: objectId("tag", [utf8(tagText(fields))]), ...fields });
  }

  find<Type extends GitObject["type"]>(type: Type, sha: string): Extract<GitObject, { type: Type }> | undefined {
    const object = this.objects.get(sha.toLowerCase());
    return object?.type === type ? (object as Extract<GitObject, { type: Type }>) : undefined;
  }

  /** The commit that a ref such as `tags/v1` leads to. */
  commitAt(ref: string): GitCommit | undefined {
    return peel(this.refs.get(ref));
  }

  /** The commit that a branch, a tag, or a whole or short id names. `~N` and `^N` may follow. */
  resolve(ref: string): GitCommit | undefined {
    const [, start, step, count] = /^(.+)([~^])(\d{0,4})$/.exec(ref) ?? [];
    if (start) return ancestorOf(this.resolve(start), step === "^", Number(count || 1));
    const name = ref.replace(/^refs\//, "");
    const named = this.commitAt(name) ?? this.commitAt(`heads/${name}`) ?? this.commitAt(`tags/${name}`);
    if (named || !/^[\da-f]{7,40}$/i.test(ref)) return named;
    const id = ref.toLowerCase();
    return peel(this.objects.get(id) ?? [...this.objects.values()].find(({ sha }) => sha.startsWith(id)));
  }

  /** The refs that start with `prefix` and lead to a commit, without the prefix, in order of name. */
  refsIn(prefix: string): [name: string, commit: GitCommit][] {
    return [...this.refs.keys()]
      .filter((name) => name.startsWith(prefix) && this.commitAt(name))
      .sort()
      .map((name) => [name.slice(prefix.length), this.commitAt(name) as GitCommit]);
  }

  /** Equal content is one object, so objects can be compared with `===`. */
  #keep<Kept extends GitObject>(object: Kept): Kept {
    if (!this.objects.has(object.sha)) this.objects.set(object.sha, object);
    return this.objects.get(object.sha) as Kept;
  }
}

function ancestorOf(start: GitCommit | undefined, isParent: boolean, count: number): GitCommit | undefined {
  if (isParent && count > 0) return start?.parents[count - 1];
  let commit = start;
  for (let step = 0; step < count; step++) commit = commit?.parents[0];
  return commit;
}
