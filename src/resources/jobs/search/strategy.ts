import type { Span } from "./span.js";

export const PAGE_SIZE = 100;
/** GitHub gives no more than this of one query. */
export const CAP = 1000;
export const LAST_PAGE = 10;
/** How often a stretch is read again because its hits moved between its pages. */
export const MOST_REREADS = 2;
/** GitHub's index can lag behind the date that a hit shows, so a few on a page may be out of order or out of range. */
export const MOST_MISPLACED = 5;

export interface Hit {
  /** Tells it from every other hit. */
  key: string;
  /** Its date, where the hit shows one. */
  time: number | undefined;
  /** Leads to its date, where it shows none. */
  login?: string | undefined;
}

export interface Batch<H extends Hit> {
  hits: H[];
  /** How many hits the span has. */
  total: number;
}

export interface Reader<H extends Hit> {
  read(span: Span, page: number): Promise<Batch<H>>;
  /** `undefined` if the hit has gone. */
  timeOf(hit: Hit): Promise<number | undefined>;
}

export interface Step<H extends Hit, State> {
  /** The hits that have not been given before. */
  fresh: H[];
  /** `undefined` at the end. */
  next: State | undefined;
  /** Whether some hits could not be reached. */
  isCut?: boolean;
  /** Set when the reply only served to find the way, so that what it lacked is not lost. */
  isProbe?: boolean;
}

/** A way through any number of hits. Its `State` is stored in cursors, so it can only ever be added to. */
export interface Strategy<H extends Hit, State> {
  isState(value: unknown): value is State;
  /** Its `next` may be a state of another strategy, which then takes over. */
  step(state: State): Promise<Step<H, unknown>>;
}

export function areIntegers(...values: unknown[]): boolean {
  return values.every(Number.isSafeInteger);
}

export function unseen<H extends Hit>(hits: readonly H[], ...seen: (readonly string[])[]): H[] {
  const keys = new Set(seen.flat());
  return hits.filter(({ key }) => !keys.has(key) && keys.add(key));
}
