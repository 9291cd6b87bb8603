import { PaginationError } from "../../../errors/index.js";

interface Progress {
  /** The pages read in this walk. */
  reads: number;
  /** The hits given in this walk. */
  given: number;
  /** The hits that the search's first reply counted. */
  total: number;
}

/** Enough to halve all time down to one second, several times over, before any hit is given. */
const FREE_READS = 200;
/** The hardest spreads of dates give about 40 hits for each page read. */
const LEAST_HITS_PER_READ = 5;
/** A count can be too low, when it timed out or the hits are still growing, but not by this factor. */
const MOST_GROWTH = 10;
/** Over two days of search's quota. Whatever the server counts, it cannot lift this. */
const MOST_READS = 100_000;

/** Ends a walk that a server keeps going without cause. */
export function checkBounds(method: string, { reads, given, total }: Progress): void {
  if (reads < Math.min(FREE_READS + given / LEAST_HITS_PER_READ, MOST_READS) && given <= total * MOST_GROWTH) return;
  throw new PaginationError(
    `${method} does not come to an end: ${reads} pages gave ${given} hits, where the server counted ${total}.`,
  );
}
