import type { Operation } from "../contracts/operation.js";
import type { Identity } from "./identity.js";
import { filtersOf, isScim } from "./links.js";
import { hasPageSize, isCounted, offsetOf, pageSize, rangeAcross, rangeBefore, withRange } from "./offsets.js";

/** The part of a list that the last page covered, as offsets at that time. Stored cursors hold this. */
export interface Stretch {
  start: number;
  end: number;
  /** The largest page that the server gives. */
  largest: number;
}

/** A page that is shorter than this, and not the last, shows that the server does not page as GitHub does. */
const FEWEST_ON_A_PAGE = 10;
/** How often a walk may lose its place with no progress between. */
const MOST_MISSES = 10;
/** The way back from a jump is read page by page, so a wild count must not send the walk far. */
const LONGEST_JUMP = 10_000;

/** Whether `link`, of the list at `first`, leads to a page that its number and size alone pick out. */
export function isOverlappable(link: string, first: string, operation: Operation): boolean {
  if (!hasPageSize(first, operation) || !isCounted(link, operation)) return false;
  const filters = filtersOf(first);
  return isScim(first) || [...filtersOf(link).keys()].every((name) => filters.has(name));
}

/** Whether a page of `count` items, which has another after it, is full enough to find a place by. */
export function isFullEnough(count: number, size: number): boolean {
  return count >= Math.min(size, FEWEST_ON_A_PAGE);
}

/** Whether the keys of a page's items tell them apart. Two items with one node are one item that came twice. */
export function areDistinct(identities: Identity[]): boolean {
  const keys = identities.filter(({ kind }) => kind !== "node").map(({ key }) => key);
  return new Set(keys).size === keys.length;
}

/**
 * Finds where a walk stands in numbered pages that may have moved. Each page starts a little before
 * the end of the last, and counts only if it has an anchor. Without one, the walk steps back.
 */
export class Overlap {
  /** Set once the walk has had to guess its place. */
  hasGuessed = false;

  readonly #first: string;
  readonly #operation: Operation;
  /** No item from before this offset is given, unless an anchor shows that it has moved there. */
  readonly #origin: number;
  /** Where the walk goes on if there is no anchor anywhere. */
  readonly #fallback: number;
  #isFallingBack = false;
  /** While the walk steps back, the next page must have the item before this offset. */
  #back: number | undefined;
  #misses = 0;

  /** Up to the offset `forgotten`, an earlier run gave items that its cursor does not name. */
  constructor(first: string, operation: Operation, forgotten: number) {
    this.#first = first;
    this.#operation = operation;
    this.#origin = offsetOf(first, operation);
    this.#fallback = Math.max(this.#origin, forgotten);
  }

  /** True where the pages do not fit together, as when the server ignores their size. */
  get isHopeless(): boolean {
    return this.#misses > MOST_MISSES;
  }

  nextPath({ end, largest }: Stretch, most = largest): string {
    const size = Math.min(most, largest);
    const range =
      this.#back === undefined
        ? rangeAcross(end, pageSize(this.#first, this.#operation), size, this.#operation)
        : rangeBefore(this.#back, size);
    return withRange(this.#first, range);
  }

  /**
   * The index from which the page at `path` goes on where the walk stands, or `undefined` if another must be read.
   * `anchors` tells which of its items are anchors, and `likely` is the furthest offset that they can have moved to.
   */
  findPlace(path: string, anchors: boolean[], likely: number): number | undefined {
    const offset = offsetOf(path, this.#operation);
    const end = offset + pageSize(path, this.#operation);
    const anchor = anchors.indexOf(true);
    if (anchor >= 0) return this.#goOnFrom(anchor);

    const isFirstMiss = this.#back === undefined;
    if (isFirstMiss) this.#misses++;
    const ahead = Math.min(likely, offset + LONGEST_JUMP, this.#operation.cap ?? likely);
    if (isFirstMiss && ahead > end) {
      this.#back = ahead;
    } else if (!this.#isFallingBack && offset > 0 && offset >= this.#origin) {
      this.#back = offset;
    } else if (offset <= this.#fallback && this.#fallback < end) {
      this.hasGuessed ||= this.#fallback > this.#origin;
      return this.#goOnFrom(this.#fallback - offset);
    } else {
      this.#isFallingBack = true;
      this.#back = this.#fallback + 1;
    }
    return undefined;
  }

  #goOnFrom(index: number): number {
    this.#back = undefined;
    this.#isFallingBack = false;
    return index;
  }

  noteProgress(): void {
    this.#misses = 0;
  }
}
