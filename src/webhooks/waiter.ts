import { GitHubError } from "../errors/index.js";
import { sleep } from "../support/wait.js";

/** A lease is renewed this often, which changes its token. */
export const RENEWAL_INTERVAL = 2000;
/** One that is not renewed for this long has ended. That frees the work of a process that died. */
const LEASE_TIME = 30_000;
/** A clock may have jumped, so a lease that seems to have ended is watched until two renewals have failed to come. */
const LAST_CHANCE = 2.5 * RENEWAL_INTERVAL;
const LONGEST_WAIT = 5 * 60_000;

export interface Lease {
  token: string;
  /** When it ends, by its holder's clock. 0.2.0 did not store this. */
  until?: number;
}

export function newLease(): Lease {
  return { token: crypto.randomUUID(), until: Date.now() + LEASE_TIME };
}

/**
 * Waits for another copy of a delivery to be handled. It measures time by adding up its own pauses, so that a jump
 * of the clock or a blocked event loop cannot make a lease seem to have ended.
 */
export class Waiter {
  readonly #id: string;
  #waited = 0;
  /** When each token was first seen. */
  readonly #seen = new Map<string, number>();

  constructor(id: string) {
    this.#id = id;
  }

  /** Longer each time, up to a second, and with jitter, so that two copies fall out of step. */
  async pause(): Promise<void> {
    if (this.#waited >= LONGEST_WAIT) {
      throw new GitHubError(
        `An earlier copy of ${this.#id} is still being handled after five minutes, so this one is dropped.`,
      );
    }
    const pause = Math.ceil(Math.min(50 + this.#waited / 4, 1000) * (1 - Math.random() / 2));
    await sleep(pause, undefined);
    this.#waited += pause;
  }

  isHeld({ token, until = Number.POSITIVE_INFINITY }: Lease): boolean {
    return this.ageOf(token) < (until < Date.now() ? LAST_CHANCE : LEASE_TIME);
  }

  /** How long this waiter has known a token. */
  ageOf(token: string): number {
    const seenAt = this.#seen.get(token) ?? this.#waited;
    this.#seen.set(token, seenAt);
    return this.#waited - seenAt;
  }
}
