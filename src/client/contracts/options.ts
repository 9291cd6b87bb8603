import type { GitHubError, Write } from "../../errors/index.js";
import type { ReplySchema } from "../../models/standard-schema.js";
import type { ValidationMode } from "../../models/validation-mode.js";
import type { Auth } from "./auth.js";
import type { CallEvent, Hooks, Logger } from "./hooks.js";
import type { KyOptions } from "./ky-hooks.js";
import type { CacheStore, RateLimitStore } from "./stores.js";
import type { Tracer } from "./tracer.js";

/** A `fetch`. It is always called with a URL string, and must honour `redirect` and `signal`. */
export type Fetch = (url: string, init: RequestInit) => Promise<Response>;

/** Headers by name. An `undefined` value takes away a header that would otherwise be sent. */
export type RequestHeaders = Readonly<Record<string, string | undefined>> | Headers;

/** How failed attempts are repeated. Durations are milliseconds. */
export interface RetryOptions {
  /** Retries after the first attempt. Waiting out a rate limit is not counted. Default: 3. */
  limit?: number | undefined;
  /** The first wait. Each is twice the one before, less up to half for jitter. Default: 500. */
  baseDelay?: number | undefined;
  /** The longest wait, unless `Retry-After` asks for more. Default: 10,000. */
  maxDelay?: number | undefined;
  /** No retry starts once attempts and their waits have taken this long. Default: 120,000. */
  maxElapsed?: number | undefined;
  /**
   * Overrules which errors are retried; `undefined` keeps the default. It is not asked about a POST
   * or PATCH that GitHub may have applied, which is never sent again.
   */
  shouldRetry?:
    | ((
        failure: CallEvent & { error: GitHubError; attempt: number },
      ) => boolean | undefined | Promise<boolean | undefined>)
    | undefined;
}

/** How a client keeps within GitHub's limits. Durations are milliseconds. */
export interface RateLimitOptions {
  /** The longest that one call waits for rate limits, in all. Default: 120,000. */
  maxWait?: number | undefined;
  /**
   * Quota to leave unspent: a number for `core`, or one for each bucket, such as `{ core: 1000, graphql: 500 }`.
   * At that many left, the bucket counts as empty for this client. Default: none.
   */
  reserve?: number | Readonly<Record<string, number | undefined>> | undefined;
  /** Requests in flight at once on one credential. Default: 10. */
  concurrency?: number | undefined;
  /** Writes that may go at once after a time without writes. Default: 20. */
  writeBurst?: number | undefined;
  /** The time between writes once the burst is spent; 0 turns write pacing off. Default: 1,000. */
  writeInterval?: number | undefined;
  /** Reads of one operation in any minute, on a server that sends quota headers. Default: 900. */
  readsPerMinute?: number | undefined;
  /** The wait for a limit that names no end. It doubles each time. Default: 60,000. */
  secondaryWait?: number | undefined;
  /** Where the state is kept. Default: this client's memory. See `hubwright/redis`. */
  store?: RateLimitStore | undefined;
}

/** The options of a `Client` or a `Connection`. Durations are milliseconds. */
export interface ClientOptions {
  /** A token, a function that gives one, or a strategy from `hubwright/auth`. Default: anonymous. */
  auth?: Auth | undefined;
  /** The REST API's root, such as `https://git.example.com/api/v3`. Default: GitHub.com's. */
  baseUrl?: string | undefined;
  /** Where release assets are uploaded. Default: follows from `baseUrl`. */
  uploadUrl?: string | undefined;
  /** The web host, for OAuth and for repository URLs. Default: follows from `baseUrl`. */
  webUrl?: string | undefined;
  /** Default: `2022-11-28`. The models serve `2026-03-10` too. */
  apiVersion?: string | undefined;
  /** Default: `hubwright/` and the package's version. */
  userAgent?: string | undefined;
  /** Sent with every request to GitHub, and never on to another host. */
  headers?: RequestHeaders | undefined;
  /** The place for a proxy or middleware. Default: the global `fetch` at the time of each call. */
  fetch?: Fetch | undefined;
  /** ky's own hooks, which can change a request before it is sent and a reply before it is read. */
  ky?: KyOptions | undefined;
  /** Per attempt, body included; for uploads and downloads, time without progress. Default: 30,000. */
  timeout?: number | undefined;
  /** `false` sends each request once, whatever the answer. Default: 3 retries. */
  retry?: false | RetryOptions | undefined;
  /** `false` turns off pacing and all waiting for rate limits. */
  rateLimit?: false | RateLimitOptions | undefined;
  /**
   * `false`, or a function that is asked once about each write. Unless it gives `true`, the write is not
   * sent, and throws `WriteRefusedError`. Default: `true`.
   */
  allowWrite?: boolean | ((write: Write) => boolean | Promise<boolean>) | undefined;
  /** `false`, or a store such as `fileCache()` or a Keyv. Default: 16 MB of this client's memory. */
  cache?: false | CacheStore | undefined;
  /** Says that the plain tokens used under this name are one caller, so that they share cache entries. Default: none. */
  cacheScope?: string | undefined;
  /** Default: `standard`. */
  validation?: ValidationMode | undefined;
  /** `send` puts a parameter that an operation does not have in its query or body, and logs it once. Default: `refuse`. */
  unknownParams?: "refuse" | "send" | undefined;
  /** The page size to ask for. Default: 100. */
  perPage?: number | undefined;
  /** The largest reply held in memory, after decompression. Default: 128 MB. */
  maxResponseBytes?: number | undefined;
  /** @internal The same for a file, where the Octokit plugin allows more. Default: `maxResponseBytes`. */
  maxDownloadBytes?: number | undefined;
  hooks?: Hooks | undefined;
  /** Default: silent. */
  logger?: Logger | undefined;
  /** An OpenTelemetry tracer, which gets a span for each call and each page. */
  tracer?: Tracer | undefined;
}

/** The options of one call. */
export interface RequestOptions {
  /** Ends the call wherever it is; the call then rejects with the signal's reason. */
  signal?: AbortSignal | undefined;
  headers?: RequestHeaders | undefined;
  timeout?: number | undefined;
  retry?: false | RetryOptions | undefined;
  validation?: ValidationMode | undefined;
  /** Asks for more fields: `full` for `body_html` and `body_text`, `text-match` for `text_matches`. */
  media?: "full" | "text-match" | undefined;
  /** Query fields that are newer than this package. */
  query?: Readonly<Record<string, unknown>> | undefined;
  /** Body fields that are newer than this package. */
  body?: Readonly<Record<string, unknown>> | undefined;
  /** For a list: skips no item when other people change the list during a walk, for about a fifth more requests. */
  stable?: boolean | undefined;
  /** @internal Sends a write ahead of the client's queued writes and reads. */
  urgent?: true | undefined;
}

/** The options of a list of stars that gives each item with its `starred_at`. */
export interface StarMediaOptions extends Omit<RequestOptions, "media"> {
  media: "star";
}

/** The parameters of `client.request` and `client.paginate`. */
export type RouteParams = Readonly<Record<string, unknown>>;

/** The options of `client.request`. */
export interface RawRequestOptions<T = unknown> extends RequestOptions {
  /** Checks the reply, and gives the result its type. */
  schema?: ReplySchema<T> | undefined;
}

/** The options of `client.paginate`. */
export interface RawListOptions<T = unknown> extends RequestOptions {
  /** Checks each item, and gives the items their type. */
  schema?: ReplySchema<T> | undefined;
  /** The field that holds the items, for a reply with more than one array. */
  itemsKey?: string | undefined;
}
