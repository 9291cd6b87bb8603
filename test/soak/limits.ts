import type { Answer } from "./ledger.js";

/** The soak's minute, in milliseconds. */
export const MINUTE = 120;

const QUOTA = 5000;
const MOST_AT_ONCE = 100;
const WRITES_A_MINUTE = 80;

/** GitHub's limits on one token. */
export class Limits {
  inFlight = 0;
  #remaining = QUOTA;
  #reset = 0;
  #blockedUntil = 0;
  #writes: number[] = [];

  get headers(): Record<string, string> {
    return {
      "x-ratelimit-limit": `${QUOTA}`,
      "x-ratelimit-remaining": `${this.#remaining}`,
      "x-ratelimit-reset": `${this.#reset / 1000}`,
    };
  }

  /** The refusal of a request that is over a limit. */
  refusal(isWrite: boolean): Answer | undefined {
    const now = Date.now();
    if (now >= this.#reset) [this.#remaining, this.#reset] = [QUOTA, wholeSecond(now + 60 * MINUTE)];
    this.#writes = this.#writes.filter((time) => time > now - MINUTE);
    if (this.inFlight > MOST_AT_ONCE || (isWrite && this.#writes.length >= WRITES_A_MINUTE)) this.block();

    const status = isWrite ? 403 : 429;
    if (now < this.#blockedUntil) return { status, body: { message: "You have exceeded a secondary rate limit." } };
    if (this.#remaining === 0) return { status, body: { message: "API rate limit exceeded for user ID 1." } };
    if (isWrite) this.#writes.push(now);
    return undefined;
  }

  spend(): void {
    this.#remaining--;
  }

  /** Starts a secondary limit. */
  block(): void {
    this.#blockedUntil = Date.now() + MINUTE;
  }

  /** Another user of the token has spent the quota, shortly before its reset. */
  drain(): void {
    [this.#remaining, this.#reset] = [0, wholeSecond(Date.now() + 1)];
  }
}

function wholeSecond(time: number): number {
  return Math.ceil(time / 1000) * 1000;
}
