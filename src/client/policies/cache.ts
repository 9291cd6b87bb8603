import { ignore, isThenable, orAbort, startTimer } from "../../support/wait.js";
import type { ApiRequest, HeaderMap } from "../contracts/api-request.js";
import type { CachedReply, Reply } from "../contracts/reply.js";
import type { CacheStore } from "../contracts/stores.js";
import { redactError } from "../observers/redact.js";
import type { Reporter } from "../observers/reporter.js";
import { type CacheEntry, cacheKey, fromEntry, isEntry, toEntry } from "./cache-entry.js";

/** A request's cache key, and what was found there. */
interface Lookup {
  key: string;
  entry: CacheEntry | undefined;
  signal: AbortSignal | undefined;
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
  readonly #reporter: Reporter;
  #hungAt: number | undefined;

  constructor(store: CacheStore, reporter: Reporter) {
    this.#store = store;
    this.#reporter = reporter;
  }

  /** Gives `undefined` for a request that is not one to cache. */
  async lookUp(request: ApiRequest, headers: HeaderMap): Promise<Lookup | undefined> {
    const key = cacheKey(request, headers);
    if (key === undefined) return undefined;
    const { signal } = request;
    const found = request.unconditional ? undefined : await this.#guarded(() => this.#store.get(key), signal);
    return { key, entry: isEntry(found) ? found : undefined, signal };
  }

  /** Fills in a 304 from the entry that it confirms, and keeps what is new. */
  async settle(lookup: Lookup, reply: Reply): Promise<CachedReply> {
    const { key, signal } = lookup;
    const isHit = confirms(reply, lookup);
    const result: CachedReply = isHit ? fromEntry(lookup.entry, reply) : { ...reply };
    result.uncache = async () => {
      await this.#guarded(() => this.#store.delete(key), signal);
    };
    const isNews = !isHit || (result.headers.get("link") ?? undefined) !== lookup.entry.headers.link;
    const entry = isNews ? toEntry(result) : undefined;
    if (entry) await this.#guarded(() => this.#store.set(key, entry, TIME_TO_LIVE), signal);
    return result;
  }

  async #guarded(operation: () => unknown, signal: AbortSignal | undefined): Promise<unknown> {
    if (this.#hungAt !== undefined && Math.abs(Date.now() - this.#hungAt) < COOLDOWN) return undefined;
    let stopTimer = ignore;
    try {
      const answer = operation();
      if (!isThenable(answer)) return answer;
      const timeout = new Promise((_, reject) => {
        stopTimer = startTimer(STORE_TIMEOUT, () => {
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
