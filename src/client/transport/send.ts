// The only file that knows ky. Its retries and its timeout are off: the first would send a write
// again, and the second ends when the headers arrive, so the policies beside this folder do both.
import ky from "ky";
import type { Fetch } from "../options.js";
import type { HeaderMap } from "../request/headers.js";

export interface Outgoing {
  method: string;
  url: string;
  headers: HeaderMap;
  body: string | ReadableStream<Uint8Array> | undefined;
  redirect: "manual" | "follow";
  signal: AbortSignal;
}

/** Sends one request, and resolves when the reply's headers arrive. */
export function send(
  { method, url, headers, body, redirect, signal }: Outgoing,
  custom: Fetch | undefined,
): Promise<Response> {
  // The body joins after ky, which clones each request and would hold a whole upload in memory.
  const init: RequestInit & { duplex?: "half" } = { method, headers, redirect, signal };
  if (body !== undefined) init.body = body;
  // `fetch` clones a request too, unless it has no redirect to follow and no window to ask.
  if (typeof body === "object") Object.assign(init, { duplex: "half", redirect: "error", window: null });
  // A browser would answer from its own cache for a minute, without asking GitHub.
  if ("XMLHttpRequest" in globalThis) init.cache = "no-store";
  return ky(url, {
    method,
    retry: 0,
    timeout: false,
    throwHttpErrors: false,
    fetch: (request) => (custom ?? globalThis.fetch)((request as Request).url, init),
  });
}
