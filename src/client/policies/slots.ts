import { onAbort } from "../wait.js";

interface Line {
  taken: number;
  waiting: Set<() => void>;
}

/** For each key, a bounded number of places, given out first come, first served. */
export class Slots {
  readonly #lines = new Map<string, Line>();

  /** Resolves with the function that frees the place. */
  async take(key: string, limit: number, signal: AbortSignal | undefined): Promise<() => void> {
    signal?.throwIfAborted();
    const line = this.#lines.get(key) ?? { taken: 0, waiting: new Set() };
    this.#lines.set(key, line);
    if (line.taken < limit) line.taken++;
    else await waitInLine(line, signal);

    let held = true;
    return () => {
      if (!held) return;
      held = false;
      const [next] = line.waiting;
      if (next) next();
      else if (--line.taken === 0) this.#lines.delete(key);
    };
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
