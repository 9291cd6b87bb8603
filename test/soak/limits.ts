import type { Answer } from "./ledger.js";

/** The soak's minute, in milliseconds. */
export const MINUTE = 120;

const QUOTA = 5000;
/** More than a run spends, in a window that outlasts it. */
const POINTS = { limit: 1_000_000, reset: Math.floor(Date.now() / 1000) + 3000 };
const MOST_AT_ONCE = 100;
const WRITES_A_MINUTE = 80;

/** GitHub's limits on one token. */
export class Limits {
  inFlight = 0;
  #remaining = QUOTA;
  #points = POINTS.limit;
  #reset = 0;
  #blockedUntil = 0;
  #writes: number[] = [];

  get graphql() {
    return { ...POINTS, remaining: this.#points };
  }

  headers(isQuery: boolean): Record<string, string> {
    const bucket = isQuery ? this.graphql : { limit: QUOTA, remaining: this.#remaining, reset: this.#reset / 1000 };
    return Object.fromEntries(Object.entries(bucket).map(([name, value]) => [`x-ratelimit-${name}`, `${value}`]));
  }

  /** The refusal of a request that is over a limit. */
  refusal(isWrite: boolean, isQuery: boolean): Answer | undefined {
    const now = Date.now();
    if (now >= this.#reset) [this.#remaining, this.#reset] = [QUOTA, wholeSecond(now + 60 * MINUTE)];
    this.#writes = this.#writes.filter((time) => time > now - MINUTE);
    if (this.inFlight > MOST_AT_ONCE || (isWrite && this.#writes.length >= WRITES_A_MINUTE)) this.block();

    const status = isWrite ? 403 : 429;
    if (now < this.#blockedUntil) return { status, body: { message: "You have exceeded a secondary rate limit." } };
    if (this.#remaining === 0 && !isQuery)
      return { status, body: { message: "API rate limit exceeded for user ID 1." } };
    if (isWrite) this.#writes.push(now);
    return undefined;
  }

  spend(amount: number, isQuery: boolean): void {
    if (isQuery) this.#points -= amount;
    else this.#remaining -= amount;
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
