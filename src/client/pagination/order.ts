import { isRecord } from "../../support/values.js";
import { withoutQuery } from "../observers/redact.js";
import { hashOf } from "./identity.js";
import { queryOf } from "./links.js";

/** How a list is sorted, as far as that decides where a changed item goes. */
export interface Order {
  /**
   * `fixed`: items keep their order, as by creation. `time`: a changed item goes to the newest end.
   * `other`: a changed item can go anywhere, as by its number of comments.
   */
  kind: "fixed" | "time" | "other";
  /** Set for a list that is sorted by update, in which a changed item is given again. */
  isByUpdate: boolean;
  /** `undefined` where the caller left the direction to GitHub, whose default differs from list to list. */
  isAscending: boolean | undefined;
  /** A number that changes when the item changes its place. For `time`, it is the time in seconds. */
  placeOf(item: unknown): number;
}

/** The lists whose default order is not that of creation. */
const DEFAULT_SORTS: [RegExp, string][] = [
  [/\/(notifications|agents\/.*tasks)$/, "updated"],
  [/\/actions\/caches$/, "last_accessed"],
  [/^\/(user|users\/[^/]+)\/repos$/, "full_name"],
  [/^\/repos\/[^/]+\/[^/]+\/labels$/, "name"],
  [/^\/repos\/[^/]+\/[^/]+\/milestones$/, "due_on"],
];
const FIXED_SORTS = /^(created|newest|oldest|published|number|joined|long-running|\w+-date)$/;
const TIME_SORTS = /^(updated|pushed|last_accessed)$/;

export function orderOf(path: string): Order {
  const query = queryOf(path);
  const route = withoutQuery(path);
  const named = query.get("sort")?.replace(/_at$/, "") ?? DEFAULT_SORTS.find(([list]) => list.test(route))?.[1];
  // A list of stars that is sorted by "updated" goes by each repository's last push.
  const sort = named === "updated" && route.endsWith("/starred") ? "pushed" : named;
  const direction = query.get("direction") ?? query.get("order");
  const kind = sort === undefined || FIXED_SORTS.test(sort) ? "fixed" : TIME_SORTS.test(sort) ? "time" : "other";
  const placeOf = (item: unknown): number => {
    if (!isRecord(item)) return 0;
    if (kind === "time") return Math.floor(Date.parse(`${item[`${sort}_at`]}`) / 1000) || 0;
    if (kind === "other") return hashOf(`${item[`${sort}`] ?? item[`${sort}_count`] ?? item.updated_at}`);
    // A list that names no order may go by name.
    return sort === undefined && typeof item.name === "string" ? hashOf(item.name) % 2 ** 30 : 0;
  };
  return { kind, isByUpdate: sort === "updated", isAscending: direction ? direction === "asc" : undefined, placeOf };
}
