import { onAbort } from "../wait.js";

interface Line {
  taken: number;
  waiting: Set<() => void>;
  /** Stays at the head of `waiting`; a new iterator would step over all who have left, each time. */
  head: Iterator<() => void>;
}

/** For each key, a bounded number of places, given out first come, first served. */
export class Slots {
  readonly #lines = new Map<string, Line>();

  /** Resolves with the function that frees the place. */
  async take(key: string, limit: number, signal: AbortSignal | undefined): Promise<() => void> {
    signal?.throwIfAborted();
    const line = this.#lines.get(key) ?? this.#open(key);
    if (line.taken < limit) line.taken++;
    else await waitInLine(line, signal);

    let held = true;
    return () => {
      if (!held) return;
      held = false;
      if (line.waiting.size > 0) line.head.next().value();
      else if (--line.taken === 0) this.#lines.delete(key);
    };
  }

  #open(key: string): Line {
    const waiting = new Set<() => void>();
    const line = { taken: 0, waiting, head: waiting.values() };
    this.#lines.set(key, line);
    return line;
  }
}

function waitInLine(line: Line, signal: AbortSignal | undefined): Promise<void> {
  return new Promise((resolve, reject) => {
    const leave = (): void => {
      line.waiting.delete(admit);
      forget();
    };
    const admit = (): void => {
      leave();
      resolve();
    };
    const forget = onAbort(signal, () => {
      leave();
      reject(signal?.reason);
    });
    line.waiting.add(admit);
  });
}
