import type { ValidationMode } from "../../models/validation-mode.js";
import type { Operation } from "./operation.js";
import type { Fetch } from "./options.js";
import type { RetryPolicy } from "./policies.js";

/** A call with its arguments checked: all that is needed to send it, but the credential. */
export interface ApiRequest {
  operation: Operation;
  method: string;
  url: string;
  /** The URL with the caller's own time filters, where `url` has others. Stored cursors name their list by it. */
  givenUrl?: string | undefined;
  /** For a page: the URL that its list was asked for by. A link may give an id in place of the owner. */
  listUrl?: string;
  headers: HeaderMap;
  body: string | Upload | undefined;
  /** Values of parameters that must never be shown. */
  secrets: string[];
  /** Whether it may change something on GitHub. */
  isWrite: boolean;
  /** How a successful reply's body is read. `auto` reads JSON as text, and all else as bytes. */
  read: "text" | "bytes" | "stream" | "auto";
  /** Set for a URL on a host other than GitHub's, which gets no credential and has none of GitHub's limits. */
  foreign?: boolean;
  /** Set to send no credential but the one in the headers. */
  unsigned?: true;
  /** Set to take a redirect for the reply, or for a failure, and not to follow it. */
  redirect?: RequestRedirect | undefined;
  /** Takes the place of the client's. */
  fetch?: Fetch | undefined;
  /** Set to ask GitHub afresh, even if the cache holds an entry. */
  unconditional?: true;
  /** Set for a write that goes ahead of the client's queues. */
  urgent?: true | undefined;
  signal: AbortSignal | undefined;
  timeout: number;
  retry: RetryPolicy | false;
  validation: ValidationMode;
}

/** Checked headers, by lower-case name. */
export type HeaderMap = Record<string, string>;

/** A body that is streamed, with an exact length. */
export interface Upload {
  size: number;
  contentType: string;
  /** Gives the bytes from their start. It is called for each attempt. */
  open(): ReadableStream<Uint8Array> | Promise<ReadableStream<Uint8Array>>;
  /** False when the source can be read only once, so the request is never sent again. */
  repeatable: boolean;
}
