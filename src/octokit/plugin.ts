import { mergeHeaders } from "../client/config/headers.js";
import type { ClientOptions } from "../client/contracts/options.js";
import type { CacheStore, RateLimitStore } from "../client/contracts/stores.js";
import { MemoryCache } from "../client/policies/memory-cache.js";
import { MemoryPacingStore } from "../client/policies/memory-pacing-store.js";
import { invalid } from "../errors/arguments.js";
import { ArgumentError, WriteRefusedError } from "../errors/index.js";
import { Client } from "../sdk.js";
import { hasFields, isRecord } from "../support/values.js";
import { octokitAuth } from "./auth.js";
import { sendThrough, VERSION_HEADER } from "./call.js";
import { callerOf } from "./caller.js";
import { withNodeStreams } from "./node-streams.js";
import type { Octokit } from "./octokit.js";

/** Octokit's option `hubwright`: a client's options, without those that Octokit already has. */
export type HubwrightOptions = Omit<ClientOptions, "auth" | "baseUrl" | "fetch">;

/** Octokit holds a download in memory whatever its size, so the bound is that of GitHub's largest file. */
const LARGEST_DOWNLOAD = 2 * 1024 ** 3;

/** An app makes a new Octokit for each event. All of them are given the app's one token cache, which is the key here. */
const storesOfApps = /* @__PURE__ */ new WeakMap<object, { cache: CacheStore; store: RateLimitStore }>();

/**
 * A plugin for Octokit. It sends every request through hubwright's retries, limits and cache, and adds
 * `octokit.hubwright`, a typed client on the same credential, host and limits.
 *
 * ```ts
 * const octokit = new (Octokit.plugin(hubwright))({ auth: token });
 * ```
 */
export function hubwright(
  instance: object,
  options: { auth?: unknown; hubwright?: HubwrightOptions | undefined } | object = {},
): { hubwright: Client } {
  const octokit = instance as Octokit;
  if (typeof octokit?.hook?.wrap !== "function") {
    throw new ArgumentError("octokit", "hubwright is a plugin. Pass it to Octokit.plugin() or getOctokit(), uncalled.");
  }
  const { auth, hubwright: own = {} } = options as { auth?: unknown; hubwright?: HubwrightOptions };
  if (!hasFields(own as unknown)) throw invalid("hubwright", "an object of client options", own);
  for (const [name, place] of Object.entries({ auth: "auth", baseUrl: "baseUrl", fetch: "request.fetch" })) {
    if (Reflect.get(own, name) !== undefined) {
      throw new ArgumentError(name, `"hubwright.${name}" has no place. The plugin uses Octokit's own "${place}".`);
    }
  }
  const { baseUrl, request, headers } = octokit.request.endpoint.DEFAULTS;
  const client = new Client({
    userAgent: headers["user-agent"],
    logger: { warn: (message) => octokit.log.warn(message) },
    maxDownloadBytes: own.maxResponseBytes ?? LARGEST_DOWNLOAD,
    ...own,
    ...(isRecord(auth) && isRecord(auth.cache) && sharedStores(auth.cache, own)),
    auth: octokitAuth(octokit, callerOf(octokit, auth, own.cacheScope !== undefined)),
    baseUrl,
    fetch: withNodeStreams(request?.fetch),
  });
  const namesVersion = own.apiVersion !== undefined || VERSION_HEADER in mergeHeaders({}, own.headers);
  octokit.hook.wrap("request", async (next, endpoint) => {
    sendThrough(client, endpoint, namesVersion);
    try {
      return await next(endpoint);
    } catch (error) {
      // Octokit reports whatever its `fetch` throws as a 500, which would say that the write was sent.
      throw error instanceof Error && error.cause instanceof WriteRefusedError ? error.cause : error;
    }
  });
  return { hubwright: client };
}

function sharedStores(app: object, { cache, rateLimit }: HubwrightOptions): HubwrightOptions {
  const stores = storesOfApps.get(app) ?? { cache: new MemoryCache(), store: new MemoryPacingStore() };
  storesOfApps.set(app, stores);
  return {
    cache: cache ?? stores.cache,
    rateLimit: rateLimit !== false && { ...rateLimit, store: rateLimit?.store ?? stores.store },
  };
}
