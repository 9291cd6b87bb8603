import type { ValidationMode } from "../../models/validation-mode.js";
import type { HeaderMap } from "./api-request.js";
import type { Authenticator } from "./credential.js";
import type { Hooks, Logger } from "./hooks.js";
import type { Hosts } from "./hosts.js";
import type { KyHooks } from "./ky-hooks.js";
import type { ClientOptions, Fetch } from "./options.js";
import type { PacingPolicy, RetryPolicy } from "./policies.js";
import type { CacheStore } from "./stores.js";
import type { Tracer } from "./tracer.js";

/** A client's options, checked and with their defaults. `Connection` is what its strategy is called with. */
export interface Settings<Connection = never> {
  auth: Authenticator<Connection>;
  hosts: Hosts;
  headers: HeaderMap;
  fetch: Fetch | undefined;
  kyHooks: KyHooks;
  timeout: number;
  retry: RetryPolicy | false;
  pacing: PacingPolicy | false;
  allowWrite: NonNullable<ClientOptions["allowWrite"]>;
  cache: CacheStore | false;
  cacheScope: string | undefined;
  validation: ValidationMode;
  unknownParams: "refuse" | "send";
  perPage: number;
  maxResponseBytes: number;
  maxDownloadBytes: number;
  hooks: Hooks;
  logger: Logger;
  tracer: Tracer | undefined;
}
