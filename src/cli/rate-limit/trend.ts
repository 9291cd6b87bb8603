// `rate-limit --watch`: how fast each bucket falls, and when it will be empty.
import type { RateLimitBucket } from "../../index.js";

/** The rate is that of this many milliseconds: long enough to smooth a burst, and short enough to see one end. */
const SPAN = 5 * 60_000;

export interface Forecast extends RateLimitBucket {
  /** `null` until there are two readings. */
  per_minute: number | null;
  /** In seconds since the epoch, as `reset` is. `null` if the bucket lasts until then. */
  empty_at: number | null;
}

/** Follows one bucket from reading to reading. */
export class Trend {
  #last: RateLimitBucket | undefined;
  #spent = 0;
  readonly #history: { time: number; spent: number }[] = [];

  add(reading: RateLimitBucket, now: number): Forecast {
    const last = this.#last ?? reading;
    const isSameWindow = reading.reset === last.reset || now < last.reset * 1000;
    // Within a window quota never comes back, though one of GitHub's servers may report that it has.
    const bucket = isSameWindow && reading.remaining > last.remaining ? last : reading;
    this.#spent += (isSameWindow ? last.remaining : bucket.limit) - bucket.remaining;
    this.#last = bucket;

    this.#history.push({ time: now, spent: this.#spent });
    while (now - (this.#history[1]?.time ?? now) >= SPAN) this.#history.shift();
    const { time, spent } = this.#history[0] as { time: number; spent: number };
    const perSecond = now > time ? (this.#spent - spent) / ((now - time) / 1000) : undefined;
    const emptyAt = Math.round(now / 1000 + (bucket.remaining && bucket.remaining / (perSecond ?? 0)));
    return {
      ...bucket,
      per_minute: perSecond === undefined ? null : Math.round(perSecond * 600) / 10,
      empty_at: emptyAt < bucket.reset ? emptyAt : null,
    };
  }
}
