import type { CacheStore } from "../contracts/stores.js";
import type { CacheEntry } from "./cache-entry.js";

/** A generous allowance for an entry's key, ETag and bookkeeping. */
const OVERHEAD = 1024;

/** Keeps the most recently used entries that fit in `maxBytes`. */
export class MemoryCache implements CacheStore {
  readonly #entries = new Map<string, { entry: CacheEntry; size: number }>();
  readonly #maxBytes: number;
  #bytes = 0;

  constructor(maxBytes = 16 * 1024 * 1024) {
    this.#maxBytes = maxBytes;
  }

  get(key: string): CacheEntry | undefined {
    const held = this.#entries.get(key);
    if (held === undefined) return undefined;
    // A Map keeps the order of insertion, so this makes the entry the newest.
    this.#entries.delete(key);
    this.#entries.set(key, held);
    return held.entry;
  }

  set(key: string, entry: CacheEntry): void {
    this.delete(key);
    const texts = [entry.body, entry.bytes ?? "", entry.etag, ...Object.values(entry.headers)];
    const size = texts.reduce((sum, text) => sum + sizeOf(text), OVERHEAD);
    if (size > this.#maxBytes) return;
    for (const oldest of this.#entries.keys()) {
      if (this.#bytes + size <= this.#maxBytes) break;
      this.delete(oldest);
    }
    this.#entries.set(key, { entry, size });
    this.#bytes += size;
  }

  delete(key: string): void {
    this.#bytes -= this.#entries.get(key)?.size ?? 0;
    this.#entries.delete(key);
  }
}

/** Engines hold a string in one byte a character, unless a character needs two. */
function sizeOf(text: string): number {
  return /[\u0100-\uffff]/.test(text) ? text.length * 2 : text.length;
}
