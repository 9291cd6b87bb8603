import { isRecord } from "../../errors/is-record.js";
import { withoutQuery } from "../redact.js";
import type { Operation } from "../request/operation.js";
import { decodeCursor, encodeCursor } from "./cursor.js";
import { filtersOf, hasCursor, queryOf } from "./links.js";
import { offsetOf } from "./page-reader.js";

/** What a walk remembers from page to page. With a `query`, this is the `state` of a stored cursor. */
interface Progress {
  /** How many items come before the page; `null` if the walk began at a cursor of the caller's. */
  position: number | null;
  /** The list's length as the page before gave it, if it did. */
  total: number | null;
  /** The `node_id`s on the page before. */
  previous: string[];
  /** Whether items may have been left out so far. */
  truncated: boolean;
}

/** Where a walk stands before a page. */
export interface Place extends Progress {
  /** The page's path and query below the API's root. */
  path: string;
}

/** The fields that a link may change. The caller's others are the list's filters. */
const MOVING_FIELDS = ["after", "before", "cursor", "since"];

export function startOf(path: string, operation: Operation): Place {
  return {
    path,
    position: hasCursor(path) ? null : offsetOf(path, operation),
    total: null,
    previous: [],
    truncated: false,
  };
}

/** `list` is the path and query that the caller's parameters lead to. */
export function toCursor(
  { path, position, total, previous, truncated }: Place,
  list: string,
  operation: Operation,
): string {
  return encodeCursor(nameOf(list, operation), { query: `${queryOf(path)}`, position, total, previous, truncated });
}

/**
 * A cursor may come back from a browser, edited. So the path and the filters are the caller's, and
 * the cursor cannot lead the client's credentials to another list.
 */
export function fromCursor(cursor: unknown, list: string, operation: Operation): Place {
  const state = decodeCursor(cursor, nameOf(list, operation), isState);
  const query = new URLSearchParams(state.query);
  const filters = [...filtersOf(list)].filter(([name]) => !MOVING_FIELDS.includes(name));
  for (const [name] of filters) query.delete(name);
  const { position, total, previous, truncated } = state;
  const path = `${withoutQuery(list)}?${new URLSearchParams([...filters, ...query])}`;
  return { path, position, total, previous, truncated };
}

function nameOf(list: string, { items = "" }: Operation): string {
  return `${withoutQuery(list).toLowerCase()}?${filtersOf(list)}#${items}`;
}

function isState(state: unknown): state is Progress & { query: string } {
  if (!isRecord(state)) return false;
  const { query, position, total, previous, truncated } = state;
  return (
    typeof query === "string" &&
    [position, total].every((count) => count === null || typeof count === "number") &&
    Array.isArray(previous) &&
    previous.every((id) => typeof id === "string") &&
    typeof truncated === "boolean"
  );
}
