import type { Operation } from "../contracts/operation.js";
import { hasCursor, numberIn } from "./links.js";
import { meetsCap, offsetOf, pageSize, type RawPage } from "./page-reader.js";
import type { WalkState } from "./walk-state.js";

/** What one page means for its walk. */
export interface Step {
  /** The page's items, without those that the page before gave. */
  items: unknown[];
  /** Where the walk stands after it, unless it ends here. */
  next: WalkState | undefined;
  totalPages: number | undefined;
  /** Why items may have been left out, if they may. */
  loss: string | undefined;
}

export function stepOver(raw: RawPage, state: WalkState, operation: Operation): Step {
  const { links, totalCount } = raw;
  const position = state.position === null ? null : state.position + raw.items.length;
  const path = isBeyondCap(raw, position, operation) ? undefined : links.next;
  const number = numberIn(raw.path, "page") ?? (state.position === 0 ? 1 : undefined);
  const lastNumber = numberIn(links.last, "page");

  let loss = lossOnTheWay(raw, state);
  if (path === undefined) {
    loss ??= lossAtTheEnd(raw, position, totalCount ?? state.total, operation);
    if (number !== undefined && (lastNumber ?? 0) > number) loss ??= `it ends on page ${number} of ${lastNumber}`;
  }

  // An item that is added during a walk pushes the last one of a page on to the next.
  const seen = new Set<string | undefined>(state.previous);
  const previous = raw.identities.filter((id) => id !== undefined);
  const isLast = links.next === undefined && (raw.items.length > 0 || number === 1);
  return {
    items: raw.items.filter((_, index) => !seen.has(raw.identities[index])),
    next: path === undefined ? undefined : { path, position, total: totalCount ?? null, previous, truncated: !!loss },
    totalPages: isLast ? number : lastNumber,
    loss,
  };
}

/** Whether the list changed between two pages, as far as they show. */
export function hasMoved(before: RawPage, after: RawPage): boolean {
  const seen = new Set(before.identities);
  return before.totalCount !== after.totalCount || after.identities.some((id) => id !== undefined && seen.has(id));
}

/** Search links to pages beyond its cap, and then refuses them. */
function isBeyondCap({ links, totalCount }: RawPage, position: number | null, operation: Operation): boolean {
  if (operation.cap === undefined || totalCount === undefined || links.next === undefined) return false;
  // The pages so far may have been short, and the cap counts them as full.
  const offset = numberIn(links.next, "per_page") === undefined ? 0 : offsetOf(links.next, operation);
  return Math.max(position ?? 0, offset) >= operation.cap;
}

function lossOnTheWay({ incomplete, totalCount, path }: RawPage, state: WalkState): string | undefined {
  if (incomplete) return "GitHub says that it left results out";
  if (state.truncated) return "an earlier page fell short";
  // An item that goes pulls the first one of a numbered page back to a page that was already read.
  if (state.total === null || totalCount === undefined || totalCount >= state.total || hasCursor(path))
    return undefined;
  return `its count fell from ${state.total} to ${totalCount} while it was read`;
}

function lossAtTheEnd(
  raw: RawPage,
  position: number | null,
  total: number | null,
  operation: Operation,
): string | undefined {
  if (position === null) return undefined;
  if (total !== null) return position < total ? `GitHub gave ${position} of ${total} items` : undefined;
  const before = position - raw.items.length;
  const offset = offsetOf(raw.path, operation);
  // Where earlier pages came short, as those of events do, the cap has counted them as full.
  const isCapped =
    before < offset
      ? meetsCap(offset, pageSize(raw.path, operation), operation)
      : meetsCap(before, raw.items.length, operation);
  return isCapped ? `GitHub gives no more than ${operation.cap} items` : undefined;
}
