import { ArgumentError, UnprocessableEntityError } from "../../../errors/index.js";
import type { Release, ReleaseNotesContent } from "../../../models/generated/types/index.js";
import { operations } from "../../generated/operations/releases.js";
import type { ReleasesCreateParams } from "../../generated/params/releases.js";
import type { Job } from "../job.js";

/** In characters. GitHub refuses a longer body, even one that it has generated itself. */
const LONGEST_BODY = 125_000;

/** The caller's own text is never cut. */
export function checkBodyLength(body: unknown): void {
  if (typeof body === "string" && body.length > LONGEST_BODY && [...body].length > LONGEST_BODY) {
    throw new ArgumentError("body", "The release's notes are longer than the 125,000 characters that GitHub takes.");
  }
}

export function isBodyTooLong(error: unknown): boolean {
  return error instanceof UnprocessableEntityError && /body is too long/i.test(JSON.stringify(error.body ?? ""));
}

/** An update cannot generate notes, so this does what creating would have done. It keeps the draft's own words. */
export async function titleAndNotes(job: Job, draft: Release, fields: ReleasesCreateParams): Promise<object> {
  const { tag_name, target_commitish = draft.target_commitish, name, body } = fields;
  if (!fields.generate_release_notes) return { name, body };
  const notes = await job.call<ReleaseNotesContent>(operations().generateNotes, { tag_name, target_commitish });
  // Notes that an earlier run generated begin with the same line, and give way to these.
  const [heading] = notes.body.trim().split(/\r?\n/);
  const lines = (draft.body ?? "").split(/\r?\n/);
  const end = heading ? lines.indexOf(heading) : -1;
  const own = body ?? (end < 0 ? lines : lines.slice(0, end)).join("\n").trimEnd();
  const start = own ? `${own}\n\n` : "";
  const added = shortened(notes.body, LONGEST_BODY - start.length, draft);
  return { name: name ?? (draft.name || notes.name), body: added ? start + added : own };
}

/** As many whole lines as fit in `room`, and then the link that leads to the rest. */
function shortened(notes: string, room: number, { html_url, tag_name }: Release): string {
  if (notes.length <= room) return notes;
  const link =
    notes.match(/^\*\*Full Changelog\*\*: .*/gm)?.at(-1) ??
    `**Full Changelog**: ${`${html_url}`.replace(/\/releases\/tag\/.*/, "")}/commits/${encodeURIComponent(tag_name)}`;
  const ending = `\n\nThese notes were shortened to fit.\n\n${link}`;
  if (ending.length > room) return "";
  return (notes.slice(0, Math.max(0, notes.lastIndexOf("\n", room - ending.length))).trimEnd() + ending).trimStart();
}
