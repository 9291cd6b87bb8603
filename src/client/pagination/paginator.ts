import { checkNames, invalid } from "../../errors/arguments.js";
import { ignore } from "../../support/wait.js";
import { type Origin, originOf, showCaller } from "../replies/call.js";
import { LAZY, type Reading, type Turn, Turns } from "./lazy-list.js";
import type { Page, Paginator } from "./page.js";

export interface WalkOptions extends Reading {
  from?: string | undefined;
  /** To be called when the walk finds that GitHub has cut the list short. */
  onTruncated: () => void;
}

export interface SourcePage<T, Data> extends Page<T, Data> {
  /** In a list that can give an item again, the key of each item. */
  keys?: string[] | undefined;
  /** To be called once the reader is done with this many of the page's items, and with all before them. */
  onEnded?: ((count: number) => void) | undefined;
}

/** Where a paginator gets its pages. */
export interface PageSource<T, Data> {
  walk(options: WalkOptions): AsyncIterable<SourcePage<T, Data>>;
  /** Left out where a page can be reached only through those before it. */
  page?(number: number): Promise<Page<T, Data>>;
  /** The list's length, if a first page that has another after it leads to that. Default: its `totalCount`. */
  count?(first: Page<T, Data>, options: Pick<WalkOptions, "onTruncated">): Promise<number | undefined>;
}

/** The ways to read a list, over any source of pages. */
export class LazyPaginator<T, Data> extends Turns<T> implements Paginator<T, Data> {
  readonly #source: PageSource<T, Data>;
  readonly #origin: Origin;
  #truncated = false;

  constructor(source: PageSource<T, Data>, signal?: AbortSignal, origin: Origin = originOf(LazyPaginator as never)) {
    super(signal);
    this.#source = source;
    this.#origin = origin;
  }

  get truncated(): boolean {
    return this.#truncated;
  }

  async *pages(options: { from?: string | undefined } = {}): AsyncIterableIterator<Page<T, Data>> {
    checkNames(options, ["from"], "option");
    for await (const { keys, onEnded, ...page } of this.#walk({ ...LAZY, from: options.from })) {
      const { length } = page.items;
      yield page;
      onEnded?.(length);
    }
  }

  async page(number: number): Promise<Page<T, Data>> {
    if (!Number.isSafeInteger(number) || number < 1) throw invalid("page", "a whole number of at least 1", number);
    try {
      const found: SourcePage<T, Data> = await (this.#source.page?.(number) ?? this.#walkTo(number));
      const { keys, onEnded, ...page } = found;
      return page;
    } catch (error) {
      throw showCaller(error, this.#origin);
    }
  }

  async count(): Promise<number> {
    this.#truncated = false;
    const onTruncated = (): void => {
      this.#truncated = true;
    };
    const counted = new Set<string>();
    let count: number | undefined;
    for await (const page of this.#walk(LAZY)) {
      if (count === undefined && page.next !== undefined) {
        const known = this.#source.count ? await this.#source.count(page, { onTruncated }) : page.totalCount;
        if (known !== undefined) return known;
      }
      for (const key of page.keys ?? []) counted.add(key);
      count = page.keys ? counted.size : (count ?? 0) + page.items.length;
    }
    return count ?? 0;
  }

  protected async *turns(reading: Reading): AsyncIterable<Turn<T>> {
    for await (const { items, keys, onEnded } of this.#walk(reading)) {
      if (items.length === 0 && onEnded) yield { values: [], end: () => onEnded(0) };
      for (const [index, item] of items.entries())
        yield { values: [item], key: keys?.[index], end: onEnded && (() => onEnded(index + 1)) };
    }
  }

  /** Beyond the end of the list, this gives a page without items. */
  async #walkTo(number: number): Promise<Page<T, Data>> {
    let count = 0;
    let last: Page<T, Data> | undefined;
    for await (last of this.#source.walk({ ...LAZY, onTruncated: ignore })) {
      if (++count === number) return last;
    }
    return { ...(last as Page<T, Data>), items: [], data: undefined };
  }

  async *#walk(options: Omit<WalkOptions, "onTruncated">): AsyncIterable<SourcePage<T, Data>> {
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
