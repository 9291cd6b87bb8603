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

/** A list that sends nothing until it is read, and can be read again. */
export interface Paginator<T, Data = unknown> extends AsyncIterable<T> {
  /**
   * True after a walk that may have left items out: it met a cap, a page was `incomplete`, or
   * GitHub's count of the items fell on the way.
   */
  readonly truncated: boolean;
  /** Page by page, from the start or `from` the `next` of an earlier page. */
  pages(options?: { from?: string | undefined }): AsyncIterableIterator<Page<T, Data>>;
  /**
   * The items, or the first `limit` of them. Use it before changing what you list. With a
   * `concurrency` above 1, numbered pages are fetched side by side and kept in order.
   */
  all(options?: { limit?: number | undefined; concurrency?: number | undefined }): Promise<T[]>;
  /** The first item, or `undefined` if there is none. */
  first(): Promise<T | undefined>;
  /** One page, counted from 1. */
  page(number: number): Promise<Page<T, Data>>;
}
