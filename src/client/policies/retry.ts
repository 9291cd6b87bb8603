import { checkFunction, checkNames, countOption, numberOption } from "../../errors/arguments.js";
import {
  ConnectionError,
  type GitHubError,
  HttpError,
  ResponseTooLargeError,
  ServerError,
} from "../../errors/index.js";
import { retryAfter } from "../../errors/limit-headers.js";
import type { ApiRequest } from "../contracts/api-request.js";
import type { RetryOptions } from "../contracts/options.js";
import type { RetryPolicy } from "../contracts/policies.js";
import { isBadCertificate, neverConnected } from "../transport/failure.js";

export const DEFAULT_RETRY: RetryPolicy = {
  limit: 3,
  baseDelay: 500,
  maxDelay: 10_000,
  maxElapsed: 120_000,
  shouldRetry: undefined,
};

const CHECK_FIRST = "check before you send it again.";

/** `options` laid over what is `inherited`, as a call's are over its client's. */
export function resolveRetry(
  options: false | RetryOptions | undefined,
  inherited: RetryPolicy | false,
): RetryPolicy | false {
  if (options === undefined) return inherited;
  if (options === false) return false;
  checkNames(options, Object.keys(DEFAULT_RETRY), "retry option");
  checkFunction("retry.shouldRetry", options.shouldRetry);
  const base = inherited || DEFAULT_RETRY;
  return {
    limit: countOption("retry.limit", options.limit, base.limit),
    baseDelay: numberOption("retry.baseDelay", options.baseDelay, base.baseDelay),
    maxDelay: numberOption("retry.maxDelay", options.maxDelay, base.maxDelay),
    maxElapsed: numberOption("retry.maxElapsed", options.maxElapsed, base.maxElapsed),
    shouldRetry: options.shouldRetry ?? base.shouldRetry,
  };
}

/** Whether GitHub may have acted on a request that ended in `error`. */
export function mayHaveActed(error: GitHubError): boolean {
  if (error instanceof ConnectionError) return !neverConnected(error);
  return error.outcomeUnknown || isServerFault(error) || error instanceof ResponseTooLargeError;
}

/** Whether sending the request again can do no harm. `shouldRetry` cannot overrule a `false`. */
export function isSafeToResend(request: ApiRequest, error: GitHubError): boolean {
  if (request.retry === false || (typeof request.body === "object" && !request.body.repeatable)) return false;
  return !request.isWrite || request.method === "PUT" || request.method === "DELETE" || !mayHaveActed(error);
}

/** Whether the same request may well succeed a moment later. */
export function isTransient(error: GitHubError): boolean {
  if (error instanceof ConnectionError) return !isBadCertificate(error);
  return isServerFault(error);
}

/** Gateways answer 408 when it is the server behind them that was slow. */
function isServerFault(error: GitHubError): boolean {
  return error instanceof ServerError || (error instanceof HttpError && error.status === 408);
}

/** Marks the error that ends a write which `who` may have applied. */
export function markOutcomeUnknown(error: GitHubError, who = "GitHub"): void {
  // The error of a shared token renewal reaches every call that waited for it.
  if (error.message.endsWith(CHECK_FIRST)) return;
  error.outcomeUnknown = true;
  error.message += ` ${who} may have applied this write: ${CHECK_FIRST}`;
}

/** The wait before retry number `count`, without jitter. */
export function backoff(policy: RetryPolicy, count: number): number {
  return Math.min(policy.baseDelay * 2 ** Math.min(count - 1, 64), policy.maxDelay);
}

interface RetryState {
  /** Failed attempts so far, the last one included. */
  failures: number;
  /** Milliseconds spent on attempts and the waits between them. */
  elapsed: number;
  now: number;
  /** From 0 to 1. */
  random: number;
}

/** The milliseconds to wait before the next attempt, or `undefined` if the policy is spent. */
export function retryDelay(policy: RetryPolicy, error: GitHubError, state: RetryState): number | undefined {
  if (state.failures > policy.limit) return undefined;
  const jittered = backoff(policy, state.failures) * (0.5 + state.random / 2);
  const asked = error instanceof HttpError ? retryAfter(error.headers, state.now) : undefined;
  const delay = Math.round(Math.max(jittered, asked ?? 0));
  return state.elapsed + delay <= policy.maxElapsed ? delay : undefined;
}
