import { GitHubError, type HttpError } from "../../errors/index.js";
import type { Success } from "../dispatcher.js";
import { readQuota, toStatus } from "../policies/quota.js";
import { ignore } from "../wait.js";
import type { ApiResponse, Call, ResponseInfo } from "./results.js";

/** Starts `work` as a {@link Call}. Whatever it throws is a rejection, with the caller in its stack. */
export function startCall<T>(work: () => Promise<ApiResponse<T>>): Call<T> {
  const origin = new Error();
  const response = work().catch((error: unknown) => {
    throw showCaller(error, origin);
  });
  const data = response.then((result) => result.data);
  return Object.assign(data, {
    withResponse: () => {
      data.catch(ignore);
      return response;
    },
  });
}

/** Gives an error the stack of `origin`, since its own, made after a timer or a socket woke, ends there. */
export function showCaller(error: unknown, origin: Error): unknown {
  if (error instanceof GitHubError && origin.stack) {
    const frames = origin.stack.replace(/^Error:? *\n/, "");
    Reflect.set(error, "stack", `${error.name}: ${error.message}\n${frames}`);
  }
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
export function responseInfoOf({ status, headers, url }: HttpError): ResponseInfo {
  return responseInfo({ status, headers, url, apiHeaders: headers, quota: readQuota(headers, "core", Date.now()) });
}
