import { fingerprint } from "../../support/fingerprint.js";
import { isRecord } from "../../support/values.js";
import type { Operation } from "../contracts/operation.js";
import { withoutQuery } from "../observers/redact.js";
import { damagedCursor, decodeCursor, encodeCursor, isCount, lacksChecksum } from "./cursor.js";
import { type Field, filtersOf, hasCursor, isCursor, numberIn, pageKey, queryOf } from "./links.js";
import { offsetOf } from "./page-reader.js";

/** What a walk remembers from page to page. With a `query`, this is the `state` of a stored cursor. */
interface Progress {
  /** How many items come before the page; `null` if the walk began at a cursor of the caller's. */
  position: number | null;
  /** The list's length as the page before gave it, if it did. */
  total: number | null;
  /** The identities of the items on the page before. */
  previous: string[];
  /** Whether items may have been left out so far. */
  truncated: boolean;
}

/** Where a walk stands before a page. */
export interface WalkState extends Progress {
  /** The page's path and query below the API's root. */
  path: string;
}

export function startOf(path: string, operation: Operation): WalkState {
  return {
    path,
    position: hasCursor(path) ? null : offsetOf(path, operation),
    total: null,
    previous: [],
    truncated: false,
  };
}

/** `list` is the path and query that the caller's parameters lead to. The cursor shows none of them. */
export function toCursor({ path, ...progress }: WalkState, list: string, operation: Operation): string {
  const query = `${new URLSearchParams(pagingFields(queryOf(path), list, operation))}`;
  return encodeCursor(nameOf(list, operation), { query, ...progress });
}

/**
 * A cursor may come back from a browser, edited. So the path and the filters are the caller's, and
 * the cursor cannot lead the client's credentials to another list.
 */
export function fromCursor(cursor: string, list: string, operation: Operation): WalkState {
  const { query, position, total, previous, truncated } = decodeCursor(cursor, nameOf(list, operation), isState);
  const paging = pagingFields(new URLSearchParams(query), list, operation);
  const path = `${withoutQuery(list)}?${new URLSearchParams([...fixedFields(list), ...paging])}`;
  const state = { path, position, total, previous, truncated };
  if (lacksChecksum(cursor)) {
    if (pageKey(path) === pageKey(list)) throw damagedCursor();
    if (!operation.raw && !hasCursor(path)) checkPageNumber(state, paging);
  }
  return state;
}

/** Finds what damage it can in a cursor without a checksum, by comparing its page number with its count of items. */
function checkPageNumber(state: WalkState, paging: Field[]): void {
  const { path, position, previous } = state;
  const [page, size] = [numberIn(path, "page"), numberIn(path, "per_page")];
  if (page === undefined || size === undefined) {
    const isGarbled = (field: Field): boolean => !isPaging(field) || !/^[1-9][^=]*$/.test(field[1]);
    if (paging.some(isGarbled)) throw damagedCursor();
  } else if (position !== null) {
    const offset = (page - 1) * size;
    if (position > offset) throw damagedCursor();
    // Either the number was raised or earlier pages came short. The cursor opens, but items may be missing.
    state.truncated ||= position < offset && position % (previous.length || size) === 0;
  }
}

/** The caller's filters, which hold for every page. */
function fixedFields(list: string): Field[] {
  return [...queryOf(list)].filter((field) => !isPaging(field));
}

/** What `query` has beside filters. A field of unknown meaning stays, since GitHub may page by it. */
function pagingFields(query: URLSearchParams, list: string, operation: Operation): Field[] {
  const bare = (name: string): string => name.replace(/\[.*/s, "");
  const fixed = fixedFields(list).map(([name]) => bare(name));
  const known = operation.raw ? [] : (operation.query ?? []).map(bare);
  return [...query].filter((field) => {
    const name = bare(field[0]);
    return !fixed.includes(name) && (isPaging(field) || !known.includes(name));
  });
}

function isPaging(field: Field): boolean {
  const [name, value] = field;
  // On most routes, `since` is a time and not an id.
  return (
    ["page", "per_page", "startIndex"].includes(name) || isCursor(field) || (name === "since" && /^\d+$/.test(value))
  );
}

function nameOf(list: string, { items = "" }: Operation): string {
  return fingerprint(withoutQuery(list).toLowerCase(), `${filtersOf(list)}`, items).slice(0, 16);
}

function isState(state: unknown): state is Progress & { query: string } {
  if (!isRecord(state)) return false;
  const { query, position, total, previous, truncated } = state;
  return (
    typeof query === "string" &&
    [position, total].every((count) => count === null || isCount(count)) &&
    Array.isArray(previous) &&
    previous.every((id) => typeof id === "string") &&
    typeof truncated === "boolean"
  );
}
