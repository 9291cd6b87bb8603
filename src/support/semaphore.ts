import { onAbort } from "./wait.js";

interface Queue {
  taken: number;
  waiting: Set<() => void>;
  /** Stays at the head of `waiting`; a new iterator would step over all who have left, each time. */
  head: Iterator<() => void>;
}

/** For each key, a bounded number of permits, given out first come, first served. */
export class Semaphore {
  readonly #queues = new Map<string, Queue>();

  /** Resolves with the function that releases the permit. */
  async acquire(key: string, limit: number, signal: AbortSignal | undefined): Promise<() => void> {
    signal?.throwIfAborted();
    const queue = this.#queues.get(key) ?? this.#open(key);
    if (queue.taken < limit) queue.taken++;
    else await waitInQueue(queue, signal);

    let held = true;
    return () => {
      if (!held) return;
      held = false;
      if (queue.waiting.size > 0) queue.head.next().value();
      else if (--queue.taken === 0) this.#queues.delete(key);
    };
  }

  /** Whether any permit of `key` is out. */
  isHeld(key: string): boolean {
    return this.#queues.has(key);
  }

  #open(key: string): Queue {
    const waiting = new Set<() => void>();
    const queue = { taken: 0, waiting, head: waiting.values() };
    this.#queues.set(key, queue);
    return queue;
  }
}

function waitInQueue(queue: Queue, signal: AbortSignal | undefined): Promise<void> {
  return new Promise((resolve, reject) => {
    const leave = (): void => {
      queue.waiting.delete(admit);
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
    queue.waiting.add(admit);
  });
}
