// The only file that knows ky. ky builds each request and runs the user's hooks on it and on its reply.
// Its retries and its timeout are off: the first would send a write again, and the second ends with the headers.
import ky, { type AfterResponseHook, type BeforeRequestHook } from "ky";
import type { HeaderMap } from "../contracts/api-request.js";
import type { KyHooks } from "../contracts/ky-hooks.js";
import type { Outgoing } from "./send.js";
import type { Watchdog } from "./watchdog.js";

/** Passes `outgoing` through ky to `deliver`, and gives the response that the hooks leave. */
export function sendWithKy(
  { method, url, headers, body }: Outgoing,
  deliver: (outgoing: Outgoing) => Promise<Response>,
  hooks: KyHooks,
  watchdog: Watchdog,
  retryCount: number,
): Promise<Response> {
  let isReplaced = false;
  // An error of the user's own is no failure of the connection, so it ends the call as it is.
  const run = async (hook: () => unknown): Promise<unknown> => {
    try {
      return await hook();
    } catch (error) {
      watchdog.abort(error);
      throw error;
    }
  };
  const beforeRequest = hooks.beforeRequest.map(
    (hook): BeforeRequestHook =>
      async (request, options) => {
        const result = await run(() => hook(request, options, { retryCount }));
        if (!(result instanceof Request)) return result as Response | undefined;
        isReplaced ||= result !== request;
        return withoutSpare(result);
      },
  );
  const afterResponse = hooks.afterResponse.map(
    (hook): AfterResponseHook =>
      async (request, options, response) => {
        const result = await run(() => hook(request, options, response, { retryCount }));
        // Anything else, such as `ky.retry()`, has no effect.
        if (!(result instanceof Response)) return undefined;
        // ky cancels the body that it lent to the hook, even where the hook's new response is made of it.
        if (result === response || result.body !== response.body || !result.body) return result;
        return new Response(result.body.pipeThrough(new TransformStream()), result);
      },
  );
  return ky(url, {
    method,
    body: body ?? null,
    retry: 0,
    timeout: false,
    throwHttpErrors: false,
    hooks: {
      beforeRequest: [
        // As an option, the headers would be copied six times.
        (request) => {
          for (const name in headers) request.headers.set(name, headers[name] as string);
        },
        ...beforeRequest,
        (request) => void withoutSpare(request),
      ],
      afterResponse,
    },
    async fetch(input) {
      const request = input as Request;
      return deliver({
        method: request.method,
        url: request.url,
        headers: Object.fromEntries(request.headers) as HeaderMap,
        body: isReplaced || body instanceof ReadableStream ? await bodyOf(request, body) : body,
      });
    },
  });
}

/** ky keeps a clone of each request for its retries, which would hold a whole upload in memory. */
function withoutSpare(request: Request): Request {
  request.clone = () => {
    // Later hooks get real clones.
    Reflect.deleteProperty(request, "clone");
    return request;
  };
  return request;
}

/** A request's body, in the form of the `original` that it may have replaced. */
async function bodyOf(request: Request, original: Outgoing["body"]): Promise<Outgoing["body"]> {
  if (request.body === null || request.method === "GET" || request.method === "HEAD") return undefined;
  if (original instanceof ReadableStream) return request.body;
  const isText = typeof original !== "object" && !request.headers.has("content-encoding");
  return request.clone()[isText ? "text" : "blob"]();
}
