import { toBinary } from "../../support/bytes.js";
import { readLinkHeader } from "../../support/link-header.js";
import { isRecord } from "../../support/values.js";
import type { CachedReply, Reply } from "../contracts/reply.js";

/** A stored reply. Users keep these, so a change of shape needs a new `version` and a reader for this one. */
export interface CacheEntry {
  version: 1;
  etag: string;
  headers: Record<string, string>;
  /** Kept as text, so that each caller parses objects of their own. */
  body: string;
  /** The body as it came, one character for each byte, where `body` in UTF-8 may be something else. */
  bytes?: string;
  /** Under a key that tokens share: the key that the entry would have had for the token whose ETag it holds. */
  tokenKey?: string;
}

/** A longer one is nonsense, and sending it back could have the request refused. */
const LONGEST_ETAG = 512;
/** The headers that belong to the body, and that a 304 may leave out. */
const KEPT_HEADERS = ["content-type", "link", "last-modified", "x-github-sso"];

/** The entry to keep for a reply, if it can be revalidated. */
export function toEntry(reply: Reply): CacheEntry | undefined {
  const etag = reply.headers.get("etag");
  if (reply.status !== 200 || reply.foreign || reply.bytes || !isEtag(etag) || mustNotKeep(reply)) return undefined;
  const headers: Record<string, string> = {};
  for (const name of KEPT_HEADERS) {
    const value = reply.headers.get(name);
    if (value !== null) headers[name] = value;
  }
  return { version: 1, etag, headers, body: reply.text, ...(reply.rawText && { bytes: toBinary(reply.rawText) }) };
}

function mustNotKeep({ headers, url, text }: Reply): boolean {
  if (headers.get("cache-control")?.includes("no-store")) return true;
  // A private file's link is signed and expires, which a 304 for the unchanged file would hide.
  return /\/(contents|readme)\b/.test(url) && /"download_url": ?"[^"?]*\?token=/.test(text);
}

/** Whether a reply's `Link` header is about pages, and not only about a deprecation or the like. */
function hasPagingLinks({ headers, url }: Reply): boolean {
  const { targets } = readLinkHeader(headers.get("link"), url);
  return ["next", "prev", "first", "last"].some((relation) => targets.has(relation));
}

/** The reply that a 304 stands for. Its own headers win, since paging links can change while the ETag does not. */
export function fromEntry(entry: CacheEntry, notModified: Reply): CachedReply {
  const headers = new Headers(notModified.headers);
  const linksMayBeStale = !hasPagingLinks(notModified);
  if (linksMayBeStale && entry.headers.link) headers.delete("link");
  for (const name of KEPT_HEADERS) {
    const value = entry.headers[name];
    if (value !== undefined && !headers.has(name)) headers.set(name, value);
  }
  if (!headers.has("etag")) headers.set("etag", entry.etag);
  headers.delete("content-length");
  return { ...notModified, status: 200, statusText: "OK", headers, text: entry.body, linksMayBeStale };
}

export function isEntry(value: unknown): value is CacheEntry {
  if (!isRecord(value) || value.version !== 1 || !isRecord(value.headers)) return false;
  if (value.bytes !== undefined && typeof value.bytes !== "string") return false;
  return typeof value.body === "string" && isEtag(value.etag) && Object.values(value.headers).every(isHeaderText);
}

function isEtag(value: unknown): value is string {
  return isHeaderText(value) && value.length <= LONGEST_ETAG;
}

function isHeaderText(value: unknown): value is string {
  return typeof value === "string" && /^[\x20-\x7e]+$/.test(value);
}
