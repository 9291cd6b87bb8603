import { isRecord } from "../support/values.js";
import type { FieldError } from "./http-errors.js";

/** What an error reply says, whatever shape it came in. */
export interface ErrorBody {
  body: unknown;
  /** GitHub's reason, or an empty string. */
  reason: string;
  errors: FieldError[];
  documentationUrl: string | undefined;
}

/** Loggers and `JSON.stringify` recurse, and no error of GitHub's nests half this deep. */
const DEEPEST = 16;

/** `redact` is given each piece of text once it is decoded, so that no JSON escape hides a secret from it. */
export function readErrorBody(text: string, redact = (piece: string): string => piece): ErrorBody {
  const body = printable(parse(text), redact);
  const fields = isRecord(body) ? body : {};
  const reason = [fields.message, fields.error_description, fields.error].find(isString);
  return {
    body,
    reason: reason ?? (isString(body) ? titleOfHtml(body) : ""),
    errors: [fields.errors ?? []].flat().flatMap(toFieldError),
    documentationUrl: isString(fields.documentation_url) ? fields.documentation_url : undefined,
  };
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text === "" ? undefined : text;
  }
}

/** A copy of parsed JSON that is safe to show. */
export function printable(value: unknown, redact: (piece: string) => string, depth = 0): unknown {
  if (isString(value)) return redact(value);
  if (typeof value !== "object" || value === null) return value;
  if (depth === DEEPEST) return "[nested too deep]";
  if (Array.isArray(value)) return value.map((item) => printable(item, redact, depth + 1));
  return Object.fromEntries(
    Object.entries(value).map(([name, field]) => [redact(name), printable(field, redact, depth + 1)]),
  );
}

/** Proxies, and GitHub's own front door, answer with whole pages. */
function titleOfHtml(text: string): string {
  if (!/^\s*</.test(text)) return text;
  return /<(?:title|h1)>([^<]{1,200})</i.exec(text)?.[1] ?? "an HTML page";
}

function toFieldError(entry: unknown): FieldError[] {
  if (isString(entry)) return [{ message: entry }];
  if (!isRecord(entry)) return [];
  const error = { ...entry };
  for (const name of ["resource", "field", "code", "message"]) {
    if (!isString(error[name])) delete error[name];
  }
  return [error];
}

function isString(value: unknown): value is string {
  return typeof value === "string";
}
