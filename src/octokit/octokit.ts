// What the plugin uses of Octokit, by shape, so that the package does not depend on it.
import type { Fetch } from "../client/contracts/options.js";

/** Octokit's `request` option. */
export interface RequestSettings {
  fetch?: Fetch | undefined;
  parseSuccessResponseBody?: boolean;
  /** How often Octokit's retry plugin repeats this call. */
  retries?: number;
}

/** One call, as Octokit hands it to its hooks. */
export interface Endpoint {
  method: string;
  url: string;
  baseUrl: string;
  headers: Record<string, string | undefined>;
  request?: RequestSettings;
}

export interface OctokitRequest {
  (route: Endpoint | string, parameters?: object): Promise<unknown>;
  endpoint: { DEFAULTS: Endpoint; merge(route: Endpoint | string, parameters?: object): Endpoint };
}

export interface Octokit {
  request: OctokitRequest;
  hook: {
    wrap(name: "request", hook: (next: (endpoint: Endpoint) => Promise<unknown>, endpoint: Endpoint) => unknown): void;
  };
  auth: {
    (options?: { type: string }): Promise<unknown>;
    /** Without credentials, there is none. */
    hook?: (request: OctokitRequest, endpoint: Endpoint) => Promise<unknown>;
  };
  log: { warn(message: string): unknown };
}
