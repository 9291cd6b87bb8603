// The fake as a `fetch`, which does for a request what a real one would: default headers, redirects, aborts.
import { gather } from "../../support/gather.js";
import { orAbort } from "../../support/wait.js";
import type { Incoming, Server } from "./server.js";

const MOST_REDIRECTS = 20;

export async function fetchFrom(server: Server, input: string | URL | Request, init?: RequestInit): Promise<Response> {
  const request = new Request(input, init);
  // The caller's own signal, since the link from it to the request's is weak and can be collected.
  const signal = init?.signal ?? (input instanceof Request ? input.signal : undefined);
  signal?.throwIfAborted();
  const headers = new Headers(request.headers);
  const bytes = request.body ? await orAbort(gather(request.body), signal) : new Uint8Array();
  if (!headers.has("user-agent")) headers.set("user-agent", "node");
  const isStream = init?.body instanceof ReadableStream || Symbol.asyncIterator in Object(init?.body);
  if (request.body && !isStream) headers.set("content-length", String(bytes.length));

  let incoming: Incoming = { method: request.method, url: new URL(request.url), headers, bytes };
  for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
    const answer = await orAbort(server.handle(incoming), signal);
    if (answer === "timeout") return orAbort(new Promise<never>(() => {}), signal);
    if (answer === "disconnect") throw failure("other side closed", "UND_ERR_SOCKET");
    const location = [301, 302, 303, 307, 308].includes(answer.status) ? answer.headers.get("location") : null;
    if (location === null || request.redirect === "manual") {
      const response = new Response((answer.body as BodyInit | undefined) ?? null, answer);
      return Object.defineProperties(response, {
        url: { value: incoming.url.href },
        redirected: { value: redirects > 0 },
      });
    }
    if (request.redirect === "error") throw failure("unexpected redirect");
    incoming = redirected(incoming, answer.status, new URL(location, incoming.url));
  }
  throw failure("redirect count exceeded");
}

function redirected(previous: Incoming, status: number, url: URL): Incoming {
  const headers = new Headers(previous.headers);
  if (url.origin !== previous.url.origin) headers.delete("authorization");
  const becomesGet = status === 303 || (status < 303 && previous.method === "POST");
  return { ...previous, url, headers, ...(becomesGet && { method: "GET", bytes: new Uint8Array() }) };
}

function failure(reason: string, code?: string): TypeError {
  return new TypeError("fetch failed", { cause: Object.assign(new Error(reason), { code }) });
}
