import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import type { Answer, Ledger } from "./ledger.js";
import { Limits } from "./limits.js";
import { pick, seededRandom } from "./random.js";

/** Out of 200 requests, 40 fail. */
const FAULT_WEIGHTS = {
  none: 160,
  "5xx before acting": 7,
  "5xx after acting": 7,
  "reset before acting": 6,
  "reset after acting": 6,
  "cut body": 6,
  "stalled body": 3,
  "secondary limit": 4,
  "primary limit": 1,
};

type Fault = keyof typeof FAULT_WEIGHTS;

/** A loopback GitHub on a bad day. A request's fault follows from the seed, its call and how often it came. */
export async function startServer(seed: number, ledger: Ledger) {
  const tally = Object.fromEntries([...Object.keys(FAULT_WEIGHTS), "refused", "304"].map((name) => [name, 0]));
  const count = (name: string) => Object.assign(tally, { [name]: (tally[name] ?? 0) + 1 });
  const arrivals = new Map<string, number>();
  const tokens = new Map<string | undefined, Limits>();
  const unfinished = new Set<ServerResponse>();

  function handle({ method = "", url = "", headers }: IncomingMessage, body: string, response: ServerResponse) {
    const limits = tokens.get(headers.authorization) ?? new Limits();
    tokens.set(headers.authorization, limits);
    limits.inFlight++;
    unfinished.add(response);
    response.on("close", () => {
      limits.inFlight--;
      unfinished.delete(response);
    });
    const isWrite = method !== "GET";
    const early = limits.refusal(isWrite);
    if (early) {
      count("refused");
      return send(response, early, limits, "none");
    }

    const call = String(headers["x-soak-call"]);
    const arrival = (arrivals.get(call + url) ?? 0) + 1;
    arrivals.set(call + url, arrival);
    const fault = pick(FAULT_WEIGHTS, seededRandom(seed, call, url, arrival));
    count(fault);
    const serverError = { status: [500, 502, 503, 504][(Number(call) + arrival) % 4] ?? 500, body: "Server Error" };

    if (fault === "reset before acting") return response.socket?.resetAndDestroy();
    if (fault === "5xx before acting") return send(response, serverError, limits, fault);
    if (fault === "secondary limit") limits.block();
    if (fault === "primary limit") limits.drain();
    if (fault.endsWith("limit")) return send(response, limits.refusal(isWrite) ?? serverError, limits, fault);

    const answer = ledger.answer(call, method, new URL(url, `http://${headers.host}`), body);
    const isUnchanged = method === "GET" && answer.headers?.etag === headers["if-none-match"];
    if (isUnchanged) count("304");
    else limits.spend();
    if (fault === "reset after acting") return response.socket?.resetAndDestroy();
    send(response, fault === "5xx after acting" ? serverError : isUnchanged ? { status: 304 } : answer, limits, fault);
  }

  // The server never closes an idle socket itself, which would be a fault outside the seed.
  const server = createServer({ keepAliveTimeout: 0 }, (request, response) => {
    let body = "";
    request.on("data", (chunk) => {
      body += chunk;
    });
    request.on("end", () => handle(request, body, response));
  });
  await once(server.listen({ port: 0, host: "127.0.0.1", backlog: 2048 }), "listening");
  return { server, url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, tally, unfinished };
}

function send(response: ServerResponse, { status, body, headers }: Answer, limits: Limits, fault: Fault): void {
  const text = body === undefined ? "" : JSON.stringify(body);
  const isBroken = fault === "cut body" || fault === "stalled body";
  const cut = () => fault === "cut body" && response.destroy();
  // A reply without a body can only be cut, or stall, before its headers.
  if (isBroken && text === "") return void cut();
  response.writeHead(status, { "content-type": "application/json", ...limits.headers, ...headers });
  if (isBroken) response.write(text.slice(0, text.length / 2), cut);
  else response.end(text);
}
