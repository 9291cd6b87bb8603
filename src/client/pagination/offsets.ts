// The arithmetic of numbered pages: a page of `size` items can start only at a multiple of its size.
import type { Operation } from "../contracts/operation.js";
import { hasCursor, isScim, numberIn, sizeField, withField } from "./links.js";

export const GITHUB_PAGE_SIZE = 30;
/** A page starts this many items before the end of the last, so that a few removals cost no further request. */
const OVERLAP = 3;

/** A stretch of a list that one request can ask for. */
export interface Range {
  offset: number;
  size: number;
}

export function largestPage({ maxPerPage = 100 }: Operation): number {
  return maxPerPage;
}

/** The number of items on a full page fetched from `path`. */
export function pageSize(path: string, operation: Operation): number {
  return Math.min(numberIn(path, sizeField(path)) ?? GITHUB_PAGE_SIZE, largestPage(operation));
}

/** The number of items on the numbered pages before the one at `path`. */
export function offsetOf(path: string, operation: Operation): number {
  if (isScim(path)) return (numberIn(path, "startIndex") ?? 1) - 1;
  return ((numberIn(path, "page") ?? 1) - 1) * pageSize(path, operation);
}

/** Whether an operation's parameter `page` takes a page's number. */
export function hasPageNumbers({ query, pageIsToken }: Operation): boolean {
  return !pageIsToken && query?.includes("page") === true;
}

/** Whether the size of the pages at `path` can be chosen. */
export function hasPageSize(path: string, { query }: Operation): boolean {
  return isScim(path) || query?.includes("per_page") === true;
}

/** Whether the page at `path` is found by counting items, so that it moves when those before it come or go. */
export function isCounted(path: string, operation: Operation): boolean {
  return !operation.pageIsToken && !hasCursor(path) && offsetOf(path, operation) > 0;
}

/** Whether GitHub's cap falls on a page of `count` items after `offset`. A page beyond shows that it was lifted. */
export function meetsCap(offset: number, count: number, { cap }: Operation): boolean {
  return cap !== undefined && offset <= cap && offset + count >= cap;
}

export function withRange(path: string, { offset, size }: Range): string {
  const sized = withField(path, sizeField(path), size);
  return isScim(path) ? withField(sized, "startIndex", offset + 1) : withField(sized, "page", offset / size + 1);
}

/** The page that starts where the one at `path` does, with `most` items or the most below that. */
export function resized(path: string, most: number, operation: Operation): string {
  if (!isCounted(path, operation)) return withField(path, sizeField(path), most);
  const offset = offsetOf(path, operation);
  let size = most;
  while (offset % size !== 0) size--;
  return withRange(path, { offset, size });
}

/**
 * The smallest page that starts a little before `offset` and has the most of the `wanted` items
 * from there on. It is larger than `most` only if no smaller one has an item from either side.
 */
export function rangeAcross(offset: number, wanted: number, most: number, operation: Operation): Range {
  const cap = operation.cap !== undefined && offset < operation.cap ? operation.cap : Number.POSITIVE_INFINITY;
  const from = Math.max(0, offset - (most < 4 * OVERLAP || cap - offset < OVERLAP ? 1 : OVERLAP));
  let best = { offset, size: 1, gain: 0 };
  for (let size = 2; size <= most || (best.gain === 0 && size <= largestPage(operation)); size++) {
    const start = from - (from % size);
    const gain = Math.min(start + size - offset, wanted);
    if (gain > best.gain && start + size <= cap) best = { offset: start, size, gain };
  }
  return best;
}

/** The page of `size` items that has the one before `offset`. */
export function rangeBefore(offset: number, size: number): Range {
  return { offset: Math.max(0, Math.ceil(offset / size) - 1) * size, size };
}
