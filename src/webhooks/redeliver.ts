import type { CacheStore } from "../client/contracts/stores.js";
import type { Paginator } from "../client/pagination/page.js";
import type { RepoParams } from "../client/request/repository.js";
import { checkNames, countOption, invalid } from "../errors/arguments.js";
import {
  ArgumentError,
  ForbiddenError,
  HttpError,
  PaginationError,
  RateLimitError,
  UnauthorizedError,
} from "../errors/index.js";
import type { HookDeliveryItem } from "../models/generated/types/index.js";
import { checkClient } from "../resources/jobs/job.js";
import type { Client } from "../sdk.js";
import { hasFields, isDate } from "../support/values.js";
import { ignore } from "../support/wait.js";
import { Deduplicator } from "./deduplicator.js";

/** A repository's webhook, an organisation's, or that of the app which the client is signed in as. */
export type HookRef = (RepoParams & { hook_id: number }) | { org: string; hook_id: number } | "app";

export interface RedeliverOptions {
  /** Leaves out what was last tried before this time. Default: all that GitHub still lists. */
  since?: Date | string | undefined;
  /** The most redeliveries to ask for in this run. Default: 1,000. */
  limit?: number | undefined;
  /** Shared with runs in other processes, such as a Keyv, so that only one of them asks for each delivery. */
  store?: CacheStore | undefined;
  signal?: AbortSignal | undefined;
}

export interface RedeliverResult {
  /** The latest attempt of each delivery that this run asked for again. */
  redelivered: HookDeliveryItem[];
  /** Those that GitHub would not send again, such as one that has become too old. */
  refused: { delivery: HookDeliveryItem; error: HttpError }[];
  /** How many failed deliveries `limit` left for the next run. */
  remaining: number;
}

interface HookApi {
  list(): Paginator<HookDeliveryItem>;
  redeliver(delivery_id: HookDeliveryItem["id"]): Promise<unknown>;
}

/** A redelivery is listed only once it has been tried. Until then, its request is remembered. */
const REMEMBER_FOR = 10 * 60_000;
const MOST_PAGES = 1000;
const PER_PAGE = 100;

/** One for each store, and one for each client that is used without a store. */
const deduplicators = /* @__PURE__ */ new WeakMap<object, Deduplicator>();

/**
 * Asks GitHub to send again, once, each delivery of a webhook that has never succeeded. GitHub does not do so by itself.
 *
 * ```ts
 * const { redelivered } = await redeliverFailed(github, { repo: "acme/widget", hook_id: 12 });
 * ```
 */
export async function redeliverFailed(
  github: Client,
  hook: HookRef,
  options: RedeliverOptions = {},
): Promise<RedeliverResult> {
  checkNames(options, ["since", "limit", "store", "signal"], "option");
  const { store, signal } = options;
  const api = apiOf(github, hook, { signal });
  const limit = countOption("limit", options.limit, 1000, 1);
  const deduplicator =
    deduplicators.get(store ?? github) ??
    new Deduplicator({ prefix: "hubwright:v1:redelivery:", ttl: REMEMBER_FOR, store, onStoreError: ignore });
  deduplicators.set(store ?? github, deduplicator);

  // The whole list is read first, since each redelivery adds to its front.
  const failed = await neverSucceeded(api.list(), timeOf(options.since));
  const result: RedeliverResult = { redelivered: [], refused: [], remaining: 0 };
  for (const delivery of failed) {
    if (result.redelivered.length + result.refused.length >= limit) {
      result.remaining++;
      continue;
    }
    try {
      const isAsked = await deduplicator.run(`${delivery.guid}:${delivery.id}`, () => api.redeliver(delivery.id));
      if (isAsked) result.redelivered.push(delivery);
    } catch (error) {
      const stopsAll = [UnauthorizedError, ForbiddenError, RateLimitError].some((kind) => error instanceof kind);
      if (stopsAll || !(error instanceof HttpError)) throw error;
      result.refused.push({ delivery, error });
    }
  }
  return result;
}

/** The latest attempt of each. Those tried least often come first, so that one which always fails holds up no other. */
async function neverSucceeded(attempts: Paginator<HookDeliveryItem>, since: number): Promise<HookDeliveryItem[]> {
  const succeeded = new Set<string>();
  const failed = new Map<string, { latest: HookDeliveryItem; tries: number }>();
  /** Failed deliveries with an earlier attempt that has not been read yet, and may have succeeded. */
  const undecided = new Set<string>();
  const isOld = ({ delivered_at }: HookDeliveryItem): boolean => Date.parse(delivered_at) < since;
  let pages = 0;
  // GitHub lists the newest first.
  for await (const { items, next } of attempts.pages()) {
    for (const attempt of items) {
      const { guid, status_code: status } = attempt;
      const known = failed.get(guid);
      if (status >= 200 && status < 300) {
        succeeded.add(guid);
        failed.delete(guid);
      } else if (known) {
        known.tries++;
      } else if (!succeeded.has(guid) && !isOld(attempt)) {
        failed.set(guid, { latest: attempt, tries: 1 });
      }
      if (failed.has(guid) && attempt.redelivery !== false) undecided.add(guid);
      else undecided.delete(guid);
    }
    if (undecided.size === 0 && items.some(isOld)) break;
    if (++pages === MOST_PAGES && next !== undefined) {
      // All since that time has been read. A delivery that did succeed long ago is at worst sent once more.
      if (items.some(isOld)) break;
      throw new PaginationError(
        `The hook's list does not end within ${MOST_PAGES * PER_PAGE} attempts. Give a later "since", to read less of it.`,
      );
    }
  }
  return [...failed.values()]
    .reverse()
    .sort((a, b) => a.tries - b.tries)
    .map(({ latest }) => latest);
}

function apiOf(github: Client, hook: HookRef, options: { signal: AbortSignal | undefined }): HookApi {
  checkClient(github);
  const { apps, orgs, repos } = github;
  if (hook === "app") {
    return {
      list: () => apps.listWebhookDeliveries({ per_page: PER_PAGE }, options),
      redeliver: (delivery_id) => apps.redeliverWebhookDelivery({ delivery_id }, options),
    };
  }
  if (!hasFields(hook as unknown)) throw invalid("hook", '{ repo, hook_id }, { org, hook_id } or "app"', hook);
  if ("org" in hook) {
    checkNames(hook, ["org", "hook_id"], "field of a hook");
    return {
      list: () => orgs.listWebhookDeliveries({ ...hook, per_page: PER_PAGE }, options),
      redeliver: (delivery_id) => orgs.redeliverWebhookDelivery({ ...hook, delivery_id }, options),
    };
  }
  if (hook.repo === undefined) throw invalid("hook", '{ repo, hook_id }, { org, hook_id } or "app"', hook);
  checkNames(hook, ["owner", "repo", "hook_id"], "field of a hook");
  return {
    list: () => repos.listWebhookDeliveries({ ...hook, per_page: PER_PAGE }, options),
    redeliver: (delivery_id) => repos.redeliverWebhookDelivery({ ...hook, delivery_id }, options),
  };
}

function timeOf(since: RedeliverOptions["since"]): number {
  if (since === undefined) return Number.NEGATIVE_INFINITY;
  const time = isDate(since) ? since.getTime() : /^\d{4}-\d\d-\d\d/.test(since) ? Date.parse(since) : Number.NaN;
  if (Number.isNaN(time))
    throw new ArgumentError("since", '"since" must be a Date, or a time such as 2026-01-31T12:00:00Z.');
  return time;
}
