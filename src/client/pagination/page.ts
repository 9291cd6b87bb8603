import type { ResponseInfo } from "../contracts/results.js";

/** One page of a list. `Data` is the reply as it came: the array, or the envelope around it. */
export interface Page<T, Data = unknown> {
  items: T[];
  /** Give this to `pages({ from })`, in any process, to go on after this page. `undefined` on the last. */
  next: string | undefined;
  /** The length of the whole list, where GitHub says. */
  totalCount: number | undefined;
  /** Where GitHub's links say. */
  totalPages: number | undefined;
  /** Whether GitHub says that it left something out: a search timed out, or single sign-on hid results. */
  incomplete: boolean;
  /** `undefined` where GitHub says "no items" without a body. */
  data: Data | undefined;
  response: ResponseInfo;
}

/** Items that are fetched and worked on only as they are read. It can be read again. */
export interface LazyList<T> extends AsyncIterable<T> {
  /** True after a walk that may have left items out, as when it met a cap or a page was `incomplete`. */
  readonly truncated: boolean;
  /** The items, or the first `limit` of them. */
  all(options?: { limit?: number | undefined }): Promise<T[]>;
  /** The first item, or `undefined` if there is none. */
  first(): Promise<T | undefined>;
  /** The items for which `fn`, which may be async, says yes. */
  filter<Kept extends T>(fn: (item: T) => item is Kept): LazyList<Kept>;
  filter(fn: (item: T) => unknown): LazyList<T>;
  /** What `fn`, which may be async, makes of each item, in order. `concurrency` items are worked on at once. Default: 1. */
  map<U>(fn: (item: T) => U, options?: { concurrency?: number | undefined }): LazyList<Awaited<U>>;
}

/** A list that sends nothing until it is read, and can be read again. */
export interface Paginator<T, Data = unknown> extends AsyncIterable<T>, Pick<LazyList<T>, "filter" | "map"> {
  /** True after a walk that may have left items out, as when it met a cap or a page was `incomplete`. */
  readonly truncated: boolean;
  /** Page by page, from the start or `from` the `next` of an earlier page. */
  pages(options?: { from?: string | undefined }): AsyncIterableIterator<Page<T, Data>>;
  /**
   * The items, or the first `limit` of them. With a `concurrency` above 1, numbered pages are
   * fetched side by side and kept in order.
   */
  all(options?: { limit?: number | undefined; concurrency?: number | undefined }): Promise<T[]>;
  /** The first item, or `undefined` if there is none. */
  first(): Promise<T | undefined>;
  /** One page, counted from 1. */
  page(number: number): Promise<Page<T, Data>>;
  /**
   * The number of items: in one or two requests where GitHub gives a count or a last link, and
   * else by a walk. If the list may have more, it sets `truncated`.
   */
  count(): Promise<number>;
}

/** What was made or changed since a checkpoint. An item may come again, and a change is never missed. */
export interface ChangeList<T> extends Paginator<T> {
  /**
   * Give this as `from` to the next run. It is safe to store at any time, since it covers only the
   * items whose turn in the loop has ended.
   */
  readonly checkpoint: string;
}
