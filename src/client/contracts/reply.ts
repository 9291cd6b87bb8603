import type { Download } from "./results.js";

/** A whole reply, or for a download its start. */
export interface Reply {
  status: number;
  statusText: string;
  headers: Headers;
  /** Where it came from, safe to show. */
  url: string;
  /** Where it came from, with any signature. */
  rawUrl: string;
  /** The headers of the last reply from GitHub itself, which a redirect to storage leaves behind. */
  apiHeaders: Headers;
  /** Whether it came from a host other than GitHub's. */
  foreign: boolean;
  /** Empty for a success that was read as bytes or as a stream. */
  text: string;
  /** The bytes that `text` was decoded from, where encoding it as UTF-8 may not give them back. */
  rawText?: Uint8Array;
  bytes?: Uint8Array<ArrayBuffer>;
  download?: Download;
}

/** A reply that has been through the cache. */
export interface CachedReply extends Reply {
  /** Set when the body is the cache's, after a 304 that did not repeat the paging links. */
  linksMayBeStale?: boolean;
  /** Takes the reply out of the cache, for when its body proves unusable. */
  uncache?: () => Promise<void>;
}

/** A successful reply. */
export interface Success extends CachedReply {
  quota: Quota | undefined;
  /** For a reader that finds errors in the body, which may repeat what was sent. */
  secrets: () => string[];
}

/** What one reply's headers say of its bucket. */
export interface Quota {
  resource: string;
  installationId: number | undefined;
  limit: number;
  remaining: number;
  used: number;
  /** When it was so, on the server's clock. */
  seenAt: number;
  /** The reset, on the server's clock and on ours. */
  resetsAt: number;
  localReset: number;
}
