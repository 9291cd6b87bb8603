// Git's four kinds of object, with the ids that git gives them.

import { sha1 } from "@noble/hashes/legacy";
import { bytesToHex, hexToBytes } from "@noble/hashes/utils";
import { utf8 } from "../../support/bytes.js";
import type { Signature } from "../models/commits.js";

export interface GitBlob {
  type: "blob";
  sha: string;
  bytes: Uint8Array;
}

export const MODES = {
  file: "100644",
  executable: "100755",
  link: "120000",
  directory: "040000",
  submodule: "160000",
} as const;

export type Mode = (typeof MODES)[keyof typeof MODES];

/** What a tree has under one name. A submodule has no object, since its commit is in another repository. */
export interface Entry {
  mode: Mode;
  sha: string;
  object: GitBlob | GitTree | undefined;
}

export interface GitTree {
  type: "tree";
  sha: string;
  /** By name, in git's order. */
  entries: ReadonlyMap<string, Entry>;
}

export interface GitSignature extends Signature {
  /** Such as `+0200`. It is part of the object's id, though GitHub gives `date` in UTC. */
  zone?: string | undefined;
}

export interface Authorship {
  message: string;
  author: GitSignature;
  committer: GitSignature;
  /** The account that made it. */
  login: string;
  /** A detached signature, in ASCII armour. */
  signature?: string | undefined;
}

export interface GitCommit extends Authorship {
  type: "commit";
  sha: string;
  /** Rises from each commit to the next one made, so a parent's is always lower. */
  serial: number;
  parents: readonly GitCommit[];
  tree: GitTree;
}

/** An annotated tag. */
export interface GitTag {
  type: "tag";
  sha: string;
  tag: string;
  message: string;
  tagger: GitSignature;
  object: GitObject;
}

export type GitObject = GitBlob | GitTree | GitCommit | GitTag;

export function objectId(type: GitObject["type"], parts: readonly Uint8Array[]): string {
  const hash = sha1.create().update(`${type} ${parts.reduce((size, { length }) => size + length, 0)}\0`);
  for (const part of parts) hash.update(part);
  return bytesToHex(hash.digest());
}

export function treeOf(unsorted: Iterable<readonly [string, Entry]>): GitTree {
  // Git compares bytes, and sorts a directory as if its name ended in a slash.
  const keyed = Array.from(unsorted, ([name, entry]) => {
    const bytes = utf8(name);
    return { name, entry, key: String.fromCharCode(...bytes) + (entry.mode === MODES.directory ? "/" : "") };
  }).sort((a, b) => (a.key < b.key ? -1 : 1));
  const parts = keyed.flatMap(({ name, entry }) => [utf8(`${Number(entry.mode)} ${name}\0`), hexToBytes(entry.sha)]);
  return {
    type: "tree",
    sha: objectId("tree", parts),
    entries: new Map(keyed.map(({ name, entry }) => [name, entry])),
  };
}

export function entryOf(object: GitBlob | GitTree, mode?: Mode): Entry {
  return { mode: mode ?? (object.type === "tree" ? MODES.directory : MODES.file), sha: object.sha, object };
}

function signatureText({ name, email, date, zone = "+0000" }: GitSignature): string {
  return `${name} <${email}> ${Date.parse(date) / 1000} ${zone}`;
}

/** A commit as git stores it. Without `signature`, this is the text that a signature signs. */
export function commitText(commit: Omit<GitCommit, "type" | "sha" | "serial">): string {
  const lines = [
    `tree ${commit.tree.sha}`,
    ...commit.parents.map(({ sha }) => `parent ${sha}`),
    `author ${signatureText(commit.author)}`,
    `committer ${signatureText(commit.committer)}`,
    ...(commit.signature ? [`gpgsig ${commit.signature.trimEnd().replaceAll("\n", "\n ")}`] : []),
  ];
  return `${lines.join("\n")}\n\n${commit.message}`;
}

export function tagText({ object, tag, tagger, message }: Omit<GitTag, "type" | "sha">): string {
  return `object ${object.sha}\ntype ${object.type}\ntag ${tag}\ntagger ${signatureText(tagger)}\n\n${message}`;
}

/** The commit that an object is, or that a chain of tags ends in. */
export function peel(object: GitObject | undefined): GitCommit | undefined {
  if (object?.type === "tag") return peel(object.object);
  return object?.type === "commit" ? object : undefined;
}

/** Git's rules for a ref's name. */
export function isRefName(name: string): boolean {
  return !/^$|[\p{Cc} ~^:?*[\\]|\.\.|@\{|\/\/|(^|\/)\.|\.lock(\/|$)|^\/|[/.]$/u.test(name);
}
