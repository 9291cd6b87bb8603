import type { RetryOptions } from "./options.js";
import type { RateLimitStore } from "./stores.js";

export interface RetryPolicy {
  limit: number;
  baseDelay: number;
  maxDelay: number;
  maxElapsed: number;
  shouldRetry: RetryOptions["shouldRetry"];
}

export interface PacingPolicy {
  maxWait: number;
  /** What to leave in each bucket that has a reserve. */
  reserves: ReadonlyMap<string, number>;
  concurrency: number;
  writeBurst: number;
  writeInterval: number;
  readsPerMinute: number;
  secondaryWait: number;
  store: RateLimitStore;
  /** Counts reads: the store if it can, else this client's memory. */
  readStore: RateLimitStore & Required<Pick<RateLimitStore, "takeRead">>;
}
