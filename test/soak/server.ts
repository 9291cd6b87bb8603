import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { pick, roll } from "./dice.js";
import type { Answer, Ledger } from "./ledger.js";
import { Limits } from "./limits.js";

/** Out of 200 requests, 40 fail. */
const FATES = {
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

type Fate = keyof typeof FATES;

/** A loopback GitHub on a bad day. A request's fate follows from the seed, its call and how often it came. */
export async function startServer(seed: number, ledger: Ledger) {
  const tally = Object.fromEntries([...Object.keys(FATES), "refused", "304"].map((name) => [name, 0]));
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
    const fate = pick(FATES, roll(seed, call, url, arrival));
    count(fate);
    const serverError = { status: [500, 502, 503, 504][(Number(call) + arrival) % 4] ?? 500, body: "Server Error" };

    if (fate === "reset before acting") return response.socket?.resetAndDestroy();
    if (fate === "5xx before acting") return send(response, serverError, limits, fate);
    if (fate === "secondary limit") limits.block();
    if (fate === "primary limit") limits.drain();
    if (fate.endsWith("limit")) return send(response, limits.refusal(isWrite) ?? serverError, limits, fate);

    const answer = ledger.answer(call, method, new URL(url, `http://${headers.host}`), body);
    const isUnchanged = method === "GET" && answer.headers?.etag === headers["if-none-match"];
    if (isUnchanged) count("304");
    else limits.spend();
    if (fate === "reset after acting") return response.socket?.resetAndDestroy();
    send(response, fate === "5xx after acting" ? serverError : isUnchanged ? { status: 304 } : answer, limits, fate);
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

function send(response: ServerResponse, { status, body, headers }: Answer, limits: Limits, fate: Fate): void {
  const text = body === undefined ? "" : JSON.stringify(body);
  const isBroken = fate === "cut body" || fate === "stalled body";
  const cut = () => fate === "cut body" && response.destroy();
  // A reply without a body can only be cut, or stall, before its headers.
  if (isBroken && text === "") return void cut();
  response.writeHead(status, { "content-type": "application/json", ...limits.headers, ...headers });
  if (isBroken) response.write(text.slice(0, text.length / 2), cut);
  else response.end(text);
}
