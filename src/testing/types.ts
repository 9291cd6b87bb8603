import type { OperationName } from "./operations.js";

export interface FakeGitHubOptions {
  /** Who makes the requests. A login that ends in `[bot]` is an app. Default: `test-user`. */
  user?: string | undefined;
  /** Logins by token. With this, any other token but `fake.client()`'s own gets 401. */
  tokens?: Readonly<Record<string, string>> | undefined;
}

/** A request that the fake got. */
export interface FakeRequest {
  /** The method that sends such a request, if there is one. */
  operation: OperationName | undefined;
  /** The id that hooks give for it, such as `issues/create` or `graphql`. */
  operationId?: string | undefined;
  method: string;
  /** Below the API's root, as it was sent, without the query. */
  path: string;
  /** Path, query and body fields in one object. */
  params: Record<string, unknown>;
  /** The names in `params` that the operation does not have. As on GitHub, they had no effect. */
  ignored: string[];
  headers: Headers;
  /** Parsed JSON, the bytes of anything else, or `undefined`. */
  body: unknown;
  /** The login that its token belongs to. */
  user: string | undefined;
  /** `undefined` if it has had no reply. */
  status: number | undefined;
  /** Why the fake could not answer as GitHub would, if it could not. */
  unsupported: string | undefined;
}

/**
 * An error status, a connection that is cut, a reply that never comes, GitHub's 403 for going too fast,
 * or one of the refusals that its REST API gives for a moment after a write.
 */
export type Fault = number | "disconnect" | "timeout" | "secondary-rate-limit" | "unresolved-node" | "base-modified";

export interface FaultOptions {
  /** With `after`, the request takes effect and only its reply is lost. Default: `before`. */
  when?: "before" | "after" | undefined;
  /** How many requests fail. It may be `Infinity`. Default: 1. */
  times?: number | undefined;
  /** How many go through first. Default: 0. */
  skip?: number | undefined;
  /** The error body's `message`. */
  message?: string | undefined;
  /** Milliseconds for `Retry-After`, rounded up to seconds. Default: 0 for a rate limit, and otherwise none. */
  retryAfter?: number | undefined;
}

export interface FakeRateLimit {
  /** Default: `core`. */
  resource?: "core" | "search" | "code_search" | "graphql" | undefined;
  /** Default: GitHub's, for a user. */
  limit?: number | undefined;
  /** Default: the limit. */
  remaining?: number | undefined;
  /** Milliseconds until the bucket fills again. Default: an hour, or a minute for searches. */
  resetsIn?: number | undefined;
}

export interface FakeListenOptions {
  /** Default: a free one. */
  port?: number | undefined;
  /** A private key and its certificate for `127.0.0.1`, both in PEM form. With them the fake serves HTTPS. */
  tls?: { key: string | Uint8Array; cert: string | Uint8Array } | undefined;
}

/** The fake on a loopback port. */
export interface FakeServer {
  /** The base URL for any client, such as `http://127.0.0.1:49152`. Uploads go there too. */
  url: string;
  /** Stops listening, and cuts any open connection. */
  close(): Promise<void>;
}
