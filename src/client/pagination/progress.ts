import { PaginationError } from "../../errors/index.js";
import { fingerprint } from "../../support/fingerprint.js";
import { isRecord } from "../../support/values.js";

/** A list that GitHub filters after paging can have some empty pages in a row, but not this many. */
export const MOST_STALE_PAGES = 100;

/** Stands for the first and the last item of a page. That is enough to notice a page that comes again. */
export function endsOf(items: readonly unknown[]): string[] {
  return items.length === 0 ? [] : [items[0], items.at(-1)].map(keyOf);
}

/** Ends a walk whose server keeps giving new links or cursors to pages that are empty or were read before. */
export class ProgressCheck {
  readonly #seen = new Set<string>();
  #stalePages = 0;

  /** Takes the {@link endsOf} a page that has another after it. `list` names the list in the error. */
  add(ends: string[], list: () => string, limit = MOST_STALE_PAGES): void {
    const known = this.#seen.size;
    for (const key of ends) this.#seen.add(key);
    if (this.#seen.size > known) this.#stalePages = 0;
    else if (++this.#stalePages >= limit) {
      throw new PaginationError(`${list()} does not end: ${limit} pages in a row were empty or had been read before.`);
    }
  }
}

/** An item's ids if it has any, since its other fields may change from one reply to the next. */
function keyOf(item: unknown): string {
  const ids = isRecord(item) ? [item.node_id, item.id, item.number, item.sha, item.url].filter(Boolean) : [];
  const text = JSON.stringify(ids.length > 0 ? ids : item, (_, value) =>
    typeof value === "bigint" ? `${value}` : value,
  );
  return fingerprint(text);
}
