// Three-way merges.

import { utf8 } from "../../support/bytes.js";
import { editsBetween, linesOf } from "./diff.js";
import type { Edit, Git } from "./git.js";
import { mergeBase } from "./history.js";
import { type Entry, entryOf, type GitCommit, type GitTree } from "./objects.js";
import { bytesOf, entryAt, isFreePath, sameEntry, subtree, treeChanges } from "./trees.js";

/** The tree of both sides together, or `undefined` if they conflict. */
export function mergeTrees(
  git: Git,
  ours: GitCommit,
  theirs: GitCommit,
  base = mergeBase(ours, theirs),
): GitTree | undefined {
  const edits: Edit[] = [];
  for (const { path, before, after } of treeChanges(base?.tree, theirs.tree)) {
    const own = entryAt(ours.tree, path);
    if (sameEntry(own, after)) continue;
    const isOnlyTheirs = sameEntry(subtree(own) ? undefined : own, before);
    const merged = isOnlyTheirs ? after : mergeFile(git, before, own, after);
    if (!isOnlyTheirs && !merged) return undefined;
    edits.push({ path, after: merged });
  }
  const kept = git.tree(
    ours.tree,
    edits.filter(({ after }) => !after),
  );
  const written = edits.filter(({ after }) => after);
  return written.every(({ path }) => isFreePath(kept, path)) ? git.tree(kept, written) : undefined;
}

/** Lines `from` up to `to` of the base become `text`. */
interface Replacement {
  from: number;
  to: number;
  text: string;
}

function mergeFile(git: Git, ...sides: (Entry | undefined)[]): Entry | undefined {
  const [base, ours, theirs] = sides;
  if (!base || !ours || !theirs || !sides.every(isText)) return undefined;
  const lines = linesOf(base);
  const all = [ours, theirs].flatMap((side) => replacements(lines, linesOf(side))).sort((a, b) => a.from - b.from);
  let text = "";
  let last: Replacement | undefined;
  for (const next of all) {
    if (last && next.from === last.from && next.to === last.to && next.text === last.text) continue;
    // As in git, changes that touch are a conflict too.
    if (last && next.from <= last.to) return undefined;
    text += lines.slice(last?.to ?? 0, next.from).join("") + next.text;
    last = next;
  }
  const blob = git.blob(utf8(text + lines.slice(last?.to ?? 0).join("")));
  return entryOf(blob, ours.mode === base.mode ? theirs.mode : ours.mode);
}

function isText(entry: Entry | undefined): boolean {
  const bytes = bytesOf(entry);
  return bytes !== undefined && !bytes.includes(0) && !new TextDecoder().decode(bytes).includes("\ufffd");
}

function replacements(base: string[], side: string[]): Replacement[] {
  const all: Replacement[] = [];
  let [at, open]: [number, Replacement | undefined] = [0, undefined];
  for (const { mark, line } of editsBetween(base, side)) {
    if (mark === " ") open = undefined;
    else if (!open) {
      open = { from: at, to: at, text: "" };
      all.push(open);
    }
    if (mark !== "+") at++;
    if (open) Object.assign(open, { to: at, text: open.text + (mark === "+" ? line : "") });
  }
  return all;
}
