// The only file that knows ky. Its retries and its timeout are off: the first would send a write
// again, and the second ends when the headers arrive, so the policies beside this folder do both.
import ky from "ky";
import type { HeaderMap } from "../contracts/api-request.js";
import type { Fetch } from "../contracts/options.js";

interface Outgoing {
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
  const init: RequestInit = { method, headers, redirect, signal };
  if (typeof body === "string") init.body = body;
  // A browser would answer from its own cache for a minute, without asking GitHub. Its pages and
  // every kind of worker have IndexedDB; workerd, which can refuse this option, has not.
  if ("indexedDB" in globalThis) init.cache = "no-store";
  return ky(url, {
    method,
    retry: 0,
    timeout: false,
    throwHttpErrors: false,
    async fetch(request) {
      if (typeof body === "object") Object.assign(init, await uploadInit(body, Number(headers["content-length"])));
      const response = await (custom ?? globalThis.fetch)((request as Request).url, init);
      // A mock that has only `json()`, or a body that middleware has read, would pass for an empty reply.
      if (response?.body === undefined || response.bodyUsed)
        throw new Error("fetch must give a Response that is unread");
      return response;
    },
  });
}

/** GitHub refuses an upload without a length, and each runtime has its own way to send one. */
async function uploadInit(body: ReadableStream<Uint8Array>, size: number): Promise<RequestInit & { duplex?: "half" }> {
  const { FixedLengthStream } = globalThis as { FixedLengthStream?: new (size: number) => TransformStream };
  // workerd, whether or not it poses as Node.
  if (FixedLengthStream) return { body: body.pipeThrough(new FixedLengthStream(size)) };
  if ("Bun" in globalThis) return { body };
  // Browsers and Deno send no length with a stream.
  if ("Deno" in globalThis || !globalThis.process?.versions?.node) return { body: await new Response(body).blob() };
  // Node's `fetch` clones a request too, unless it has no redirect to follow and no window to ask.
  return { body, duplex: "half", redirect: "error", window: null };
}
