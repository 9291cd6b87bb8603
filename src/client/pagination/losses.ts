// The ways in which GitHub ends a list short.
import type { Operation } from "../contracts/operation.js";
import { numberIn } from "./links.js";
import { meetsCap, offsetOf, pageSize } from "./offsets.js";
import type { RawPage } from "./page-reader.js";

/** Search links to pages beyond its cap, and then refuses them. `position` counts the items up to this page's end. */
export function isBeyondCap({ links, totalCount }: RawPage, position: number | null, operation: Operation): boolean {
  if (operation.cap === undefined || totalCount === undefined || links.next === undefined) return false;
  // The pages so far may have been short, and the cap counts them as full.
  const offset = numberIn(links.next, "per_page") === undefined ? 0 : offsetOf(links.next, operation);
  return Math.max(position ?? 0, offset) >= operation.cap;
}

/** Why items may be missing after the last page that GitHub gives, if they may. */
export function lossAtTheEnd(
  raw: RawPage,
  position: number | null,
  total: number | null,
  operation: Operation,
): string | undefined {
  const [number = position === raw.items.length ? 1 : undefined, last = 0] = [raw.path, raw.links.last].map((path) =>
    numberIn(path, "page"),
  );
  if (position !== null && total !== null && position < total) return `GitHub gave ${position} of ${total} items`;
  if (position !== null && total === null && endsAtCap(raw, position, operation))
    return `GitHub gives no more than ${operation.cap} items`;
  return number !== undefined && last > number ? `it ends on page ${number} of ${last}` : undefined;
}

function endsAtCap({ items, path }: RawPage, position: number, operation: Operation): boolean {
  const before = position - items.length;
  const offset = offsetOf(path, operation);
  // Where earlier pages came short, as those of events do, the cap has counted them as full.
  return before < offset
    ? meetsCap(offset, pageSize(path, operation), operation)
    : meetsCap(before, items.length, operation);
}
