import { PaginationError } from "../../errors/index.js";
import { readLinkHeader } from "../../support/link-header.js";
import { parseUrl } from "../../support/url.js";
import { withoutQuery } from "../observers/redact.js";

/** Paging links, each as a path and query below the API's root. */
export interface Links {
  next?: string;
  last?: string;
}

/** One field of a query. */
export type Field = [name: string, value: string];

/** Reads a `Link` header. One that cannot be read is an error, since it may have named a next page. */
export function readLinks(header: string | null, requestUrl: string, apiRoot: string): Links {
  let { targets, isWhole } = readLinkHeader(header, requestUrl);
  const links: Links = {};
  for (const relation of ["next", "last"] as const) {
    const target = targets.get(relation);
    if (target === undefined) continue;
    const url = parseUrl(target, requestUrl);
    if (url && /^https?:$/.test(url.protocol)) links[relation] = belowRoot(url, apiRoot);
    else isWhole = false;
  }
  if (!isWhole && links.next === undefined) {
    throw new PaginationError("A page came with a Link header that cannot be read, so the list may have more pages.");
  }
  return links;
}

/** Behind a gateway, links name the server's own host and prefix, so both are dropped. */
function belowRoot({ origin, pathname, search }: URL, apiRoot: string): string {
  const root = new URL(apiRoot);
  const prefixes = [root.pathname, "/api/v3"].filter((prefix) => pathname.startsWith(`${prefix}/`) && prefix !== "/");
  if (origin !== root.origin) prefixes.sort((a, b) => b.length - a.length);
  return pathname.slice(prefixes[0]?.length) + search;
}

export function queryOf(path: string): URLSearchParams {
  const start = path.indexOf("?");
  return new URLSearchParams(start < 0 ? "" : path.slice(start));
}

/** A SCIM list has no links. It is paged by `startIndex` and `count`, and its items are in `Resources`. */
export function isScim(path: string): boolean {
  return path.startsWith("/scim/");
}

/** The query field that holds the size of a page. */
export function sizeField(path: string): string {
  return isScim(path) ? "count" : "per_page";
}

/** A query in a fixed order and spelling, without the fields that number and size its pages. */
export function filtersOf(path: string): URLSearchParams {
  const query = queryOf(path);
  query.delete("page");
  query.delete(sizeField(path));
  query.sort();
  return query;
}

/** The same for every path to one page, whether it names the list's owner or gives its id. */
export function pageKey(path: string): string {
  return `${withoutQuery(path).split("/").at(-1)}?${filtersOf(path)}#${queryOf(path).get("page") ?? 1}`;
}

/** A query field that holds a whole number above zero, such as `page`. */
export function numberIn(path: string | undefined, name: string): number | undefined {
  const value = queryOf(path ?? "").get(name);
  return value !== null && /^[1-9]\d{0,8}$/.test(value) ? Number(value) : undefined;
}

/** Whether the page is found by a cursor, so that its number alone does not lead to it. */
export function hasCursor(path: string): boolean {
  return [...queryOf(path)].some(isCursor);
}

export function isCursor([name, value]: Field): boolean {
  // `before` also filters notifications by time.
  return ["after", "before", "cursor"].includes(name) && !/^\d{4}-\d\d-\d\d/.test(value);
}

/** `path` with one query field set, and the rest left letter for letter. */
export function withField(path: string, name: string, value: number | string): string {
  const text = encodeURIComponent(value);
  const field = new RegExp(`([?&]${name}=)[^&]*`);
  if (field.test(path)) return path.replace(field, (_, start: string) => start + text);
  return `${path}${path.includes("?") ? "&" : "?"}${name}=${text}`;
}
