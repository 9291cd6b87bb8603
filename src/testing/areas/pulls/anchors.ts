// Where in a pull request's diff a review comment stands.

import type { PullsCreateReviewCommentParams } from "../../../index.js";
import { diffOf } from "../../git/diff.js";
import type { GitCommit } from "../../git/objects.js";
import type { Fields } from "../../models/place.js";
import { checkChoice, type Refusal, validationFailed } from "../../server/reply.js";
import type { PullIssue, ReviewCommentRecord } from "../issues/state.js";
import { changesOf } from "./views.js";

type Wanted = Fields<
  Pick<PullsCreateReviewCommentParams, "path" | "position" | "line" | "start_line" | "subject_type">
> & {
  side?: string | undefined;
  start_side?: string | undefined;
};

/** A line of a patch. Its index is its `position`. */
interface Row {
  /** The index of its hunk's header. */
  hunk: number;
  /** Its numbers in the old and the new file, where it has them. */
  lines: Record<string, number | undefined>;
}

function rowsOf(texts: readonly string[]): Row[] {
  let [hunk, left, right] = [0, 0, 0];
  return texts.map((text, index) => {
    const header = /^@@ -(\d+)\S* \+(\d+)/.exec(text);
    if (header) [hunk, left, right] = [index, Number(header[1]), Number(header[2])];
    return {
      hunk,
      lines: { LEFT: /^[ -]/.test(text) ? left++ : undefined, RIGHT: /^[ +]/.test(text) ? right++ : undefined },
    };
  });
}

function refusal(field: string, reason: string): Refusal {
  const name = `pull_request_review_thread.${field}`;
  return validationFailed("PullRequestReviewComment", name, "custom", `${name} ${reason}`);
}

/** Refuses a file or a line that the diff up to `commit` does not show. */
export function anchorOf({ pull }: PullIssue, commit: GitCommit, wanted: Wanted): ReviewCommentRecord["anchor"] {
  const { path = "", start_line = null, subject_type = "line" } = wanted;
  checkChoice("subject_type", subject_type, ["line", "file"]);
  checkChoice("side", wanted.side, ["LEFT", "RIGHT"]);
  const change = changesOf({ ...pull, head: { ...pull.head, commit } }).find((other) => other.path === path);
  if (!change) throw refusal("path", "could not be resolved");
  const common = { commit_id: commit.sha, path, subject_type: subject_type as "line" | "file", start_line };
  if (subject_type === "file")
    return { ...common, diff_hunk: "", position: 1, line: 1, side: "RIGHT", start_side: null };

  const texts = diffOf(change).patch?.split("\n") ?? [];
  const rows = rowsOf(texts);
  const positionOf = (line: number, side: string): number => rows.findIndex(({ lines }) => lines[side] === line);
  const position =
    wanted.line === undefined ? (wanted.position ?? -1) : positionOf(wanted.line, wanted.side ?? "RIGHT");
  const row = rows[position];
  const side = (wanted.line !== undefined && wanted.side) || (row?.lines.RIGHT === undefined ? "LEFT" : "RIGHT");
  const line = row?.lines[side];
  if (!row || line === undefined)
    throw refusal(wanted.position === undefined ? "line" : "position", "must be part of the diff");
  const start_side = start_line === null ? null : (wanted.start_side ?? side);
  if (start_line !== null && start_side !== null) {
    const start = positionOf(start_line, start_side);
    if (rows[start]?.hunk !== row.hunk) throw refusal("start_line", "must be part of the same hunk as the line.");
    if (start >= position) throw refusal("start_line", "must precede the end line.");
  }
  return { ...common, diff_hunk: texts.slice(row.hunk, position + 1).join("\n"), position, line, side, start_side };
}
