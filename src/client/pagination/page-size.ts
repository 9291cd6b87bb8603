import { HttpError } from "../../errors/index.js";
import type { RetryOptions } from "../contracts/options.js";
import type { RetryPolicy } from "../contracts/policies.js";

/** After this many pages in a row, twice the size is tried, so that one heavy page does not slow a whole walk. */
const PAGES_BEFORE_GROWING = 10;

/** GitHub gives up on a request after ten seconds, and a smaller page takes less. This finds a size that works. */
export class PageSize {
  readonly #retry: RetryPolicy | false;
  readonly #signal: AbortSignal | undefined;
  /** `undefined` until a page has timed out. */
  #most: number | undefined;
  #successes = 0;

  constructor(retry: RetryPolicy | false, signal: AbortSignal | undefined) {
    this.#retry = retry;
    this.#signal = signal;
  }

  /**
   * Calls `read` with the most items that it may ask for, and with half of that after each timeout.
   * `usual` is the walk's own size, or 1 where a page cannot be made smaller.
   */
  async fit<T>(usual: number, read: (most: number | undefined, retry: RetryPolicy | false) => Promise<T>): Promise<T> {
    let firstTimeout: unknown;
    for (;;) {
      const size = Math.min(this.#most ?? usual, usual);
      const canShrink = size > 1 && this.#retry !== false;
      try {
        const result = await read(
          this.#most && size,
          this.#most && canShrink ? this.#noRetryOfTimeouts() : this.#retry,
        );
        if (this.#most && ++this.#successes % PAGES_BEFORE_GROWING === 0) this.#most = size * 2;
        return result;
      } catch (error) {
        if (this.#signal?.aborted) throw error;
        if (!isTimeout(error) || !canShrink) throw firstTimeout ?? error;
        firstTimeout ??= error;
        this.#most = Math.floor(size / 2);
        this.#successes = 0;
      }
    }
  }

  /** Once a size has timed out through all its retries, a smaller page is a better answer than the same again. */
  #noRetryOfTimeouts(): RetryPolicy {
    const policy = this.#retry as RetryPolicy;
    const shouldRetry: RetryOptions["shouldRetry"] = (failure) =>
      isTimeout(failure.error) ? false : policy.shouldRetry?.(failure);
    return { ...policy, shouldRetry };
  }
}

function isTimeout(error: unknown): boolean {
  return error instanceof HttpError && (error.status === 502 || error.status === 504);
}
