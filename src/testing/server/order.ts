import { checkChoice, Unsupported } from "../server/reply.js";

export interface Order<T> {
  /** Text that sorts as the items do, and differs from item to item. */
  keyOf(item: T): string;
  isRising: boolean;
}

export type Sorts<T> = Record<string, (item: T) => string | number>;

export const BY_TIME: Sorts<{ created_at: string; updated_at: string }> = {
  created: ({ created_at }) => created_at,
  updated: ({ updated_at }) => updated_at,
};

/** Ties go by `idOf`, in the same direction. */
export function orderOf<T>(
  sorts: Sorts<T>,
  sort: string,
  direction: string,
  idOf: (item: T) => number | string,
): Order<T> {
  const valueIn = Object.hasOwn(sorts, sort) ? sorts[sort] : undefined;
  if (!valueIn) throw new Unsupported(`sorting by "${sort}"`);
  checkChoice("direction", direction, ["asc", "desc"]);
  const text = (value: string | number): string =>
    typeof value === "number" ? String(value).padStart(12, "0") : value;
  return { keyOf: (item) => `${text(valueIn(item))} ${text(idOf(item))}`, isRising: direction === "asc" };
}

export function sorted<T>(items: readonly T[], { keyOf, isRising }: Order<T>): T[] {
  const keyed = items.map((item) => ({ item, key: keyOf(item) }));
  return keyed.sort((a, b) => (a.key < b.key === isRising ? -1 : 1)).map(({ item }) => item);
}
