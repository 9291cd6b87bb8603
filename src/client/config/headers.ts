import { invalid } from "../../errors/arguments.js";
import { ArgumentError } from "../../errors/index.js";
import { oneLine } from "../../support/text.js";
import { hasFields, isRecord } from "../../support/values.js";
import type { HeaderMap } from "../contracts/api-request.js";
import type { RequestHeaders } from "../contracts/options.js";

/** A new map of `base` and `extra`. They are checked here because `fetch` would quote a bad value. */
export function mergeHeaders(base: Readonly<HeaderMap>, extra: RequestHeaders | undefined): HeaderMap {
  const merged = { ...base };
  if (extra === undefined) return merged;
  const isIterable = isRecord(extra) && Symbol.iterator in extra;
  if (!isIterable && !hasFields(extra)) throw invalid("headers", "an object", extra);
  for (const [name, value] of isIterable ? (extra as unknown as Headers) : Object.entries(extra)) {
    if (!/^[\w!#$%&'*+.^`|~-]+$/.test(name)) {
      // A whole header line, given as a name, may hold a token.
      const start = oneLine(String(name).replace(/([:\s]).*/s, "$1…"), 40);
      throw new ArgumentError("headers", `"${start}" is not a valid header name.`);
    }
    if (value === undefined) delete merged[name.toLowerCase()];
    else if (isHeaderValue(value)) merged[name.toLowerCase()] = value;
    else throw new ArgumentError("headers", `The header "${name}" must be a string of Latin-1 text on one line.`);
  }
  return merged;
}

export function isHeaderValue(value: unknown): value is string {
  return typeof value === "string" && /^[\t\x20-\x7e\xa0-\xff]*$/.test(value);
}
