import { slot } from "../state/slot.js";
import type { World } from "../state/world.js";
import type { Context } from "./context.js";

const lastListOf = slot<World, { key?: string; list?: unknown }>(() => ({}));

/** Works out a list once for all its pages, as long as nothing changes. Otherwise reading a list would be quadratic. */
export function remembered<List>({ world, url, caller }: Context, compute: () => List): List {
  const query = [...url.searchParams].filter(([name]) => !["page", "per_page", "after"].includes(name));
  const key = JSON.stringify([world.revision, caller, url.pathname, query]);
  const last = lastListOf(world);
  // A call from inside the fake has no address of its own.
  if (last.key !== key || /^\/(api\/v3\/?)?(graphql)?$/.test(url.pathname))
    Object.assign(last, { list: compute(), key });
  return last.list as List;
}
