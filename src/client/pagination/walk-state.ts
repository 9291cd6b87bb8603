import { fingerprint } from "../../support/fingerprint.js";
import { isRecord } from "../../support/values.js";
import type { Operation } from "../contracts/operation.js";
import { withoutQuery } from "../observers/redact.js";
import { damagedCursor, decodeCursor, encodeCursor, isCount, lacksChecksum } from "./cursor.js";
import { isLap, type Lap, startLap } from "./laps.js";
import { type Field, filtersOf, hasCursor, isCursor, numberIn, pageKey, queryOf } from "./links.js";
import { largestPage, offsetOf, pageSize } from "./offsets.js";
import { isFullEnough, isOverlappable, type Stretch } from "./overlap.js";
import type { Anchor } from "./seen.js";

/** Where a walk stands before a page. */
export interface WalkState {
  /** The path and query, below the API's root, that the last link named. */
  path: string;
  /** How many items come before the page; `null` if the walk began at a cursor of the caller's. */
  position: number | null;
  /** The list's length as the page before counted it, if it did. */
  total: number | null;
  /** The list's length as far as the page before showed it, by a count or by its last link. */
  length?: number | undefined;
  /** The last items that the walk passed. */
  previous: Anchor[];
  /** Set where the pages can be made to overlap. */
  stretch?: Stretch | undefined;
  lap: Lap;
  /** In a list that is sorted by update: when the walk began, and by how many the items from before then outnumber the rest. */
  began?: number | undefined;
  credit?: number | undefined;
  /** In a list that has the newest first: the items that the next lap will meet again, though they have not changed. */
  newest?: Anchor[] | undefined;
  /** These three are set only for a cursor. `writes` is the stamp of its client's `WriteLog`. */
  writes?: string | undefined;
  truncated?: boolean | undefined;
  isCareful?: boolean | undefined;
}

/** The `state` of a stored cursor. Those of 0.1.0 and 0.2.0 have only `query`, `position`, `total`, `previous` and `truncated`. */
interface Stored extends Omit<WalkState, "path" | "previous" | "lap"> {
  query: string;
  previous: string[];
  places?: (number | null)[] | undefined;
  lap?: Lap | undefined;
}

export function startOf(path: string, operation: Operation, lap: Lap): WalkState {
  return { path, position: hasCursor(path) ? null : offsetOf(path, operation), total: null, previous: [], lap };
}

interface CursorList {
  /** See {@link nameOf}. */
  name: string;
  /** The path and query that the caller's parameters lead to. A cursor shows none of them. */
  list: string;
  operation: Operation;
}

export function toCursor({ path, previous, ...rest }: WalkState, { name, list, operation }: CursorList): string {
  const stored: Stored = {
    query: `${new URLSearchParams(pagingFields(queryOf(path), list, operation))}`,
    previous: previous.map(([key]) => key),
    places: previous.some(([, place]) => place) ? previous.map(([, place]) => place ?? null) : undefined,
    ...rest,
  };
  return encodeCursor(name, stored);
}

/**
 * A cursor may come back from a browser, edited. So the path and the filters are the caller's, and
 * the cursor cannot lead the client's credentials to another list.
 */
export function fromCursor(cursor: string, { name, list, operation }: CursorList): WalkState {
  const stored = decodeCursor(cursor, name, isStored);
  const { query, previous, places, lap, ...rest } = stored;
  const paging = pagingFields(new URLSearchParams(query), list, operation);
  const path = `${withoutQuery(list)}?${new URLSearchParams([...fixedFields(list), ...paging])}`;
  const state: WalkState = {
    ...rest,
    path,
    previous: previous.map((key, index) => [key, places?.[index] ?? undefined]),
    lap: lap ?? { ...startLap(1, 0), isAtStart: false, nextFloor: null },
  };
  if (lacksChecksum(cursor)) {
    if (pageKey(path) === pageKey(list)) throw damagedCursor();
    if (!operation.raw && !hasCursor(path)) checkPageNumber(state, paging);
  }
  // An earlier release stored neither a lap nor a stretch.
  if (!lap && isOverlappable(path, list, operation) && isFullEnough(previous.length, pageSize(path, operation))) {
    const end = offsetOf(path, operation);
    state.stretch = { start: Math.max(0, end - previous.length), end, largest: largestPage(operation) };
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

export function nameOf(list: string, { items = "" }: Operation): string {
  return fingerprint(withoutQuery(list).toLowerCase(), `${filtersOf(list)}`, items).slice(0, 16);
}

function isStored(state: unknown): state is Stored {
  if (!isRecord(state)) return false;
  const {
    query,
    position,
    total,
    length,
    previous,
    places = [],
    newest = [],
    stretch,
    lap,
    began,
    credit = 0,
    truncated,
  } = state;
  const offsets = isRecord(stretch) ? [stretch.start, stretch.end, stretch.largest] : [stretch ?? 0];
  return (
    typeof query === "string" &&
    [position, total].every((count) => count === null || isCount(count)) &&
    [length ?? 0, began ?? 0].every(isCount) &&
    offsets.every((offset) => isCount(offset) && Number.isSafeInteger(offset)) &&
    (!isRecord(stretch) || (Number(stretch.largest) >= 1 && Number(stretch.largest) <= 1000)) &&
    Array.isArray(previous) &&
    previous.every((id) => typeof id === "string") &&
    Array.isArray(places) &&
    places.every((place) => place === null || isCount(place)) &&
    Array.isArray(newest) &&
    newest.every((anchor) => Array.isArray(anchor) && typeof anchor[0] === "string" && isCount(anchor[1])) &&
    (lap === undefined || isLap(lap)) &&
    typeof credit === "number" &&
    typeof truncated === "boolean"
  );
}
