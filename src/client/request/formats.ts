// Values that GitHub would ignore or misread in silence are put in the form that it takes, or refused.
import { invalid } from "../../errors/arguments.js";
import { ArgumentError } from "../../errors/index.js";
import { hasFields, isDate } from "../../support/values.js";
import type { Format, Operation } from "../contracts/operation.js";
import { formatTime } from "./json.js";
import { checkPrintable, type Params } from "./url.js";

const TIME = /^(\d{4}-\d\d-\d\d)([T ]([01]\d|2[0-4]):[0-5]\d(:[0-6]\d(\.\d+)?)? ?(Z|UTC|[+-]\d\d(:?\d\d)?)?)?$/i;
const TIME_FORM = 'an ISO 8601 time such as "2024-03-04T12:00:00Z" or "2024-03-04"';
/** GitHub lists nothing since a time that is before the epoch in its own zone. This is after it in every zone. */
const EARLIEST_FILTER = "1970-01-02T00:00:00Z";
/** GitHub's docs: Git cannot compare a later year. */
const LATEST_YEAR = 2099;
const SHORT_SHA = /^[\da-f]{7,39}$/i;

/** How each format is spelt where another spelling means the same. */
const RESPELLINGS: Partial<Record<Format, [RegExp, string]>> = {
  ref: [/^refs\//, ""],
  // Some of these parameters also take a branch's name, so one such as "notes/march" must be left as it is.
  fullRef: [/^(?=(heads|tags|pull\/\d+)\/|notes\/commits$)/, "refs/"],
  commit: [/^refs\/(?=(heads|tags)\/)/, ""],
  branch: [/^refs\/heads\//, ""],
  head: [/(^|:)refs\/heads\//, "$1"],
  tag: [/^refs\/tags\//, ""],
  file: [/^(\.\/)+/, ""],
};

/** `params` with each value as GitHub takes it. `owner` is that of the call's repository. */
export function applyFormats({ formats }: Operation, params: Params, owner: string | undefined): Params {
  let result = params;
  for (const name in formats) {
    const change = (value: unknown): unknown => inFormat(formats[name] as Format, name, value, owner);
    result = changeAt(result, name.split("."), change) as Params;
  }
  return result;
}

/** Formatted `params`, without the time filters that GitHub would misread. It is the same object if there are none. */
export function withSafeFilters({ formats, query }: Operation, params: Params): Params {
  let result = params;
  for (const name in formats) {
    const time = params[name];
    if (formats[name] !== "time" || typeof time !== "string" || !query?.includes(name)) continue;
    const filter = asFilter(name, time);
    if (filter !== time) result = { ...result, [name]: filter };
  }
  return result;
}

/** Whether the call filters by a branch that it has not given an owner. */
export function needsOwner({ formats }: Operation, { head }: Params): boolean {
  return formats?.head === "owner:branch" && typeof head === "string" && !head.includes(":");
}

/** The parameter in which the call gives a short SHA, where GitHub matches only a whole one. */
export function shortShaParameter({ formats = {} }: Operation, params: Params): string | undefined {
  return Object.keys(formats).find((name) => formats[name] === "sha" && SHORT_SHA.test(String(params[name])));
}

function changeAt(value: unknown, [key, ...rest]: string[], change: (value: unknown) => unknown): unknown {
  if (value === undefined || value === null) return value;
  if (key === undefined) return change(value);
  if (Array.isArray(value)) return value.map((item) => changeAt(item, [key, ...rest], change));
  return hasFields(value) && key in value ? { ...value, [key]: changeAt(value[key], rest, change) } : value;
}

function inFormat(format: Format, name: string, value: unknown, owner: string | undefined): unknown {
  if (format === "flag") return /^(false|0)$/i.test(String(value)) ? undefined : value;
  if (format === "time" || format === "day" || format === "range") return asTime(format, name, value);
  if (typeof value !== "string") return value;
  if (format === "owner:branch") return withOwner(name, inFormat("head", name, value, owner) as string, owner);
  if (format !== "file") checkPrintable(name, value);
  if (format === "sha") return value.toLowerCase();
  const respelling = RESPELLINGS[format];
  return respelling ? value.replace(...respelling) : value;
}

/** GitHub ignores a `head` of any other form, and lists every branch's pull requests. */
function withOwner(name: string, value: string, owner: string | undefined): string {
  const head = value.includes(":") ? value : `${owner}:${value}`;
  if (/^[^:]+:.*\S/.test(head)) return head;
  throw new ArgumentError(name, `"${name}" is empty, or has an empty part. Give "branch" or "owner:branch".`);
}

function asTime(format: Format, name: string, value: unknown): unknown {
  if (isDate(value)) return formatTime(value, name).slice(0, format === "day" ? 10 : undefined);
  // GitHub takes 0 as the way to remove a budget's end date.
  if (format === "day" && value === 0) return value;
  // Such as a Day.js, Luxon or Temporal value.
  const text = (value as { toJSON?: () => unknown }).toJSON?.() ?? value;
  if (typeof text !== "string") throw invalid(name, `a Date, or ${TIME_FORM}`, value);
  if (format === "range" ? isRange(text) : isTime(text)) return text;
  const range = format === "range" ? ', or a range of them such as ">=A" or "A..B"' : "";
  throw new ArgumentError(name, `"${name}" must be ${TIME_FORM}${range}.`);
}

/** A bound that is meant to leave nothing out is not sent, since GitHub would misread it. */
function asFilter(name: string, time: string): string | undefined {
  // The year of a Date may have a sign and six digits.
  const year = Number.parseInt(time, 10);
  if (year < 1970 || time.startsWith("1970-01-01")) return name === "since" ? undefined : EARLIEST_FILTER;
  return name === "until" && year > LATEST_YEAR ? undefined : time;
}

function isTime(text: string): boolean {
  const day = TIME.exec(text)?.[1];
  // A day that its month lacks comes back as another day, or as null.
  return day !== undefined && new Date(day).toJSON()?.startsWith(day) === true;
}

/** In the syntax of a search, where a year or a month will do too. */
function isRange(text: string): boolean {
  const ends = text.replace(/^[<>]=? ?/, "").split("..");
  return ends.length <= 2 && ends.every((end) => /^(\*|\d{4}(-\d\d)?)$/.test(end) || isTime(end));
}
