import { slot } from "../state/slot.js";
import type { World } from "../state/world.js";
import type { Context } from "./context.js";

const lastListOf = slot<World, { key?: string; list?: unknown }>(() => ({}));

/** Works out a list once for all its pages, as long as nothing changes. Otherwise reading a list would be quadratic. */
export function remembered<List>({ world, url, headers, now, isInner }: Context, compute: () => List): List {
  if (isInner) return compute();
  const query = [...url.searchParams].filter(([name]) => !["page", "per_page", "after"].includes(name));
  // Some lists depend on the day.
  const key = JSON.stringify([world.revision, headers.get("authorization"), url.pathname, query, now.slice(0, 10)]);
  const last = lastListOf(world);
  if (last.key !== key) Object.assign(last, { list: compute(), key });
  return last.list as List;
}
