// undici's dispatcher interface, on node:http. Node does not export its own agent's class, the global
// dispatcher may be anything, and an agent from another version of undici need not fit Node's `fetch`.
import type { Agent, IncomingHttpHeaders, IncomingMessage, OutgoingHttpHeaders } from "node:http";
import type { Socket } from "node:net";
import { builtin } from "../../support/builtins.js";
import { tunnel } from "./proxy-tunnel.js";

interface Options {
  method: string;
  path: string;
  headers: OutgoingHttpHeaders;
  body: AsyncIterable<Uint8Array> | null;
}

interface Controller {
  rawHeaders?: Buffer[];
  abort(reason: Error): void;
  pause(): void;
  resume(): void;
}

/** What `fetch` is told through, from Node 26 on. */
interface Handler {
  onRequestStart(controller: Controller): void;
  onResponseStart(controller: Controller, status: number, headers: IncomingHttpHeaders, statusText: string): void;
  onResponseData(controller: Controller, chunk: Buffer): void;
  onResponseEnd(controller: Controller): void;
  onResponseError(controller: Controller, error: Error): void;
}

/** The same, before Node 26. */
interface LegacyHandler {
  onConnect(abort: Controller["abort"]): void;
  onHeaders(status: number, rawHeaders: Buffer[] | undefined, resume: () => void, statusText: string): void;
  onData(chunk: Buffer): boolean | undefined;
  onComplete(trailers: Buffer[]): void;
  onError(error: Error): void;
}

/** As in undici. It is shorter than most servers wait, so a request seldom meets a socket that is closing. */
const IDLE_TIMEOUT = 4000;

/** Sends the requests for one origin through tunnels, which it keeps open for the next. */
export class TunnelDispatcher {
  readonly #http = builtin("node:http") as typeof import("node:http");
  readonly #agent: Agent;
  readonly #host: string;

  constructor(proxy: URL, origin: URL) {
    this.#host = origin.host;
    this.#agent = Object.assign(new this.#http.Agent({ keepAlive: true, timeout: IDLE_TIMEOUT }), {
      createConnection(_: unknown, done: (error: Error | null, socket?: Socket) => void): void {
        tunnel(proxy, origin).then((socket) => done(null, socket), done);
      },
    });
  }

  dispatch({ method, path, headers, body }: Options, given: Handler | LegacyHandler): boolean {
    const handler = "onRequestStart" in given ? given : modernize(given);
    const request = this.#http.request({ agent: this.#agent, method, path, headers: { ...headers, host: this.#host } });
    let response: IncomingMessage | undefined;
    const controller: Controller = {
      abort: (reason) => request.destroy(reason),
      pause: () => response?.pause(),
      resume: () => response?.resume(),
    };
    const fail = (error: Error): void => {
      // A server may answer an upload early and hang up. Its answer stands.
      if (!response?.complete) handler.onResponseError(controller, error);
    };
    request.on("error", fail).on("response", (incoming) => {
      response = incoming;
      controller.rawHeaders = incoming.rawHeaders.map((text) => Buffer.from(text, "latin1"));
      handler.onResponseStart(controller, incoming.statusCode ?? 0, incoming.headers, incoming.statusMessage ?? "");
      incoming.on("data", (chunk) => handler.onResponseData(controller, chunk));
      incoming.on("end", () => handler.onResponseEnd(controller)).on("error", fail);
    });
    handler.onRequestStart(controller);
    if (body) builtin("node:stream")?.pipeline(body, request, (error) => error && fail(error));
    else request.end();
    return true;
  }
}

function modernize(handler: LegacyHandler): Handler {
  return {
    onRequestStart: ({ abort }) => handler.onConnect(abort),
    onResponseStart: ({ rawHeaders, resume }, status, _, text) => handler.onHeaders(status, rawHeaders, resume, text),
    onResponseData: ({ pause }, chunk) => handler.onData(chunk) === false && pause(),
    onResponseEnd: () => handler.onComplete([]),
    onResponseError: (_, error) => handler.onError(error),
  };
}
