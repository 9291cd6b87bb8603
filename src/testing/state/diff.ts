// Unified diffs, as git writes them.
import type { Change, GitBlob } from "./git.js";

export interface FileDiff {
  additions: number;
  deletions: number;
  /** The hunks. `undefined` for a binary file. */
  patch: string | undefined;
}

type Edit = { mark: " " | "-" | "+"; line: string };

const CONTEXT = 3;
/** Above this many pairs of lines, the changed stretch is shown as replaced whole. */
const MOST_PAIRS = 4_000_000;

export function diffOf({ before, after }: Change): FileDiff {
  if ([before, after].some((blob) => blob?.bytes.includes(0))) return { additions: 0, deletions: 0, patch: undefined };
  const edits = editsBetween(linesOf(before), linesOf(after));
  const count = (wanted: string): number => edits.filter(({ mark }) => mark === wanted).length;
  return { additions: count("+"), deletions: count("-"), patch: hunksOf(edits).replace(/\n$/, "") };
}

export function diffText(changes: readonly Change[]): string {
  const lines = changes.flatMap((change) => {
    const { path, before, after } = change;
    const { patch } = diffOf(change);
    const [from, to] = [before ? `a/${path}` : "/dev/null", after ? `b/${path}` : "/dev/null"];
    const ids = [before, after].map((blob) => blob?.sha.slice(0, 7) ?? "0000000").join("..");
    return [
      `diff --git a/${path} b/${path}`,
      before && after ? `index ${ids} 100644` : `${before ? "deleted" : "new"} file mode 100644\nindex ${ids}`,
      ...(patch === undefined
        ? [`Binary files ${from} and ${to} differ`]
        : patch
          ? [`--- ${from}`, `+++ ${to}`, patch]
          : []),
    ];
  });
  return lines.map((line) => `${line}\n`).join("");
}

/** Each with its line end, so that a missing last one is a difference. */
function linesOf(blob: GitBlob | undefined): string[] {
  return new TextDecoder("utf-8", { ignoreBOM: true }).decode(blob?.bytes).match(/[^\n]*\n|[^\n]+/g) ?? [];
}

function editsBetween(a: string[], b: string[]): Edit[] {
  const shorter = Math.min(a.length, b.length);
  let [start, end] = [0, 0];
  while (start < shorter && a[start] === b[start]) start++;
  while (start + end < shorter && a.at(-1 - end) === b.at(-1 - end)) end++;
  const kept = (line: string): Edit => ({ mark: " ", line });
  return [
    ...a.slice(0, start).map(kept),
    ...shortestEdits(a.slice(start, a.length - end), b.slice(start, b.length - end)),
    ...a.slice(a.length - end).map(kept),
  ];
}

function shortestEdits(a: string[], b: string[]): Edit[] {
  const width = b.length + 1;
  const table = new Uint16Array(a.length * b.length > MOST_PAIRS ? 0 : (a.length + 1) * width);
  /** How many lines `a` from `i` and `b` from `j` have in common. */
  const common = (i: number, j: number): number => table[i * width + j] ?? 0;
  for (let i = table.length > 0 ? a.length - 1 : -1; i >= 0; i--) {
    for (let j = b.length - 1; j >= 0; j--) {
      table[i * width + j] = a[i] === b[j] ? common(i + 1, j + 1) + 1 : Math.max(common(i + 1, j), common(i, j + 1));
    }
  }
  const edits: Edit[] = [];
  for (let i = 0, j = 0; i < a.length || j < b.length; ) {
    const goes = j === b.length || (i < a.length && common(i + 1, j) >= common(i, j + 1));
    const mark = a[i] === b[j] ? " " : goes ? "-" : "+";
    edits.push({ mark, line: (mark === "+" ? b[j] : a[i]) as string });
    if (mark !== "+") i++;
    if (mark !== "-") j++;
  }
  return edits;
}

function hunksOf(edits: Edit[]): string {
  const hunks: { from: number; to: number }[] = [];
  for (const [index, { mark }] of edits.entries()) {
    if (mark === " ") continue;
    const last = hunks.at(-1);
    if (last && index - CONTEXT <= last.to) last.to = index + CONTEXT + 1;
    else hunks.push({ from: Math.max(0, index - CONTEXT), to: index + CONTEXT + 1 });
  }
  const texts = hunks.map(({ from, to }) => {
    const range = (other: string): string => {
      const size = (part: Edit[]): number => part.filter(({ mark }) => mark !== other).length;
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
