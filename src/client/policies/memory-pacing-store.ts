import { Clock } from "../../support/clock.js";
import { Semaphore } from "../../support/semaphore.js";
import type { RateLimitStore } from "../contracts/stores.js";

/** How often the entries that have expired are deleted. */
const SWEEP_INTERVAL = 60_000;

/** Pacing state in this process. */
export class MemoryPacingStore implements RateLimitStore {
  readonly #slots = new Semaphore();
  /** When each pause ends, and when each credential's write burst is whole again. */
  readonly #deadlines = new Map<string, number>();
  /** For each credential and endpoint, when its latest reads stop counting, oldest first. */
  readonly #reads = new Map<string, number[]>();
  readonly #clock = new Clock();
  #nextSweep = 0;

  takeSlot(key: string, limit: number, signal: AbortSignal | undefined): Promise<() => void> {
    return this.#slots.acquire(key, limit, signal);
  }

  takeWrite(key: string, burst: number, interval: number): number {
    // Each write adds one interval of debt, which time pays off; a whole burst of debt is allowed.
    const debt = this.#timeLeft(`writes ${key}`) + interval;
    const wait = debt - burst * interval;
    if (wait > 0) return wait;
    this.#deadlines.set(`writes ${key}`, this.#now() + debt);
    return 0;
  }

  takeRead(key: string, endpoint: string, limit: number, window: number): number {
    const now = this.#now();
    const name = `${key} ${endpoint}`;
    const ends = this.#reads.get(name) ?? [];
    const wait = (ends.at(-limit) ?? now) - now;
    if (wait > 0) return wait;
    ends.push(now + window);
    while ((ends[0] as number) <= now) ends.shift();
    this.#reads.set(name, ends);
    return 0;
  }

  returnRead(key: string, endpoint: string): void {
    this.#reads.get(`${key} ${endpoint}`)?.pop();
  }

  pause(key: string, scope: string, duration: number): void {
    const name = `pause ${key} ${scope}`;
    if (duration > this.#timeLeft(name)) this.#deadlines.set(name, this.#now() + duration);
  }

  pausedFor(key: string, scopes: readonly string[]): number[] {
    return scopes.map((scope) => (this.#deadlines.size === 0 ? 0 : this.#timeLeft(`pause ${key} ${scope}`)));
  }

  #timeLeft(name: string): number {
    return Math.max(0, (this.#deadlines.get(name) ?? 0) - this.#now());
  }

  #now(): number {
    const now = this.#clock.now();
    if (now >= this.#nextSweep) {
      this.#nextSweep = now + SWEEP_INTERVAL;
      for (const [name, deadline] of this.#deadlines) if (deadline <= now) this.#deadlines.delete(name);
      for (const [name, ends] of this.#reads) if ((ends.at(-1) ?? 0) <= now) this.#reads.delete(name);
    }
    return now;
  }
}
