import { pathNames } from "../../client/request/url.js";
import type { CatalogEntry } from "../../resources/catalog-entry.js";
import { parseJson } from "../../support/json.js";
import { isRecord } from "../../support/values.js";
import { invalidRequest } from "./reply.js";

export type Params = Record<string, unknown>;

/** A body as JSON. `undefined` if there is none, and its bytes if it is something else. */
export function readBody(bytes: Uint8Array, entry: CatalogEntry | undefined): unknown {
  if (entry?.id === "repos/upload-release-asset") return bytes;
  try {
    return bytes.length === 0 ? undefined : parseJson(new TextDecoder().decode(bytes));
  } catch {
    return bytes;
  }
}

/** Path, query and body fields in one object, as the SDK's methods take them. */
export function flatten(
  path: Record<string, string>,
  url: URL,
  body: unknown,
  entry: CatalogEntry | undefined,
): Params {
  const typed = (texts: Iterable<[string, string]>): Params =>
    Object.fromEntries(Array.from(texts, ([name, text]) => [name, fromText(text, entry?.params[name])]));
  const fields = Object.entries(bodyFields(body, entry)).map(([name, value]) => [
    Object.hasOwn(path, name) && entry?.params[`new_${name}`] ? `new_${name}` : name,
    value,
  ]);
  return { ...typed(url.searchParams), ...Object.fromEntries(fields), ...typed(Object.entries(path)) };
}

function bodyFields(body: unknown, entry: CatalogEntry | undefined): Params {
  if (body instanceof Uint8Array) return { data: body };
  // GitHub takes labels as a bare array too.
  if (Array.isArray(body)) return entry?.route.endsWith("/labels") ? { labels: body } : { data: body };
  return isRecord(body) ? body : {};
}

function fromText(text: string, type: unknown): unknown {
  if (String(type).startsWith("number") && /^\d{1,15}$/.test(text)) return Number(text);
  return type === "boolean" && /^(true|false)$/.test(text) ? text === "true" : text;
}

/** Refuses what GitHub refuses by the description alone: a missing field, or one of the wrong type. */
export function checkTypes(params: Params, entry: CatalogEntry, optional: readonly string[] = []): void {
  const missing = entry.required.find(
    (name) => params[name] === undefined && name !== "data" && !optional.includes(name),
  );
  if (missing) throw invalidRequest(`"${missing}" wasn't supplied.`);
  const inPath = pathNames(entry.route);
  for (const [name, types] of Object.entries(entry.params)) {
    const value = params[name];
    // GitHub reads any text in a query as a flag, and passes over a page that is no number.
    if (entry.route.startsWith("GET ") && (types.includes("boolean") || /^(per_)?page$/.test(name))) continue;
    if (value === undefined || inPath.includes(name) || name === "data" || fits(value, types.split("|"))) continue;
    throw invalidRequest(`For 'properties/${name}', ${JSON.stringify(value)} is not of the type ${types}.`);
  }
}

function fits(value: unknown, types: string[]): boolean {
  if (!Array.isArray(value)) return types.includes(value === null ? "null" : typeof value);
  const itemTypes = types.filter((type) => type.endsWith("[]")).map((type) => type.slice(0, -2));
  return itemTypes.length > 0 && value.every((item) => fits(item, itemTypes));
}
