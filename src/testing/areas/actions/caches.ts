import type {
  ActionsDeleteActionsCacheByIdParams,
  ActionsDeleteActionsCacheByKeyParams,
  ActionsGetActionsCacheListParams,
} from "../../../index.js";
import { type Context, type Routes, route } from "../../server/context.js";
import { orderOf, type Sorts, sorted } from "../../server/order.js";
import { pagedIn } from "../../server/paging.js";
import { found, NO_CONTENT, ok } from "../../server/reply.js";
import { type RepoState, remove } from "../../state/repository.js";
import { accountNamed } from "../users/state.js";
import { type CacheRecord, cachesOf } from "./state.js";

const SORTS: Sorts<CacheRecord> = {
  created_at: ({ created_at }) => created_at,
  last_accessed_at: ({ last_accessed_at }) => last_accessed_at,
  size_in_bytes: ({ size_in_bytes }) => size_in_bytes,
};

/** A branch may be named with or without `refs/heads/`. */
export function cacheRef(ref: string): string {
  return ref.startsWith("refs/") ? ref : `refs/heads/${ref}`;
}

function cachesOn({ repo }: Context, ref: string | undefined): CacheRecord[] {
  return cachesOf(repo).filter((cache) => !ref || cache.ref === cacheRef(ref));
}

const sizeOf = (all: CacheRecord[]): number => all.reduce((sum, { size_in_bytes }) => sum + size_in_bytes, 0);

function usageOf(repo: RepoState): object {
  const all = cachesOf(repo);
  return { full_name: repo.fullName, active_caches_count: all.length, active_caches_size_in_bytes: sizeOf(all) };
}

function reposWithCaches(context: Context, org: string): RepoState[] {
  const { login } = accountNamed(context, org);
  return context.visibleRepos.filter((repo) => repo.owner === login && cachesOf(repo).length > 0);
}

export const caches: Routes = {
  "actions.getActionsCacheList": route<ActionsGetActionsCacheListParams>(
    ["ref", "key", "sort", "direction"],
    (context, { ref, key = "", sort = "last_accessed_at", direction = "desc" }) => {
      const matching = cachesOn(context, ref).filter((cache) => cache.key.startsWith(key));
      return pagedIn(
        "actions_caches",
        context,
        sorted(
          matching,
          orderOf(SORTS, sort, direction, ({ id }) => id),
        ),
        (cache) => cache,
      );
    },
  ),

  "actions.deleteActionsCacheByKey": route<ActionsDeleteActionsCacheByKeyParams>(
    ["key", "ref"],
    (context, { key, ref }) => {
      const matching = cachesOn(context, ref).filter((cache) => cache.key === key);
      found(matching[0]);
      for (const cache of matching) remove(cachesOf(context.repo), cache);
      return ok({ total_count: matching.length, actions_caches: matching });
    },
  ),

  "actions.deleteActionsCacheById": route<ActionsDeleteActionsCacheByIdParams>([], ({ repo }, { cache_id }) => {
    remove(cachesOf(repo), found(cachesOf(repo).find(({ id }) => id === cache_id)));
    return NO_CONTENT;
  }),

  "actions.getActionsCacheUsage": route([], ({ repo }) => ok(usageOf(repo))),

  "actions.getActionsCacheUsageByRepoForOrg": route<{ org: string }>([], (context, { org }) =>
    pagedIn("repository_cache_usages", context, reposWithCaches(context, org), usageOf),
  ),

  "actions.getActionsCacheUsageForOrg": route<{ org: string }>([], (context, { org }) => {
    const all = reposWithCaches(context, org).flatMap((repo) => cachesOf(repo));
    return ok({ total_active_caches_count: all.length, total_active_caches_size_in_bytes: sizeOf(all) });
  }),
};
