import { Client, type ClientOptions } from "hubwright";
import { vi } from "vitest";

export const TOKEN = "a-secret-token";
export const repo = "acme/widget";
export const R = "/repos/acme/widget";
/** Where fake timers start, on a whole second. */
export const START = Date.parse("2026-01-01T12:00:00Z");

export interface Sent {
  method: string;
  path: string;
  headers: Headers;
  body: unknown;
  /** Milliseconds since {@link START}. */
  at: number;
}

type Script = (request: Sent, count: number) => Response | Promise<Response>;

/** A client whose every request is answered by `script`, with no socket, so that fake timers drive it. */
export function scripted(script: Script, options: ClientOptions = {}) {
  const sent: Sent[] = [];
  const fetch = async (url: string, { method = "", headers, body }: RequestInit) => {
    const path = url.replace("https://api.github.com", "");
    const request = { method, path, headers: new Headers(headers), body, at: Date.now() - START };
    return script(request, sent.push(request));
  };
  return { github: new Client({ auth: TOKEN, fetch, ...options }), sent, times: () => sent.map(({ at }) => at) };
}

export function json(status: number, body: unknown = {}, headers: Record<string, string> = {}): Response {
  return Response.json(body, { status, headers });
}

export function never(): Promise<never> {
  return new Promise(() => {});
}

/** The headers of a bucket that resets `resetsIn` seconds after `serverNow`. */
export function quota(remaining: number, resetsIn: number, resource = "core", serverNow = Date.now()) {
  return {
    date: new Date(serverNow).toUTCString(),
    "x-ratelimit-limit": "5000",
    "x-ratelimit-remaining": `${remaining}`,
    "x-ratelimit-reset": `${Math.floor(serverNow / 1000) + resetsIn}`,
    "x-ratelimit-resource": resource,
  };
}

export function useFakeClock(): void {
  vi.useFakeTimers({ now: START });
}

/** What `call` rejects with. */
export function failureOf(call: Promise<unknown>): Promise<any> {
  return call.then(
    (result) => Promise.reject(new Error(`Expected a failure, but got ${JSON.stringify(result)}`)),
    (error) => error,
  );
}

/** Lets fake time run until no timer is left, and gives what `work` gave. */
export async function runOut<T>(work: Promise<T>): Promise<T> {
  return (await Promise.all([work, vi.runAllTimersAsync()]))[0];
}
