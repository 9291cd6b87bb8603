import { inspect } from "node:util";
import { vi } from "vitest";

export const failure = (work: Promise<unknown>): Promise<any> =>
  work.then(
    () => Promise.reject(new Error("It did not fail")),
    (error) => error,
  );

/** All that a debugger or a logger could show of `values`. */
export const shown = (...values: unknown[]) =>
  inspect(values, { depth: 20, showHidden: true }) + JSON.stringify(values);

/** Waits take no real time. Clients need `timeout: Infinity`, or that timer would fire too. */
export function skipWaits() {
  vi.useFakeTimers({ toFake: ["Date", "setTimeout", "clearTimeout"] }).setTimerTickMode("nextTimerAsync");
}

/** Moves the clock, and leaves timers real. */
export function pass(duration: number) {
  vi.setSystemTime(Date.now() + duration);
}

/** A promise with its `resolve`. */
export function gate() {
  let open = () => {};
  const opened = new Promise<undefined>((resolve) => {
    open = () => resolve(undefined);
  });
  return { open, opened };
}
