// Lists that go by cursor, in both directions.

import { fromBase64, toBase64, utf8 } from "../../support/bytes.js";
import { type Order, orderOf, type Sorts, sorted } from "../server/order.js";
import { firstIndex } from "../server/paging.js";
import type { Made } from "../state/repository.js";
import { Failure } from "./errors.js";

export const PAGING = ["first", "last", "after", "before"] as const;

export interface Paging {
  first?: number | null;
  last?: number | null;
  after?: string | null;
  before?: string | null;
}

/** All the items of a connection. A bare array is one too, whose cursors are positions. */
export interface Listing<Item> {
  items: readonly Item[];
  /** The order that the items are in. With it a cursor holds a key, so an item that leaves shifts no other. */
  order?: Order<Item>;
  /** The connection's further fields, which may depend on the page. */
  more?(page: readonly Item[]): object;
  /** An edge's further fields. */
  edge?(item: Item): object;
}

export type OrderBy = { field: string; direction: string } | null | undefined;

export const NEWEST_FIRST: OrderBy = { field: "CREATED_AT", direction: "DESC" };

/** `sorts` are by the members of the order's enum. Without `orderBy`, the first of them counts, rising. */
export function ordered<Item>(
  items: readonly Item[],
  sorts: Sorts<Item>,
  orderBy: OrderBy,
  tieOf: (item: Item) => number | string,
): Listing<Item> {
  const { field = Object.keys(sorts)[0] as string, direction = "ASC" } = orderBy ?? {};
  const order = orderOf(sorts, field, direction.toLowerCase(), tieOf);
  return { items: sorted(items, order), order };
}

/** Records, by default in the order in which they were made. `sorts` are any orders beyond the two times. */
export function byTime<Item extends Made>(
  items: readonly Item[],
  orderBy?: OrderBy,
  sorts: Sorts<Item> = {},
): Listing<Item> {
  const times: Sorts<Item> = { CREATED_AT: (item) => item.created_at, UPDATED_AT: (item) => item.updated_at };
  return ordered(items, { ...times, ...sorts }, orderBy, ({ id }) => id);
}

const PREFIX = "cursor:";

function cursorFor(key: string): string {
  return toBase64(utf8(PREFIX + key));
}

function keyIn(cursor: string): string {
  const isBase64 = /^([\da-z+/]{4})*([\da-z+/]{2}==|[\da-z+/]{3}=)?$/i.test(cursor);
  const text = isBase64 ? new TextDecoder().decode(fromBase64(cursor)) : "";
  if (text.startsWith(PREFIX)) return text.slice(PREFIX.length);
  throw new Failure("INVALID_CURSOR_ARGUMENTS", `\`${cursor}\` does not appear to be a valid cursor.`);
}

const USUAL_SIZE = 100;

/** The page that was asked for, as a plain value. */
export function pageOf<Item>(all: Listing<Item> | Item[], { first, last, after, before }: Paging): object {
  const { items, order, more, edge }: Listing<Item> = Array.isArray(all) ? { items: all } : all;
  const keyAt = (index: number): string => order?.keyOf(items[index] as Item) ?? String(index).padStart(9, "0");
  const cursorAt = (index: number): string => cursorFor(keyAt(index));
  /** How many items stand before a cursor, with or without the one that it names. */
  const countBefore = (cursor: string, isInclusive: boolean): number => {
    const key = keyIn(cursor);
    const isPast = (other: string): boolean =>
      other === key ? !isInclusive : other > key === (order?.isRising ?? true);
    return firstIndex([...items.keys()], (index) => isPast(keyAt(index)));
  };
  let start = after ? countBefore(after, true) : 0;
  let end = Math.max(start, before ? countBefore(before, false) : items.length);
  if (typeof last === "number") start = Math.max(start, end - last);
  else end = Math.min(end, start + (first ?? USUAL_SIZE));
  const nodes = items.slice(start, end);
  return {
    nodes,
    edges: () => nodes.map((node, index) => ({ node, cursor: cursorAt(start + index), ...edge?.(node) })),
    totalCount: items.length,
    pageInfo: {
      hasPreviousPage: start > 0,
      hasNextPage: end < items.length,
      startCursor: start < end ? cursorAt(start) : null,
      endCursor: start < end ? cursorAt(end - 1) : null,
    },
    ...more?.(nodes),
  };
}

/** The edge of one item, as a mutation gives it. Its cursor is one of the listing's. */
export function edgeOf<Item>({ order }: Listing<Item>, node: Item): object {
  return { node, cursor: cursorFor(order?.keyOf(node) ?? "") };
}
