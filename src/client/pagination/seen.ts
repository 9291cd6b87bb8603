import { hashOf, type Identity } from "./identity.js";

/** An item as a walk sees it. */
export interface Mark extends Identity {
  /** See `Order.placeOf`. */
  place: number;
}

/** An item's key, and its place if that is known. */
export type Anchor = [key: string, place: number | undefined];

const MOST_ANCHORS = 500;
/** A program that answers each change with another, as a bot or a child process can, must not keep a loop going. */
const MOST_REPEATS = 3;

/**
 * What a walk remembers of the items that it has passed. An anchor is a recent one that shows the
 * walk its place: as long as it has not moved, nothing before it has been skipped.
 */
export class Seen {
  #anchors = new Map<string, number | undefined>();
  /** The place of each item that was given, by the hash of its key. */
  readonly #given = new Map<number, number | undefined>();
  readonly #repeats = new Map<string, number>();

  has({ key }: Mark): boolean {
    return this.#anchors.has(key) || this.#given.has(hashOf(key));
  }

  /** Where the item stood when it was last seen. */
  placeOf({ key }: Mark): number | undefined {
    return this.#anchors.get(key) ?? this.#given.get(hashOf(key));
  }

  hasMoved(mark: Mark): boolean {
    return (this.placeOf(mark) ?? mark.place) !== mark.place;
  }

  isAnchor(mark: Mark): boolean {
    return this.#anchors.has(mark.key) && !this.hasMoved(mark);
  }

  /** Counts a repeat of the item, and says whether it is still allowed. */
  mayRepeat({ key }: Mark): boolean {
    const count = (this.#repeats.get(key) ?? 0) + 1;
    this.#repeats.set(key, count);
    return count <= MOST_REPEATS;
  }

  /** `isLasting` is false where the walk can never come back to these items, so that millions of them cost no memory. */
  add(marks: Mark[], isLasting: boolean): void {
    for (const { key, place } of marks) {
      this.#anchors.delete(key);
      this.#anchors.set(key, place);
      if (isLasting) this.#given.set(hashOf(key), place);
    }
    if (this.#anchors.size > 2 * MOST_ANCHORS) this.#anchors = new Map(this.newestAnchors(MOST_ANCHORS));
  }

  newestAnchors(count: number): Anchor[] {
    return count === 0 ? [] : [...this.#anchors].slice(-count);
  }

  /** For a walk that goes back or resumes. What it has given stays given, but only `anchors` show its place. */
  restart(anchors: Anchor[], others: Anchor[] = []): void {
    for (const [key, place] of [...others, ...anchors].reverse()) {
      // A place that this run has seen is newer than the cursor's.
      if (!this.#given.has(hashOf(key))) this.#given.set(hashOf(key), place);
    }
    this.#anchors = new Map(anchors);
  }
}
