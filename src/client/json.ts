// JSON that rounds no integer. Node 20's `JSON.parse` does not show a reviver the source text, so
// a reply with a long integer is parsed a second time with that integer in quotes.
import { ArgumentError } from "../errors/index.js";
import { hasFields, invalid, tagOf } from "./arguments.js";

// Sixteen digits where a value begins. They come first and are spelled out, because only then does V8 skip ahead.
const LONG_NUMBER = /\d\d\d\d\d\d\d\d\d\d\d\d\d\d\d\d(?<=(?:^|[:,[])\s*-?\d{16})/;
/** Converting digits to a bigint takes more than linear time. */
const MOST_DIGITS = 1000;

/** As `JSON.parse`, but an integer beyond 2^53 becomes a `bigint`. */
export function parseJson(text: string): unknown {
  const rounded: unknown = JSON.parse(text);
  if (!LONG_NUMBER.test(text)) return rounded;
  const quoted = quoteUnsafeIntegers(text);
  return quoted.length === text.length ? rounded : restoreIntegers(rounded, JSON.parse(quoted));
}

/** `text` must be valid JSON. */
function quoteUnsafeIntegers(text: string): string {
  const token = /\\.|"|-?\d[\d.eE+-]*/g;
  const parts: string[] = [];
  let inString = false;
  let copied = 0;
  for (let match = token.exec(text); match; match = token.exec(text)) {
    const [found] = match;
    if (found === '"') inString = !inString;
    if (inString || !/^-?\d{16,}$/.test(found) || Number.isSafeInteger(Number(found))) continue;
    if (found.length > MOST_DIGITS) throw new SyntaxError(`An integer has over ${MOST_DIGITS} digits`);
    parts.push(text.slice(copied, match.index), `"${found}"`);
    copied = token.lastIndex;
  }
  return parts.join("") + text.slice(copied);
}

/** Walks both parses side by side, without recursion, since a reply can nest to any depth. */
function restoreIntegers(rounded: unknown, quoted: unknown): unknown {
  type Holder = Record<string, unknown>;
  const root: Holder = { value: rounded };
  const pending: [Holder, Holder][] = [[root, { value: quoted }]];
  for (let pair = pending.pop(); pair; pair = pending.pop()) {
    const [target, source] = pair;
    for (const [key, value] of Object.entries(target)) {
      const exact = source[key];
      if (typeof value === "number" && typeof exact === "string") target[key] = BigInt(exact);
      else if (typeof value === "object" && value !== null) pending.push([value as Holder, exact as Holder]);
    }
  }
  return root.value;
}

/**
 * As `JSON.stringify`, but writes a `bigint` and refuses what would silently become `null` or `{}`.
 * `name` is what errors call the value; without one, they start at the name of its field.
 */
export function stringifyJson(value: unknown, name = "", parents: unknown[] = []): string {
  if (typeof value === "bigint") return String(value);
  if (typeof value === "string" || typeof value === "boolean" || value === null) return JSON.stringify(value);
  if (typeof value === "number" && Number.isFinite(value)) return JSON.stringify(value);
  if (isDate(value)) return `"${formatTime(value, name)}"`;
  if (parents.includes(value)) throw new ArgumentError(name, `"${name}" contains itself.`);
  const within = [...parents, value];
  if (Array.isArray(value)) return `[${Array.from(value, (item) => stringifyJson(item ?? null, name, within))}]`;
  // A Buffer has a `toJSON`, but what that gives is of no use to GitHub.
  if (ArrayBuffer.isView(value)) throw invalid(name, "text, such as base64, since JSON cannot carry bytes", value);
  const convertible = value as { toJSON?: () => unknown } | undefined;
  if (typeof convertible?.toJSON === "function") return stringifyJson(convertible.toJSON(), name, within);
  if (!hasFields(value)) throw invalid(name, "a value that JSON can carry", value);
  const fields = Object.entries(value)
    .filter(([, field]) => field !== undefined)
    .map(([key, field]) => `${JSON.stringify(key)}:${stringifyJson(field, name ? `${name}.${key}` : key, within)}`);
  return `{${fields}}`;
}

/** A time as GitHub documents it: UTC, in whole seconds. */
export function formatTime(date: Date, name: string): string {
  if (Number.isNaN(date.getTime())) throw new ArgumentError(name, `"${name}" is an invalid Date.`);
  return date.toISOString().replace(/\.\d+Z$/, "Z");
}

export function isDate(value: unknown): value is Date {
  return tagOf(value) === "Date";
}
