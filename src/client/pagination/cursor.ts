import { ArgumentError } from "../../errors/index.js";
import { toBase64Url, utf8 } from "../../support/bytes.js";
import { fingerprint } from "../../support/fingerprint.js";
import { isRecord } from "../../support/values.js";

// A cursor is "hw2.", then base64url of `{ list, state }` as ASCII JSON, then "." and a checksum of that base64url.
// Version 1 is "hw1." and the same base64url alone. Users store cursors. A source's `state` may gain optional
// members, which earlier releases pass over. Any other change needs a new prefix and a reader for the old ones.

/** `list` names the list that the cursor is good for, and `state` is its source's own. */
export function encodeCursor(list: string, state: object): string {
  return seal("hw2", { list, state });
}

export function decodeCursor<State>(cursor: unknown, list: string, isState: (state: unknown) => state is State): State {
  const text = typeof cursor === "string" ? cursor.trim() : "";
  if (/^hw(?![12]\.)\d+\./.test(text))
    throw new ArgumentError("from", '"from" was made by a newer release of hubwright.');
  const content = lacksChecksum(text) ? readFirstVersion(text) : unseal("hw2", text);
  if (content === undefined) throw damagedCursor();
  if (content.list !== list) {
    throw new ArgumentError("from", '"from" belongs to another list. Resume with the same method and parameters.');
  }
  if (!isState(content.state)) throw damagedCursor();
  return content.state;
}

/** `content` as text that is safe in a URL, and that shows any damage. */
export function seal(prefix: string, content: object): string {
  return withChecksum(prefix, encode(content));
}

/** What `seal` was given, or `undefined` if the text is damaged. */
export function unseal(prefix: string, text: string): Record<string, unknown> | undefined {
  const payload = text.split(".")[1] ?? "";
  return text === withChecksum(prefix, payload) ? decode(payload) : undefined;
}

/** Version 1 has no checksum, but it must at least be spelled exactly as it would have been written. */
function readFirstVersion(text: string): Record<string, unknown> | undefined {
  const content = decode(text.split(".")[1] ?? "");
  return content && text === `hw1.${encode(content)}` ? content : undefined;
}

export function lacksChecksum(cursor: string): boolean {
  return cursor.trim().startsWith("hw1.");
}

export function damagedCursor(options?: { cause: unknown }): ArgumentError {
  return new ArgumentError("from", '"from" is not the whole, unchanged `next` of a page.', options);
}

/** Whether a field of a cursor's state is a number of items. */
export function isCount(value: unknown): value is number {
  return typeof value === "number" && value >= 0;
}

function withChecksum(prefix: string, payload: string): string {
  return `${prefix}.${payload}.${fingerprint(payload).slice(0, 12)}`;
}

function encode(content: object): string {
  const json = JSON.stringify(content).replace(
    /[\u0080-\uffff]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  return toBase64Url(utf8(json));
}

function decode(payload: string): Record<string, unknown> | undefined {
  try {
    const content: unknown = JSON.parse(atob(payload.replaceAll("-", "+").replaceAll("_", "/")));
    return isRecord(content) ? content : undefined;
  } catch {
    return undefined;
  }
}
