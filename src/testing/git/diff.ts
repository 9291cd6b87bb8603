// Unified diffs, as git writes them.

import { type Entry, type GitCommit, MODES } from "./objects.js";
import { bytesOf, type Change, changesBetween } from "./trees.js";

export interface FileDiff {
  additions: number;
  deletions: number;
  /** The hunks. `undefined` for a binary file. */
  patch: string | undefined;
}

type LineEdit = { mark: " " | "-" | "+"; line: string };

const CONTEXT = 3;
/** Above this many pairs of lines, the changed stretch is shown as replaced whole. */
const MOST_PAIRS = 4_000_000;

export function diffOf({ before, after }: Change): FileDiff {
  if ([before, after].some((entry) => bytesOf(entry)?.includes(0)))
    return { additions: 0, deletions: 0, patch: undefined };
  const edits = editsBetween(linesOf(before), linesOf(after));
  const count = (wanted: string): number => edits.filter(({ mark }) => mark === wanted).length;
  return { additions: count("+"), deletions: count("-"), patch: hunksOf(edits).replace(/\n$/, "") };
}

export function diffText(changes: readonly Change[]): string {
  return changes
    .flatMap(fileLines)
    .map((line) => `${line}\n`)
    .join("");
}

function fileLines(change: Change): string[] {
  const { path, from = path, before, after } = change;
  const lines = [`diff --git a/${from} b/${path}`];
  if (!before || !after) lines.push(`${before ? "deleted" : "new"} file mode ${(before ?? after)?.mode}`);
  else if (before.mode !== after.mode) lines.push(`old mode ${before.mode}`, `new mode ${after.mode}`);
  if (from !== path) lines.push("similarity index 100%", `rename from ${from}`, `rename to ${path}`);
  if (before?.sha === after?.sha) return lines;
  const ids = [before, after].map((entry) => entry?.sha.slice(0, 7) ?? "0000000").join("..");
  lines.push(`index ${ids}${before?.mode === after?.mode ? ` ${after?.mode}` : ""}`);
  const { patch } = diffOf(change);
  const [a, b] = [before ? `a/${from}` : "/dev/null", after ? `b/${path}` : "/dev/null"];
  if (patch === undefined) return [...lines, `Binary files ${a} and ${b} differ`];
  return patch ? [...lines, `--- ${a}`, `+++ ${b}`, patch] : lines;
}

/** Each with its line end, so that a missing last one is a difference. */
export function linesOf(entry: Entry | undefined): string[] {
  if (entry?.mode === MODES.submodule) return [`Subproject commit ${entry.sha}\n`];
  return new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytesOf(entry)).match(/[^\n]*\n|[^\n]+/g) ?? [];
}

export function editsBetween(a: string[], b: string[]): LineEdit[] {
  const shorter = Math.min(a.length, b.length);
  let [start, end] = [0, 0];
  while (start < shorter && a[start] === b[start]) start++;
  while (start + end < shorter && a.at(-1 - end) === b.at(-1 - end)) end++;
  const kept = (line: string): LineEdit => ({ mark: " ", line });
  return [
    ...a.slice(0, start).map(kept),
    ...shortestEdits(a.slice(start, a.length - end), b.slice(start, b.length - end)),
    ...a.slice(a.length - end).map(kept),
  ];
}

function shortestEdits(a: string[], b: string[]): LineEdit[] {
  const width = b.length + 1;
  const table = new Uint16Array(a.length * b.length > MOST_PAIRS ? 0 : (a.length + 1) * width);
  /** How many lines `a` from `i` and `b` from `j` have in common. */
  const common = (i: number, j: number): number => table[i * width + j] ?? 0;
  for (let i = table.length > 0 ? a.length - 1 : -1; i >= 0; i--) {
    for (let j = b.length - 1; j >= 0; j--) {
      table[i * width + j] = a[i] === b[j] ? common(i + 1, j + 1) + 1 : Math.max(common(i + 1, j), common(i, j + 1));
    }
  }
  const edits: LineEdit[] = [];
  for (let i = 0, j = 0; i < a.length || j < b.length; ) {
    const goes = j === b.length || (i < a.length && common(i + 1, j) >= common(i, j + 1));
    const mark = a[i] === b[j] ? " " : goes ? "-" : "+";
    edits.push({ mark, line: (mark === "+" ? b[j] : a[i]) as string });
    if (mark !== "+") i++;
    if (mark !== "-") j++;
  }
  return edits;
}

function hunksOf(edits: LineEdit[]): string {
  const hunks: { from: number; to: number }[] = [];
  for (const [index, { mark }] of edits.entries()) {
    if (mark === " ") continue;
    const last = hunks.at(-1);
    if (last && index - CONTEXT <= last.to) last.to = index + CONTEXT + 1;
    else hunks.push({ from: Math.max(0, index - CONTEXT), to: index + CONTEXT + 1 });
  }
  const texts = hunks.map(({ from, to }) => {
    const range = (other: string): string => {
      const size = (part: LineEdit[]): number => part.filter(({ mark }) => mark !== other).length;
      const [before, length] = [size(edits.slice(0, from)), size(edits.slice(from, to))];
      return length === 1 ? `${before + 1}` : `${length === 0 ? before : before + 1},${length}`;
    };
    const lines = edits
      .slice(from, to)
      .map(({ mark, line }) => mark + line + (line.endsWith("\n") ? "" : "\n\\ No newline at end of file\n"));
    return `@@ -${range("+")} +${range("-")} @@\n${lines.join("")}`;
  });
  return texts.join("");
}

/** Commits as `git format-patch` writes them, less the summary of files. */
export function patchText(commits: readonly GitCommit[]): string {
  const own = commits.filter(({ parents }) => parents.length <= 1);
  const texts = own.map((commit, index) => {
    const { name, email, date } = commit.author;
    const [subject, ...rest] = commit.message.split("\n");
    const body = rest.join("\n").trim();
    return [
      `From ${commit.sha} Mon Sep 17 00:00:00 2001`,
      `From: ${name} <${email}>`,
      `Date: ${new Date(date).toUTCString().replace("GMT", "+0000")}`,
      `Subject: [PATCH${own.length > 1 ? ` ${index + 1}/${own.length}` : ""}] ${subject}`,
      `\n${body && `${body}\n`}---\n`,
      diffText(changesBetween(commit.parents[0], commit)),
    ].join("\n");
  });
  return texts.join("\n");
}
