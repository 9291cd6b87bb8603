/** Where replies are kept for revalidation. A Keyv fits. A store that fails or hangs is a miss. */
export interface CacheStore {
  get(key: string): unknown;
  /** `value` is plain JSON data, and `ttl` is milliseconds. */
  set(key: string, value: unknown, ttl?: number): unknown;
  delete(key: string): unknown;
}

/**
 * The pacing state of credentials, which clients that share a token can share too. A `key` stands
 * for one credential without showing it, and durations are milliseconds. Methods must not fail:
 * a store that loses its backend answers from local state.
 */
export interface RateLimitStore {
  /** Waits for one of `limit` slots, and gives the function that frees it. An abort rejects. */
  takeSlot(key: string, limit: number, signal: AbortSignal | undefined): Promise<() => void>;
  /** Counts a write and gives 0, or counts nothing and gives the time until one may go. */
  takeWrite(key: string, burst: number, interval: number): number | Promise<number>;
  /**
   * Counts a read of `endpoint` and gives 0 if fewer than `limit` were counted in the last `window`, or else
   * counts nothing and gives the time until one may go. Without this method, each client counts its own reads.
   */
  takeRead?(key: string, endpoint: string, limit: number, window: number): number | Promise<number>;
  /** @internal Takes back a read that was counted before the server proved to have no limits. */
  returnRead?(key: string, endpoint: string): void;
  /** Holds back a `scope`, which is a bucket's name or `*` for all. It never shortens a pause. */
  pause(key: string, scope: string, duration: number): void | Promise<void>;
  /** The time left of each scope's pause, or 0. */
  pausedFor(key: string, scopes: readonly string[]): number[] | Promise<number[]>;
}
