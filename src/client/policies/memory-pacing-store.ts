import { Clock } from "../../support/clock.js";
import { Semaphore } from "../../support/semaphore.js";
import type { RateLimitStore } from "../contracts/stores.js";

/** How many deadlines gather before the passed ones are swept out. */
const SWEEP_SIZE = 1000;

/** Pacing state in this process. */
export class MemoryPacingStore implements RateLimitStore {
  readonly #slots = new Semaphore();
  /** When each pause ends, and when each credential's write burst is whole again. */
  readonly #deadlines = new Map<string, number>();
  readonly #clock = new Clock();

  takeSlot(key: string, limit: number, signal: AbortSignal | undefined): Promise<() => void> {
    return this.#slots.acquire(key, limit, signal);
  }

  takeWrite(key: string, burst: number, interval: number): number {
    // Each write adds one interval of debt, which time pays off; a whole burst of debt is allowed.
    const debt = this.#timeLeft(`writes ${key}`) + interval;
    const wait = debt - burst * interval;
    if (wait > 0) return wait;
    this.#set(`writes ${key}`, debt);
    return 0;
  }

  pause(key: string, scope: string, duration: number): void {
    const name = `pause ${key} ${scope}`;
    if (duration > this.#timeLeft(name)) this.#set(name, duration);
  }

  pausedFor(key: string, scopes: readonly string[]): number[] {
    return scopes.map((scope) => (this.#deadlines.size === 0 ? 0 : this.#timeLeft(`pause ${key} ${scope}`)));
  }

  #timeLeft(name: string): number {
    return Math.max(0, (this.#deadlines.get(name) ?? 0) - this.#clock.now());
  }

  #set(name: string, duration: number): void {
    const now = this.#clock.now();
    if (this.#deadlines.size >= SWEEP_SIZE) {
      for (const [old, deadline] of this.#deadlines) if (deadline <= now) this.#deadlines.delete(old);
    }
    this.#deadlines.set(name, now + duration);
  }
}
