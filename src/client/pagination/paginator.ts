import { checkNames, countOption, invalid } from "../../errors/arguments.js";
import { ignore } from "../../support/wait.js";
import { type Origin, originOf, showCaller } from "../replies/call.js";
import type { Page, Paginator } from "./page.js";

export interface WalkOptions {
  from?: string | undefined;
  /** The most items that the reader will take. */
  limit: number;
  concurrency: number;
  /** To be called when the walk finds that GitHub has cut the list short. */
  onTruncated: () => void;
}

/** Where a paginator gets its pages. */
export interface PageSource<T, Data> {
  walk(options: WalkOptions): AsyncIterable<Page<T, Data>>;
  /** Left out where a page can be reached only through those before it. */
  page?(number: number): Promise<Page<T, Data>>;
}

/** The ways to read a list, over any source of pages. */
export class LazyPaginator<T, Data> implements Paginator<T, Data> {
  readonly #source: PageSource<T, Data>;
  readonly #signal: AbortSignal | undefined;
  readonly #origin: Origin;
  #truncated = false;

  constructor(source: PageSource<T, Data>, signal?: AbortSignal, origin: Origin = originOf(LazyPaginator as never)) {
    this.#source = source;
    this.#signal = signal;
    this.#origin = origin;
  }

  get truncated(): boolean {
    return this.#truncated;
  }

  async *[Symbol.asyncIterator](): AsyncIterator<T> {
    for await (const page of this.pages()) {
      for (const item of page.items) {
        // A loop's work on the rest of a page can take minutes.
        this.#signal?.throwIfAborted();
        yield item;
      }
    }
  }

  async *pages(options: { from?: string | undefined } = {}): AsyncIterableIterator<Page<T, Data>> {
    checkNames(options, ["from"], "option");
    yield* this.#walk({ from: options.from, limit: Number.POSITIVE_INFINITY, concurrency: 1 });
  }

  async all(options: { limit?: number | undefined; concurrency?: number | undefined } = {}): Promise<T[]> {
    checkNames(options, ["limit", "concurrency"], "option");
    const limit = countOption("limit", options.limit, Number.POSITIVE_INFINITY);
    const concurrency = countOption("concurrency", options.concurrency, 1, 1);
    const items: T[] = [];
    if (limit === 0) return items;
    for await (const page of this.#walk({ limit, concurrency })) {
      for (const item of page.items) if (items.push(item) === limit) return items;
    }
    return items;
  }

  async first(): Promise<T | undefined> {
    return (await this.all({ limit: 1 }))[0];
  }

  async page(number: number): Promise<Page<T, Data>> {
    if (!Number.isSafeInteger(number) || number < 1) throw invalid("page", "a whole number of at least 1", number);
    try {
      return await (this.#source.page?.(number) ?? this.#walkTo(number));
    } catch (error) {
      throw showCaller(error, this.#origin);
    }
  }

  /** Beyond the end of the list, this gives a page without items. */
  async #walkTo(number: number): Promise<Page<T, Data>> {
    let count = 0;
    let last: Page<T, Data> | undefined;
    for await (last of this.#source.walk({ limit: Number.POSITIVE_INFINITY, concurrency: 1, onTruncated: ignore })) {
      if (++count === number) return last;
    }
    return { ...(last as Page<T, Data>), items: [], data: undefined };
  }

  async *#walk(options: Omit<WalkOptions, "onTruncated">): AsyncIterable<Page<T, Data>> {
    let wasCut = false;
    const onTruncated = (): void => {
      wasCut = this.#truncated = true;
    };
    try {
      yield* this.#source.walk({ ...options, onTruncated });
      // Only a walk that reaches the end can show that the list is whole.
      this.#truncated = wasCut;
    } catch (error) {
      throw showCaller(error, this.#origin);
    }
  }
}
