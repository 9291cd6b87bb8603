import { GitHubError, type HttpError } from "../../errors/index.js";
import type { Success } from "../contracts/reply.js";
import type { ApiResponse, Call, ResponseInfo } from "../contracts/results.js";
import { quotaOfError, toStatus } from "../policies/quota.js";

/** Where a call was made. */
export interface Origin {
  stack?: string | undefined;
}

/** Any function. Its frame, and those above it, are left out of a stack. */
type Entry = (...args: never[]) => unknown;

/** Starts `work` as a {@link Call}. Whatever it throws is a rejection, with the caller of `entry` in its stack. */
export function startCall<T>(work: () => Promise<ApiResponse<T>>, entry: Entry = startCall): Call<T> {
  const origin = originOf(entry);
  const response = work();
  const call = response.then(
    (result) => result.data,
    (error: unknown) => {
      throw showCaller(error, origin);
    },
  ) as Call<T>;
  // A failure passes from `call` to this promise, so it is unhandled only if the caller ignores both.
  call.withResponse = () => call.then(() => response);
  return call;
}

export function originOf(entry: Entry): Origin {
  const { captureStackTrace } = Error as { captureStackTrace?: (target: object, entry: Entry) => void };
  if (captureStackTrace === undefined) return new Error();
  const origin = {};
  captureStackTrace(origin, entry);
  return origin;
}

/** Gives an error the stack of `origin`, since its own, made after a timer or a socket woke, ends there. */
export function showCaller(error: unknown, origin: Origin): unknown {
  const frames = error instanceof GitHubError && origin.stack?.replace(/^Error\b.*\n?/, "");
  if (frames) Reflect.set(error, "stack", `${error.name}: ${error.message}\n${frames}`);
  return error;
}

export function responseInfo({
  status,
  headers,
  apiHeaders,
  url,
  quota,
}: Pick<Success, "status" | "headers" | "apiHeaders" | "url" | "quota">): ResponseInfo {
  const requestId = apiHeaders.get("x-github-request-id") ?? undefined;
  return { status, headers, url, requestId, rateLimit: quota && toStatus(quota, Date.now()) };
}

/** For the errors that are answers: a check's 404, and an empty repository's 409. */
export function responseInfoOf(error: HttpError): ResponseInfo {
  const { status, headers, url } = error;
  return responseInfo({ status, headers, url, apiHeaders: headers, quota: quotaOfError.get(error) });
}
