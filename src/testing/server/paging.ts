import type { Reply } from "./reply.js";

/** What paging needs to know of a request. */
export interface Paged {
  /** The address that links are made from. */
  url: URL;
}

export interface Slice<T> {
  items: T[];
  headers: Record<string, string>;
}

export function pagingOf({ url }: Paged, usualSize = 30): { page: number; size: number } {
  const count = (name: string): number => Math.max(0, Math.floor(Number(url.searchParams.get(name)))) || 0;
  return { page: count("page") || 1, size: Math.min(count("per_page") || usualSize, Math.max(100, usualSize)) };
}

/** The page that was asked for, and its `Link` header. */
export function slice<T>(request: Paged, all: readonly T[], usualSize?: number): Slice<T> {
  const { page, size } = pagingOf(request, usualSize);
  const last = Math.max(1, Math.ceil(all.length / size));
  const headers = linkHeader(request, {
    prev: page > 1 && { page: page - 1 },
    next: page < last && { page: page + 1 },
    last: page !== last && { page: last },
    first: page > 1 && { page: 1 },
  });
  return { items: all.slice((page - 1) * size, page * size), headers };
}

/** A page of a list that is a bare array. */
export function paged<T>(request: Paged, all: readonly T[], view: (item: T) => unknown): Reply {
  const { items, headers } = slice(request, all);
  return { status: 200, headers, json: items.map((item) => view(item)) };
}

/** A page of a list that stands in `field`, beside `total_count`. */
export function pagedIn<T>(field: string, request: Paged, all: readonly T[], view: (item: T) => unknown): Reply {
  const reply = paged(request, all, view);
  return { ...reply, json: { total_count: all.length, [field]: reply.json } };
}

/**
 * A page of a list that goes by cursor. It has no last link, and an item that leaves shifts no other.
 * `all` is in the order of its keys, rising or falling.
 */
export function pagedByCursor<T>(
  request: Paged,
  all: readonly T[],
  order: { keyOf(item: T): string; isRising: boolean },
  view: (item: T) => unknown,
): Reply {
  const { page, size } = pagingOf(request);
  // The letter in front keeps a client from taking the cursor for a time.
  const after = request.url.searchParams.get("after")?.replace(/^c/, "");
  const isAhead = (key: string, cursor: string): boolean => (order.isRising ? key > cursor : key < cursor);
  const start = after ? firstIndex(all, (item) => isAhead(order.keyOf(item), after)) : (page - 1) * size;
  const items = all.slice(start, start + size);
  const headers = linkHeader(request, {
    next: all.length > start + size && { after: `c${order.keyOf(items.at(-1) as T)}`, page: page + 1 },
    prev: page > 1 && { page: page - 1 },
  });
  return { status: 200, headers, json: items.map((item) => view(item)) };
}

/** A binary search, for a test that fails up to some item and passes from there on. */
export function firstIndex<T>(all: readonly T[], test: (item: T) => boolean): number {
  let [low, high] = [0, all.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (test(all[middle] as T)) high = middle;
    else low = middle + 1;
  }
  return low;
}

function linkHeader(
  { url }: Paged,
  links: Record<string, false | Record<string, string | number>>,
): Record<string, string> {
  const parts = Object.entries(links).flatMap(([relation, fields]) => {
    if (!fields) return [];
    const target = new URL(url);
    target.searchParams.delete("after");
    for (const [name, value] of Object.entries(fields)) target.searchParams.set(name, String(value));
    return `<${target}>; rel="${relation}"`;
  });
  return parts.length > 0 ? { link: parts.join(", ") } : {};
}

/** A page of a list that goes by `since`, the id of the last item seen. */
export function pagedById<T>(
  request: Paged,
  all: readonly T[],
  idOf: (item: T) => number,
  view: (item: T) => unknown,
  usualSize?: number,
): Reply {
  const { size } = pagingOf(request, usualSize);
  const since = Number(request.url.searchParams.get("since")) || 0;
  const rest = all.filter((item) => idOf(item) > since).sort((a, b) => idOf(a) - idOf(b));
  const headers = linkHeader(request, { next: rest.length > size && { since: idOf(rest[size - 1] as T) } });
  return { status: 200, headers, json: rest.slice(0, size).map((item) => view(item)) };
}
