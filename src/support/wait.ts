/** `setTimeout` fires at once when given more than this. */
const LONGEST_TIMER = 2 ** 31 - 1;
const TIMEOUT_STEPS = 4;

// Calls often share a signal, and Node warns of a leak at the eleventh listener. So each signal
// gets one listener, for as long as anything waits on it.
const audiences = /* @__PURE__ */ new WeakMap<AbortSignal, { waiters: Set<() => void>; listener: () => void }>();

/** Calls `wake` when `signal` aborts, until the function returned is called. */
export function onAbort(signal: AbortSignal | undefined, wake: () => void): () => void {
  if (signal === undefined) return ignore;
  const { waiters, listener } = audiences.get(signal) ?? newAudience(signal);
  if (waiters.add(wake).size === 1) signal.addEventListener("abort", listener);
  return () => {
    if (waiters.delete(wake) && waiters.size === 0) signal.removeEventListener("abort", listener);
  };
}

function newAudience(signal: AbortSignal): { waiters: Set<() => void>; listener: () => void } {
  const waiters = new Set<() => void>();
  const listener = (): void => {
    for (const wake of waiters) wake();
  };
  audiences.set(signal, { waiters, listener });
  return { waiters, listener };
}

/** Calls `fire` after `ms`, unless the function returned is called first. */
export function startTimer(ms: number, fire: () => void): () => void {
  if (ms === Number.POSITIVE_INFINITY) return ignore;
  const timer = setTimeout(fire, Math.min(Math.ceil(ms), LONGEST_TIMER));
  return () => clearTimeout(timer);
}

/**
 * Like `startTimer`, for giving up on an answer. No answer can be read while the event loop is blocked or the
 * machine sleeps, and afterwards timers run first. So the time is counted in steps, and a block takes one at most.
 */
export function startTimeout(ms: number, fire: () => void): () => void {
  if (ms === Number.POSITIVE_INFINITY) return ignore;
  const step = Math.ceil(ms / TIMEOUT_STEPS);
  let cancel = ignore;
  const wait = (left: number): void => {
    const due = performance.now() + left;
    cancel = startTimer(Math.min(step, left), () => {
      if (left > step) return wait(left - step);
      // A block in the last step is made up for, so that an answer which came meanwhile is read.
      const late = Math.min(performance.now() - due, step);
      if (late >= 1) cancel = startTimer(late, fire);
      else fire();
    });
  };
  wait(ms);
  return () => cancel();
}

/** Settles as `work` does, or rejects with the signal's reason if that comes first. */
export function orAbort<T>(work: T | Promise<T>, signal: AbortSignal | undefined): T | Promise<T> {
  if (signal === undefined || !isThenable(work)) return work;
  return new Promise((resolve, reject) => {
    const stop = (): void => {
      forget();
      reject(signal.reason);
    };
    const forget = onAbort(signal, stop);
    if (signal.aborted) stop();
    Promise.resolve(work).finally(forget).then(resolve, reject);
  });
}

export async function sleep(ms: number, signal: AbortSignal | undefined): Promise<void> {
  signal?.throwIfAborted();
  let cancel = ignore;
  try {
    await orAbort(
      new Promise<void>((resolve) => {
        cancel = startTimer(ms, resolve);
      }),
      signal,
    );
  } finally {
    cancel();
  }
}

export function isThenable<T>(value: T | PromiseLike<T>): value is PromiseLike<T> {
  return typeof (value as PromiseLike<T> | undefined)?.then === "function";
}

export function ignore(): void {}
