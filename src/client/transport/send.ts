import { utf8 } from "../../support/bytes.js";
import { gather } from "../../support/gather.js";
import { runtime } from "../../support/runtime.js";
import { tagOf } from "../../support/values.js";
import type { HeaderMap } from "../contracts/api-request.js";
import type { Fetch } from "../contracts/options.js";

/** A request as it goes on the wire. */
export interface Outgoing {
  method: string;
  url: string;
  headers: HeaderMap;
  body: string | Blob | ReadableStream<Uint8Array> | undefined;
}

/** Sends one request, and resolves when the reply's headers arrive. */
export async function send(
  { method, url, headers, body }: Outgoing,
  redirect: "manual" | "follow",
  signal: AbortSignal,
  fetch: Fetch = globalThis.fetch,
): Promise<Response> {
  const init: RequestInit = { method, headers, redirect, signal };
  if (body !== undefined) init.body = body;
  // Node's `fetch` clones a request, which holds the whole stream in memory, unless `redirect` and `window` are set so.
  if (body instanceof ReadableStream && runtime() === "node") {
    Object.assign(init, { duplex: "half", redirect: "error", window: null });
  }
  // A browser would answer from its own cache for a minute, without asking GitHub. Its pages and
  // every kind of worker have IndexedDB; workerd, which can refuse this option, has not.
  if ("indexedDB" in globalThis) init.cache = "no-store";
  const response = await fetch(url, init);
  const lacksStream = response?.body === undefined || (response.body === null && tagOf(response) !== "Response");
  if (lacksStream && typeof response?.text === "function" && !response.bodyUsed) return withStream(response);
  // A mock that has only `json()`, or a body that middleware has read, would pass for an empty reply.
  if (response?.body === undefined || response.bodyUsed) throw new Error("fetch must give a Response that is unread");
  return response;
}

/** A real `Response` for one from a polyfill or a mock, which gives its body only whole. */
async function withStream(response: Response): Promise<Response> {
  const { status, statusText, headers = [], url } = response;
  const bytes = (await response.arrayBuffer?.()) ?? utf8(await response.text());
  const real = new Response(bytes.byteLength > 0 ? bytes : null, { status, statusText, headers });
  return Object.defineProperty(real, "url", { value: url });
}

/** GitHub refuses an upload without a length, and each runtime has its own way to send one. */
export async function withLength(body: ReadableStream<Uint8Array>, size: number): Promise<Outgoing["body"]> {
  const { FixedLengthStream } = globalThis as { FixedLengthStream?: new (size: number) => TransformStream };
  if (FixedLengthStream) return body.pipeThrough(new FixedLengthStream(size));
  // Browsers and Deno send no length with a stream.
  return runtime() === "node" || runtime() === "bun" ? body : new Blob([await gather(body)]);
}
