// Takes time and chance away from the code under test, so that a schedule never waits and always replays.
import { vi } from "vitest";

export interface Timer {
  at: number;
  fire(): void;
}

const START = Date.parse("2026-01-01T00:00:00Z");

export class VirtualTime {
  /** The timers of the job that is running now. While no job runs, a timer is a real one. */
  owner: Set<Timer> | undefined;
  #random = 1;
  readonly #undo: (() => void)[] = [];

  constructor() {
    const { setTimeout: realSet, clearTimeout: realClear } = globalThis;
    vi.useFakeTimers({ toFake: ["Date", "performance"], now: START });
    this.#replace(globalThis, "setTimeout", (callback, delay = 0, ...args) => {
      const timers = this.owner;
      if (!timers) return realSet(callback, delay, ...args);
      const timer = {
        at: Date.now() + delay,
        fire: () => callback(...args),
        cancel: () => timers.delete(timer),
        ref: () => timer,
        unref: () => timer,
      };
      timers.add(timer);
      return timer;
    });
    this.#replace(globalThis, "clearTimeout", (timer) => (timer?.cancel ? timer.cancel() : realClear(timer)));
    this.#replace(Math, "random", () => this.#next());
    this.#replace(crypto, "getRandomValues", (array) => {
      const bytes = new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
      for (const index of bytes.keys()) bytes[index] = this.#next() * 256;
      return array;
    });
    this.#replace(crypto, "randomUUID", () =>
      "xxxxxxxx-xxxx-4xxx-8xxx-xxxxxxxxxxxx".replace(/x/g, () => Math.floor(this.#next() * 16).toString(16)),
    );
  }

  reset(seed: number): void {
    this.owner = undefined;
    this.#random = seed;
    vi.setSystemTime(START);
  }

  /** Moves the clock to the earliest of `timers`, and fires it. */
  fireNext(timers: Set<Timer>): void {
    const timer = [...timers].reduce((first, other) => (other.at < first.at ? other : first));
    timers.delete(timer);
    vi.advanceTimersByTime(Math.max(0, timer.at - Date.now()));
    timer.fire();
  }

  restore(): void {
    for (const undo of this.#undo) undo();
    vi.useRealTimers();
  }

  /** A linear congruential generator, with the constants of Numerical Recipes. */
  #next(): number {
    this.#random = (Math.imul(this.#random, 1664525) + 1013904223) >>> 0;
    return this.#random / 2 ** 32;
  }

  /** Not a spy, which would keep every call. */
  #replace(target: any, name: string, value: (...args: any[]) => unknown): void {
    const original = target[name];
    target[name] = value;
    this.#undo.push(() => {
      target[name] = original;
    });
  }
}
