import type { FieldError } from "./http-errors.js";
import { isRecord } from "./is-record.js";

/** What an error reply says, whatever shape it came in. */
export interface ErrorBody {
  body: unknown;
  /** GitHub's reason, or an empty string. */
  reason: string;
  errors: FieldError[];
  documentationUrl: string | undefined;
}

export function readErrorBody(text: string): ErrorBody {
  const body = parse(text);
  const fields = isRecord(body) ? body : {};
  const reason = [fields.message, fields.error_description, fields.error, body].find(isString);
  return {
    body,
    reason: reason === undefined ? "" : titleOfHtml(reason),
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
