import type { AppAuth } from "../auth/app-options.js";
import type { ClientOptions } from "../client/contracts/options.js";
import { MemoryCache } from "../client/policies/memory-cache.js";
import { Client } from "../sdk.js";

const MOST_CLIENTS = 1000;
const CACHE_BYTES = 16 * 1024 * 1024;

/** Keeps a client for each installation, so that its deliveries share one pace of writes. All share one cache. */
export class InstallationClients {
  readonly #options: ClientOptions;
  readonly #plain: Client;
  readonly #recent = new Map<number, Client>();

  constructor({ cache = new MemoryCache(CACHE_BYTES), ...options }: ClientOptions) {
    this.#options = { ...options, cache };
    this.#plain = new Client(this.#options);
  }

  get(installationId: unknown): Client {
    const app = this.#options.auth as Partial<AppAuth> | undefined;
    if (typeof installationId !== "number" || app?.forInstallation === undefined) return this.#plain;
    const client =
      this.#recent.get(installationId) ??
      new Client({ ...this.#options, auth: app.forInstallation({ installationId }) });
    // A Map keeps the order of insertion, so its first entry is the one that was used longest ago.
    this.#recent.delete(installationId);
    this.#recent.set(installationId, client);
    if (this.#recent.size > MOST_CLIENTS) this.#recent.delete(this.#recent.keys().next().value as number);
    return client;
  }
}
