import type { Fetch } from "../client/contracts/options.js";
import { builtin } from "../support/builtins.js";
import { runtime } from "../support/runtime.js";

/**
 * `fetch`, given each upload as a Node stream, which every `fetch` for Node takes. Many programs give Octokit
 * node-fetch, and that would send a web stream as the text "[object ReadableStream]".
 */
export function withNodeStreams(fetch: Fetch | undefined): Fetch | undefined {
  if (typeof fetch !== "function" || runtime() !== "node") return fetch;
  return (url, init) => {
    const body = init.body instanceof ReadableStream && builtin("node:stream")?.Readable.fromWeb(init.body as never);
    return fetch(url, body ? { ...init, body: body as never } : init);
  };
}
