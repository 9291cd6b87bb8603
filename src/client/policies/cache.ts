import { isRecord } from "../../errors/is-record.js";
import { fingerprint } from "../fingerprint.js";
import type { Reporter } from "../reporter.js";
import type { ApiRequest } from "../request/api-request.js";
import type { HeaderMap } from "../request/headers.js";
import type { CacheStore } from "../stores.js";
import type { Reply } from "../transport/exchange.js";
import { ignore, isThenable, orAbort, startTimer } from "../wait.js";

/** A stored reply. Users keep these, so a change of shape needs a new `version` and a reader for this one. */
export interface CacheEntry {
  version: 1;
  etag: string;
  headers: Record<string, string>;
  /** Kept as text, so that each caller parses objects of their own. */
  body: string;
}

const TIME_TO_LIVE = 7 * 24 * 60 * 60 * 1000;
/** A store slower than this is taken to have failed. */
const STORE_TIMEOUT = 1000;
/** The headers that belong to the body, and that a 304 may leave out. */
const KEPT_HEADERS = ["content-type", "link", "last-modified", "x-github-sso"];
const CONDITIONS = ["if-none-match", "if-modified-since", "range"];

/** The key for a request as it is sent, or `undefined` if it is not one to cache. */
export function cacheKey(request: ApiRequest, headers: HeaderMap): string | undefined {
  if (request.method !== "GET" || request.read !== "text" || CONDITIONS.some((name) => name in headers))
    return undefined;
  const { authorization = "", accept = "", "x-github-api-version": version = "" } = headers;
  return `hubwright:v1:cache:${fingerprint(authorization, request.url, accept, version)}`;
}

/** The entry to keep for a reply, if it can be revalidated. */
export function toEntry(reply: Reply): CacheEntry | undefined {
  const etag = reply.headers.get("etag");
  if (reply.status !== 200 || reply.foreign || !isHeaderText(etag)) return undefined;
  const headers: Record<string, string> = {};
  for (const name of KEPT_HEADERS) {
    const value = reply.headers.get(name);
    if (value !== null) headers[name] = value;
  }
  return { version: 1, etag, headers, body: reply.text };
}

/** The reply that a 304 stands for. Its own headers win, since links can change while the ETag does not. */
export function fromEntry(entry: CacheEntry, notModified: Reply): Reply {
  const headers = new Headers(notModified.headers);
  for (const name of KEPT_HEADERS) {
    const value = entry.headers[name];
    if (value !== undefined && !headers.has(name)) headers.set(name, value);
  }
  headers.delete("content-length");
  return { ...notModified, status: 200, headers, text: entry.body };
}

function isEntry(value: unknown): value is CacheEntry {
  if (!isRecord(value) || value.version !== 1 || !isRecord(value.headers)) return false;
  return typeof value.body === "string" && [value.etag, ...Object.values(value.headers)].every(isHeaderText);
}

function isHeaderText(value: unknown): value is string {
  return typeof value === "string" && /^[\x20-\x7e]+$/.test(value);
}

/** A store as the connection uses it: whatever goes wrong there is a miss. */
export class Cache {
  readonly #store: CacheStore;
  readonly #reporter: Reporter;

  constructor(store: CacheStore, reporter: Reporter) {
    this.#store = store;
    this.#reporter = reporter;
  }

  async get(key: string, signal: AbortSignal | undefined): Promise<CacheEntry | undefined> {
    const value = await this.#ask(() => this.#store.get(key), signal);
    return isEntry(value) ? value : undefined;
  }

  async set(key: string, entry: CacheEntry, signal: AbortSignal | undefined): Promise<void> {
    await this.#ask(() => this.#store.set(key, entry, TIME_TO_LIVE), signal);
  }

  async delete(key: string, signal: AbortSignal | undefined): Promise<void> {
    await this.#ask(() => this.#store.delete(key), signal);
  }

  async #ask(question: () => unknown, signal: AbortSignal | undefined): Promise<unknown> {
    let stopTimer = ignore;
    try {
      const answer = question();
      if (!isThenable(answer)) return answer;
      const timeout = new Promise((_, reject) => {
        stopTimer = startTimer(STORE_TIMEOUT, () => reject(new Error(`no answer in ${STORE_TIMEOUT} ms`)));
      });
      return await orAbort(Promise.race([answer, timeout]), signal);
    } catch (error) {
      signal?.throwIfAborted();
      if (this.#reporter.isNew("cache"))
        this.#reporter.log("warn", () => `the cache store failed, and is passed over: ${error}`);
      return undefined;
    } finally {
      stopTimer();
    }
  }
}
