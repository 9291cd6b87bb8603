import { ignore, isThenable, orAbort, startTimeout } from "../../support/wait.js";
import type { ApiRequest } from "../contracts/api-request.js";
import type { CachedReply, Reply } from "../contracts/reply.js";
import type { Settings } from "../contracts/settings.js";
import type { CacheStore } from "../contracts/stores.js";
import { redactError } from "../observers/redact.js";
import type { Reporter } from "../observers/reporter.js";
import { type CacheEntry, fromEntry, isEntry, toEntry } from "./cache-entry.js";
import { forNewToken } from "./cache-etag.js";
import { cacheKey, isCacheable, type Partition, partitionOfToken, partitionsOf } from "./cache-key.js";
import { WrittenPaths } from "./cache-writes.js";
import type { Signed } from "./signing.js";

/** A request's place in the cache, and what was found for it. */
interface Lookup {
  request: ApiRequest;
  /** Where its reply is stored. */
  key: string;
  /** The key for its token alone. */
  tokenKey: string;
  /** With the ETag for the request's own token. */
  entry?: CacheEntry | undefined;
  /** Where the entry was, if it was stored under another key or for another token. */
  inheritedFrom?: string;
  /** What has been stored since the last write to its path, if there was one. */
  renewed: Set<string> | undefined;
}

const TIME_TO_LIVE = 7 * 24 * 60 * 60 * 1000;
/** A store slower than this is taken to have failed. */
const STORE_TIMEOUT = 1000;
/** How long a store that hung is left alone, so that not every read waits for it. */
const COOLDOWN = 10_000;

/** Whether `reply` says that the entry found is still current. */
export function confirms(reply: Reply, lookup: Lookup | undefined): lookup is Lookup & { entry: CacheEntry } {
  return reply.status === 304 && !reply.foreign && lookup?.entry !== undefined;
}

/** A store as the connection uses it: whatever goes wrong there is a miss. */
export class Cache {
  readonly #store: CacheStore;
  readonly #settings: Settings;
  readonly #reporter: Reporter;
  readonly #written = new WrittenPaths();
  #hungAt: number | undefined;

  constructor(store: CacheStore, settings: Settings, reporter: Reporter) {
    this.#store = store;
    this.#settings = settings;
    this.#reporter = reporter;
  }

  /** Gives `undefined` for a request that is not one to cache. */
  async lookUp(request: ApiRequest, signed: Signed): Promise<Lookup | undefined> {
    const { headers } = signed;
    if (!isCacheable(request, headers)) return undefined;
    const partitions = this.#partitionsOf(signed);
    const [home] = partitions;
    const keyIn = (partition: Partition): string => cacheKey(partition, request.url, request.read, headers);
    const key = keyIn(home);
    const tokenKey = home[0] === "v1" ? key : keyIn(partitionOfToken(headers.authorization));
    const renewed = this.#written.renewedAt(request.url);
    const lookup: Lookup = { request, key, tokenKey, renewed };
    if (request.unconditional || (renewed && !renewed.has(key))) return lookup;

    for (const partition of partitions) {
      const place = partition === home ? key : keyIn(partition);
      const found = await this.#guarded(() => this.#store.get(place), request.signal);
      if (!isEntry(found)) continue;
      const isOwn = (found.tokenKey ?? place) === tokenKey;
      lookup.entry = isOwn ? found : forNewToken(found, headers);
      if (!isOwn || place !== key) lookup.inheritedFrom = place;
      break;
    }
    return lookup;
  }

  /** Fills in a 304 from the entry that it confirms, and keeps what is new. */
  async settle(lookup: Lookup, reply: Reply): Promise<CachedReply> {
    const { request, key, tokenKey, inheritedFrom, renewed } = lookup;
    const kept = confirms(reply, lookup) ? lookup.entry : undefined;
    const result: CachedReply = kept ? fromEntry(kept, reply) : { ...reply };
    result.uncache = () => this.#delete([key, inheritedFrom ?? key], request.signal);
    const isNews = !kept || inheritedFrom || (result.headers.get("link") ?? undefined) !== kept.headers.link;
    // A reply that a write has overtaken may hold the old value.
    const entry = isNews && renewed === this.#written.renewedAt(request.url) ? toEntry(result) : undefined;
    if (!entry) return result;
    if (kept) entry.etag = kept.etag;
    if (kept?.bytes !== undefined) entry.bytes = kept.bytes;
    if (tokenKey !== key) entry.tokenKey = tokenKey;
    await this.#guarded(() => this.#store.set(key, entry, TIME_TO_LIVE), request.signal);
    renewed?.add(key);
    return result;
  }

  /** Drops the entries for the URL of a write that may have been applied, since GitHub does not always change the ETag. */
  async invalidate({ url, foreign }: ApiRequest, signed: Signed): Promise<void> {
    if (foreign || url === this.#settings.hosts.graphql) return;
    this.#written.add(url);
    // Other clients of the store do not know of this write, so the entries are deleted for them.
    const keys = this.#partitionsOf(signed).flatMap((partition) =>
      [signed.headers, this.#settings.headers].flatMap((headers) => [
        cacheKey(partition, url, "text", headers),
        cacheKey(partition, url, "auto", headers),
      ]),
    );
    // An abort must not turn a write that was applied into a failure.
    await this.#delete(keys, undefined);
  }

  #partitionsOf({ headers, caller }: Signed): [Partition, ...Partition[]] {
    return partitionsOf(headers.authorization, caller, this.#settings.cacheScope);
  }

  async #delete(keys: string[], signal: AbortSignal | undefined): Promise<void> {
    await Promise.all([...new Set(keys)].map((key) => this.#guarded(() => this.#store.delete(key), signal)));
  }

  async #guarded(operation: () => unknown, signal: AbortSignal | undefined): Promise<unknown> {
    if (this.#hungAt !== undefined && Math.abs(Date.now() - this.#hungAt) < COOLDOWN) return undefined;
    let stopTimer = ignore;
    try {
      const answer = operation();
      if (!isThenable(answer)) return answer;
      const timeout = new Promise((_, reject) => {
        stopTimer = startTimeout(STORE_TIMEOUT, () => {
          this.#hungAt = Date.now();
          reject(new Error(`no answer in ${STORE_TIMEOUT} ms`));
        });
      });
      return await orAbort(Promise.race([answer, timeout]), signal);
    } catch (error) {
      signal?.throwIfAborted();
      if (this.#reporter.isNew("cache")) {
        this.#reporter.log("warn", () => `the cache store failed, and is passed over: ${redactError(error).message}`);
      }
      return undefined;
    } finally {
      stopTimer();
    }
  }
}
