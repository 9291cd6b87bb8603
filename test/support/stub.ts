import { Client, type ClientOptions } from "hubwright";

export const R = "/repos/acme/widget";
export const repo = "acme/widget";

export interface Sent {
  method: string;
  url: URL;
  /** Path and query, as they go on the wire. */
  path: string;
  headers: Record<string, string>;
  body: string;
  signal: AbortSignal;
}

export type Answer = (request: Sent, count: number) => Response | Promise<Response>;

/** A client whose `fetch` records each request and gives `answer`. It checks no reply unless told to. */
export function stub(answer: Answer = () => json({}), options: ClientOptions = {}) {
  const sent: Sent[] = [];
  const fetch = async (address: string, init: RequestInit) => {
    const url = new URL(address);
    const request = {
      method: init.method ?? "GET",
      url,
      path: url.pathname + url.search,
      headers: Object.fromEntries(new Headers(init.headers)),
      body: await new Response(init.body).text(),
      signal: init.signal as AbortSignal,
    };
    return answer(request, sent.push(request));
  };
  const github = new Client({ fetch, validation: "off", rateLimit: false, ...options });
  return { github, fetch, sent, paths: () => sent.map(({ path }) => path) };
}

export function json(body: unknown, headers: Record<string, string> = {}, status = 200): Response {
  return Response.json(body, { status, headers });
}

export function empty(status = 204, headers: Record<string, string> = {}): Response {
  return new Response(null, { status, headers });
}

/** What a promise rejects with. */
export function failure(promise: Promise<unknown>): Promise<any> {
  return promise.then(
    () => Promise.reject(new Error("It was expected to fail")),
    (error) => error,
  );
}

/** What a function throws. */
export function thrown(work: () => unknown): any {
  try {
    work();
  } catch (error) {
    return error;
  }
  throw new Error("It was expected to throw");
}
