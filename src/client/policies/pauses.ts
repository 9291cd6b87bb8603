// Which calls a rate limit holds back, and for how long.
import { withAdvice } from "../../errors/advice-code.js";
import { describeLimit } from "../../errors/from-reply.js";
import { type HttpError, RateLimitError, SecondaryRateLimitError } from "../../errors/index.js";
import { retryAfter, untilReset } from "../../errors/limit-headers.js";
import type { ApiRequest } from "../contracts/api-request.js";
import type { Quota, Reply } from "../contracts/reply.js";
import { describeRequest, shownUrl } from "../observers/reporter.js";
import { asksForQuota } from "./charge.js";

/** The scope of a secondary limit. */
const EVERY_BUCKET = "*";

/** No bucket's window is longer, so one odd reply cannot stop a client for more than this. */
export const LONGEST_PAUSE = 61 * 60 * 1000;

export interface Pause {
  /** A bucket's name, or {@link EVERY_BUCKET}. */
  scope: string;
  duration: number;
}

/** A limit as one call meets it. */
export interface Limit {
  resource: string;
  secondary: boolean;
  retryAfter: number;
}

export function limitOf(error: RateLimitError): Limit {
  const { resource, retryAfter } = error;
  return { resource, secondary: error instanceof SecondaryRateLimitError, retryAfter };
}

/** The scopes whose pauses hold back a request, {@link EVERY_BUCKET} first. */
export function scopesOf(request: ApiRequest, bucket: string): string[] {
  // Asking for the quota costs none, so an empty bucket does not hold it up.
  return asksForQuota(request) ? [EVERY_BUCKET] : [EVERY_BUCKET, bucket];
}

/** Whether a store's `pausedFor` holds a request back. A `NaN` does not, since no wait would end it. */
export function isPaused(pauses: number[]): boolean {
  return Math.max(...pauses) > 0;
}

/** The pauses that a reply calls for. `assumedWait` is the length of a secondary limit that names none. */
export function pausesAfter(
  reply: Reply,
  quota: Quota | undefined,
  error: HttpError | undefined,
  assumedWait: number,
  now: number,
): Pause[] {
  const pauses: Pause[] = [];
  const refusal = !reply.foreign && error instanceof RateLimitError ? limitOf(error) : undefined;
  if (refusal?.secondary) {
    // The error's own wait may be an empty bucket's, which is no reason to hold back the other buckets.
    pauses.push({ scope: EVERY_BUCKET, duration: retryAfter(reply.headers, now) ?? assumedWait });
  }
  if (refusal && !refusal.secondary) {
    // A costly GraphQL query is refused while the bucket still has points for cheaper ones.
    const hasPoints = quota && quota.remaining > quota.limit / 100 && !reply.headers.has("retry-after");
    pauses.push({
      scope: refusal.resource,
      duration: Math.min(refusal.retryAfter, hasPoints ? assumedWait : Infinity),
    });
  } else if (quota?.remaining === 0) {
    pauses.push({ scope: quota.resource, duration: untilReset(reply.apiHeaders, now) ?? 0 });
  }
  return pauses
    .filter(({ duration }) => duration > 0)
    .map(({ scope, duration }) => ({ scope, duration: Math.min(duration, LONGEST_PAUSE) }));
}

/**
 * The error for a call that a pause keeps from being sent. `serverNow` is the time on GitHub's clock, and
 * `reserve` is given where that is the cause.
 */
export function heldBack(
  request: ApiRequest,
  limit: Limit,
  attempts: number,
  serverNow: number,
  reserve: number | undefined,
): RateLimitError {
  const { resource, secondary, retryAfter } = limit;
  const resetsAt = new Date(serverNow + retryAfter);
  const reason = describeLimit(secondary, resource, resetsAt, retryAfter);
  const advice = "beyond rateLimit.maxWait";
  const cause = reserve === undefined ? "" : ` to leave the ${reserve} of rateLimit.reserve`;
  const message = `${describeRequest(request)} was held back${cause}. ${reason}, which is ${advice}.`;
  const Class = secondary ? SecondaryRateLimitError : RateLimitError;
  const { method } = request;
  const details = { status: 429, method, url: shownUrl(request), attempts, resource, resetsAt, retryAfter };
  return withAdvice(new Class(message, details), "max-wait", advice);
}
