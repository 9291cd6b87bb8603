import { ArgumentError } from "../../errors/index.js";
import { toBase64Url, utf8 } from "../../support/bytes.js";
import { isRecord } from "../../support/values.js";

// A cursor is "hw1." and then base64url of `{ list, state }` as ASCII JSON. Users store cursors,
// so any change to this, or to a source's `state`, needs a new prefix and a reader for this one.
const PREFIX = "hw1.";

/** `list` names the list that the cursor is good for, and `state` is its source's own. */
export function encodeCursor(list: string, state: object): string {
  const json = JSON.stringify({ list, state }).replace(
    /[\u0080-\uffff]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  return PREFIX + toBase64Url(utf8(json));
}

export function decodeCursor<State>(cursor: unknown, list: string, isState: (state: unknown) => state is State): State {
  const text = typeof cursor === "string" ? cursor.trim() : "";
  if (/^hw\d+\./.test(text) && !text.startsWith(PREFIX)) {
    throw new ArgumentError("from", '"from" was made by a newer release of hubwright.');
  }
  const content = text.startsWith(PREFIX) ? parse(text.slice(PREFIX.length)) : undefined;
  if (isRecord(content) && content.list !== list) {
    throw new ArgumentError("from", '"from" belongs to another list. Resume with the same method and parameters.');
  }
  if (isRecord(content) && isState(content.state)) return content.state;
  throw new ArgumentError("from", '"from" is not the whole `next` of a page.');
}

function parse(encoded: string): unknown {
  try {
    return JSON.parse(atob(encoded.replaceAll("-", "+").replaceAll("_", "/")));
  } catch {
    return undefined;
  }
}
