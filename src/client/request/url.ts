// Every path and query is built here, so that a caller's text is encoded exactly once.

import { invalid } from "../../errors/arguments.js";
import { ArgumentError } from "../../errors/index.js";
import { isDate } from "../../support/values.js";
import { formatTime } from "./json.js";

export type Params = Readonly<Record<string, unknown>>;

/** A placeholder, with the slash before it. */
const SLOT = /(\/?)\{(\+?)([\w-]+)\}/g;

/** The names in a path template. */
export function pathNames(template: string): string[] {
  return Array.from(template.matchAll(SLOT), (match) => match[3] as string);
}

export function fillPath(template: string, params: Params): string {
  return template.replace(SLOT, (_, slash: string, many: string, name: string, at: number) => {
    const text = pathText(name, params[name]);
    // A file's name may hold any character, and a stray slash or "./" in its path is harmless.
    const isFile = name === "path" || name === "dir";
    if (!isFile && !template.slice(0, at).includes("?")) checkPrintable(name, text);
    if (!many) return slash + segment(name, isFile ? text.replace(/^(\.\/)+/, "") : text);
    const segments = text.split("/").filter((part) => !isFile || (part !== "" && part !== "."));
    if (segments.length === 0) {
      if (name !== "path") throw emptyValue(name);
      // This is the repository's root, and GitHub answers 404 to a trailing slash.
      return "";
    }
    // Here the value is a prefix, and "heads/fix/" matches less than "heads/fix".
    const keepsSlash = segments.length > 1 && text.endsWith("/") && template.endsWith("/matching-refs/{+ref}");
    if (keepsSlash) segments.pop();
    return slash + segments.map((part) => segment(name, part)).join("/") + (keepsSlash ? "/" : "");
  });
}

/** Refuses a name with a control character, such as the carriage return that a script with CRLF leaves. */
export function checkPrintable(name: string, text: string): void {
  const code = /\p{Cc}/u.exec(text)?.[0].charCodeAt(0);
  if (code === undefined) return;
  const shown = code.toString(16).toUpperCase().padStart(4, "0");
  throw new ArgumentError(name, `"${name}" holds the control character U+${shown}, such as a stray line ending.`);
}

function pathText(name: string, value: unknown): string {
  if (value === undefined || value === null) throw new ArgumentError(name, `"${name}" is missing.`);
  if (typeof value === "number" && Number.isInteger(value) && !Number.isSafeInteger(value)) {
    throw new ArgumentError(name, `"${name}" is beyond 2^53, so it may have been rounded. Pass it as a bigint.`);
  }
  return scalarText(name, value);
}

function segment(name: string, text: string): string {
  if (text === "") throw emptyValue(name);
  if (text === "." || text === "..") {
    throw new ArgumentError(
      name,
      `"${name}" cannot be or contain the segment "${text}": the URL would point elsewhere.`,
    );
  }
  return encode(name, text);
}

function emptyValue(name: string): ArgumentError {
  return new ArgumentError(name, `"${name}" is empty, or has an empty segment.`);
}

/** A query string without its `?`. Fields that are `undefined` or `null` are left out. */
export function buildQuery(fields: Params): string {
  const pairs: string[] = [];
  for (const [name, value] of Object.entries(fields)) {
    if (value === undefined || value === null) continue;
    const texts = [value].flat().map((item) => encode(name, scalarText(name, item)));
    const key = encode(name, name);
    if (name.endsWith("[]")) pairs.push(...texts.map((text) => `${key}=${text}`));
    else if (texts.length > 0) pairs.push(`${key}=${texts.join(",")}`);
  }
  return pairs.join("&");
}

/** Adds `query` to a URL that may have one, and replaces the fields that both have. */
export function withQuery(url: string, query: string): string {
  if (query === "") return url;
  const start = url.indexOf("?");
  if (start < 0) return `${url}?${query}`;
  const added = new URLSearchParams(query);
  const isKept = (pair: string): boolean => [...new URLSearchParams(pair).keys()].some((name) => !added.has(name));
  const kept = url
    .slice(start + 1)
    .split("&")
    .filter(isKept);
  return `${url.slice(0, start)}?${[...kept, query].join("&")}`;
}

function scalarText(name: string, value: unknown): string {
  if (typeof value === "string") return value;
  if (typeof value === "boolean" || typeof value === "bigint" || Number.isFinite(value)) return String(value);
  if (isDate(value)) return formatTime(value, name);
  throw invalid(name, "a string, a number, a boolean or a Date", value);
}

function encode(name: string, text: string): string {
  try {
    return encodeURIComponent(text);
  } catch {
    throw new ArgumentError(name, `"${name}" holds half of a surrogate pair, which no URL can carry.`);
  }
}
