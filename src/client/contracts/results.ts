/** One bucket's quota, as a reply's headers gave it. */
export interface RateLimitStatus {
  /** The bucket, such as `core` or `search`. */
  resource: string;
  limit: number;
  remaining: number;
  used: number;
  /** When the bucket fills again, on GitHub's clock. */
  resetsAt: Date;
  /** Milliseconds until then, however wrong the local clock is. */
  resetsIn: number;
  /** Whose quota it is, on a client that signs in with `appAuth`. */
  installationId?: number | undefined;
}

/** What one operation has cost in one bucket. */
export interface OperationUsage {
  /** GitHub's operation id, such as `repos/get`, or the route given to `client.request`. */
  operation: string;
  resource: string;
  installationId: number | undefined;
  /** Every attempt, whether or not it was answered. */
  requests: number;
  /** Those that GitHub answered with 304. */
  cached: number;
  /** The quota that its replies cost: requests, or points in the `graphql` bucket. */
  spent: number;
}

/** One bucket's quota, and who has spent it while this client watched. */
export interface QuotaUsage extends RateLimitStatus {
  spent: number;
  /** How much more than `spent` the bucket fell. */
  spentByOthers: number;
}

/** Where a client's quota has gone. In both lists the greatest spender is first. */
export interface RateLimitUsage {
  operations: OperationUsage[];
  quotas: QuotaUsage[];
}

/** What came with a result. */
export interface ResponseInfo {
  /** 200 for a read that the cache answered after GitHub's 304. */
  status: number;
  headers: Headers;
  /** Where the reply came from, after redirects and without any signature. */
  url: string;
  requestId: string | undefined;
  rateLimit: RateLimitStatus | undefined;
}

export interface ApiResponse<T> extends ResponseInfo {
  data: T;
}

/** The promise of a result. */
export interface Call<T> extends Promise<T> {
  /** The result with its status and headers. No second request is sent. */
  withResponse(): Promise<ApiResponse<T>>;
}

/** A file on its way. Read it once, in any one of these ways, or cancel its `stream`. */
export interface Download {
  /** Fails, and never just ends, if the file is cut short. */
  readonly stream: ReadableStream<Uint8Array>;
  /** In bytes, where the server says. */
  readonly size: number | undefined;
  /** The whole file, up to `maxResponseBytes`. */
  bytes(): Promise<Uint8Array>;
  /** The whole file, decoded by its byte-order mark or charset, or else as UTF-8. Bad bytes become U+FFFD. */
  text(): Promise<string>;
  /** Streams it to `path`, which ends up as the whole file or as it was. */
  saveTo(path: string): Promise<void>;
}
