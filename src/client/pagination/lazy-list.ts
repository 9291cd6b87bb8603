import { checkNames, countOption, invalid } from "../../errors/arguments.js";
import { ignore, onAbort } from "../../support/wait.js";
import type { LazyList } from "./page.js";

/** One item's turn in a loop. */
export interface Turn<T> {
  /** Empty where a filter has dropped the item, or the turn stands for a page without items. */
  values: [T] | [];
  /** In a list that can give an item again, the later turn takes the place of the earlier one with this key. */
  key?: string | undefined;
  /** To be called once the reader is done with the item. */
  end?: (() => void) | undefined;
}

export interface Reading {
  /** The most items that the reader will take. */
  limit: number;
  /** How many pages may be asked for before the reader wants them. */
  ahead: number;
  /** Aborts when the reader has left, which it may do while an item is still on its way. */
  stop?: AbortSignal | undefined;
}

/** This bounds the memory of a `concurrency` of `Infinity`. */
const MOST_AT_ONCE = 1000;
export const LAZY: Reading = { limit: Number.POSITIVE_INFINITY, ahead: 0 };

/** The ways to read items one by one, over any source of turns. */
export abstract class Turns<T> implements LazyList<T> {
  abstract readonly truncated: boolean;
  protected readonly signal: AbortSignal | undefined;

  constructor(signal: AbortSignal | undefined) {
    this.signal = signal;
  }

  protected abstract turns(reading: Reading): AsyncIterable<Turn<T>>;

  async *[Symbol.asyncIterator](): AsyncIterator<T> {
    for await (const { values, end } of this.turns(LAZY)) {
      if (values.length === 1) {
        // A loop's work on the rest of a page can take minutes.
        this.signal?.throwIfAborted();
        yield values[0];
      }
      end?.();
    }
  }

  async all(options: { limit?: number | undefined; concurrency?: number | undefined } = {}): Promise<T[]> {
    checkNames(options, ["limit", "concurrency"], "option");
    const limit = countOption("limit", options.limit, Number.POSITIVE_INFINITY);
    const ahead = countOption("concurrency", options.concurrency, 1, 1);
    if (limit === 0) return [];
    const items = new Map<string | number, T>();
    let count = 0;
    let last: Turn<T> | undefined;
    for await (last of this.turns({ limit, ahead })) {
      const { values, key = count++ } = last;
      items.delete(key);
      if (values.length === 1 && items.set(key, values[0]).size === limit) break;
    }
    // After a failure the caller has none of the items, so no turn ends before they are all here.
    last?.end?.();
    return [...items.values()];
  }

  async first(): Promise<T | undefined> {
    return (await this.all({ limit: 1 }))[0];
  }

  filter<Kept extends T>(keep: (item: T) => item is Kept): LazyList<Kept>;
  filter(keep: (item: T) => unknown): LazyList<T>;
  filter(keep: (item: T) => unknown): LazyList<T> {
    checkCallback(keep);
    return this.#derive(1, async (item) => ((await keep(item)) ? [item] : []));
  }

  map<U>(change: (item: T) => U, options: { concurrency?: number | undefined } = {}): LazyList<Awaited<U>> {
    checkCallback(change);
    checkNames(options, ["concurrency"], "option");
    return this.#derive(countOption("concurrency", options.concurrency, 1, 1), async (item) => [await change(item)]);
  }

  #derive<U>(concurrency: number, step: Step<T, U>): LazyList<U> {
    const guarded: Step<T, U> = (item) => (this.signal?.aborted ? Promise.reject(this.signal.reason) : step(item));
    return new Derived(
      this,
      ({ stop }) => inOrder((reading) => this.turns(reading), guarded, concurrency, stop),
      this.signal,
    );
  }
}

type Step<T, U> = (item: T) => Promise<Turn<U>["values"]>;

class Derived<T> extends Turns<T> {
  readonly #source: LazyList<unknown>;
  protected override readonly turns: (reading: Reading) => AsyncIterable<Turn<T>>;

  constructor(
    source: LazyList<unknown>,
    turns: (reading: Reading) => AsyncIterable<Turn<T>>,
    signal: AbortSignal | undefined,
  ) {
    super(signal);
    this.#source = source;
    this.turns = turns;
  }

  get truncated(): boolean {
    return this.#source.truncated;
  }
}

/**
 * Runs `step` on up to `concurrency` items at once, and gives the results in order. A failure, of a
 * step or of the source, comes after the results before it, and no step starts after one.
 */
async function* inOrder<T, U>(
  source: (reading: Reading) => AsyncIterable<Turn<T>>,
  step: Step<T, U>,
  concurrency: number,
  stop: AbortSignal | undefined,
): AsyncGenerator<Turn<U>> {
  const controller = new AbortController();
  const iterator = source({ ...LAZY, stop: controller.signal })[Symbol.asyncIterator]();
  const running: Promise<Turn<U>[]>[] = [];
  let pulling: Promise<unknown> = Promise.resolve();
  let isOver = false;
  const leave = (): void => {
    isOver = true;
    controller.abort();
  };
  const forget = onAbort(stop, leave);

  /** The turns up to the next item. Those that a filter has emptied must not count against the concurrency. */
  const pull = async (): Promise<Turn<T>[]> => {
    const turns: Turn<T>[] = [];
    while (!isOver && !turns.at(-1)?.values.length) {
      const { done, value } = await iterator.next();
      if (done) break;
      turns.push(value);
    }
    return turns;
  };
  const work = async (pulled: Promise<Turn<T>[]>): Promise<Turn<U>[]> => {
    try {
      const results: Turn<U>[] = [];
      for (const { values, ...turn } of await pulled) {
        if (isOver) break;
        results.push({ ...turn, values: values.length === 1 ? await step(values[0]) : values });
      }
      return results;
    } catch (error) {
      isOver = true;
      throw error;
    }
  };

  try {
    for (;;) {
      while (running.length < Math.min(concurrency, MOST_AT_ONCE)) {
        const pulled = pulling.then(pull);
        const result = work(pulled);
        // It is awaited later, and may fail before then.
        result.catch(ignore);
        running.push(result);
        pulling = pulled.catch(ignore);
      }
      const turns = (await running.shift()) as Turn<U>[];
      if (turns.length === 0) return;
      yield* turns;
    }
  } finally {
    forget();
    leave();
    iterator.return?.().catch(ignore);
  }
}

function checkCallback(callback: unknown): void {
  if (typeof callback !== "function") throw invalid("fn", "a function", callback);
}
