import { invalid } from "../../errors/arguments.js";
import { ArgumentError } from "../../errors/index.js";
import { hasFields, isDate } from "../../support/values.js";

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
