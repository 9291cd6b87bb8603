import type { GitHubError, ValidationIssue } from "../../errors/index.js";

/** The request that an event is about. No event holds a credential or a signed query string. */
export interface CallEvent {
  /** GitHub's operation id, such as `repos/get`, or the route given to `client.request`. */
  operation: string;
  method: string;
  url: string;
}

export interface RequestEvent extends CallEvent {
  headers: Headers;
  /** 1 for the first. */
  attempt: number;
}

export interface ResponseEvent extends RequestEvent {
  /** As it came, so a read that the cache answered shows as 304. */
  status: number;
  /** Milliseconds since the request was sent. */
  duration: number;
}

export interface RetryEvent extends CallEvent {
  error: GitHubError;
  /** The attempt that failed. */
  attempt: number;
  /** Milliseconds until the next one. */
  delay: number;
}

export interface RateLimitEvent extends CallEvent {
  resource: string;
  secondary: boolean;
  /** Milliseconds until the limit ends. */
  retryAfter: number;
  /** False when the call throws instead of waiting. */
  willWait: boolean;
}

export interface DriftEvent extends CallEvent, ValidationIssue {}

export interface DeprecationEvent extends CallEvent {
  /** The `Deprecation` header. */
  deprecation: string | undefined;
  /** The `Sunset` header: when it stops working. */
  sunset: string | undefined;
}

/** Observers. They are not awaited, and one that throws is logged and changes no call. */
export interface Hooks {
  /** Before each attempt. */
  onRequest?: ((event: RequestEvent) => unknown) | undefined;
  /** After each attempt that got a reply. */
  onResponse?: ((event: ResponseEvent) => unknown) | undefined;
  /** Before the wait that follows a failed attempt. */
  onRetry?: ((event: RetryEvent) => unknown) | undefined;
  /** When a rate limit holds up a call or ends it. */
  onRateLimit?: ((event: RateLimitEvent) => unknown) | undefined;
  /** For each difference from its model that a reply was returned with. */
  onDrift?: ((event: DriftEvent) => unknown) | undefined;
  /** Once for each operation whose reply announces its end. */
  onDeprecation?: ((event: DeprecationEvent) => unknown) | undefined;
}

/** `console`, a pino logger, or the like. Leave out a method to silence that level. */
export interface Logger {
  debug?: ((message: string) => unknown) | undefined;
  info?: ((message: string) => unknown) | undefined;
  warn?: ((message: string) => unknown) | undefined;
}
