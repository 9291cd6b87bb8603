import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { type Entry, operationOf } from "./accounts.js";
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
  const entries: Entry[] = [];

  function handle({ method = "", url = "", headers }: IncomingMessage, body: string, response: ServerResponse) {
    const limits = tokens.get(headers.authorization) ?? new Limits();
    tokens.set(headers.authorization, limits);
    limits.inFlight++;
    unfinished.add(response);
    response.on("close", () => {
      limits.inFlight--;
      unfinished.delete(response);
    });
    const address = new URL(url, `http://${headers.host}`);
    const operation = operationOf(method, address.pathname);
    const token = String(headers.authorization).replace("Bearer ", "");
    const entry = { token, operation, charged: 0, isShown: true, isUnchanged: false };
    response.setHeader("x-github-request-id", entries.push(entry) - 1);
    if (operation === "rate-limit/get") {
      return send(response, { status: 200, body: { resources: { graphql: limits.graphql } } }, {}, "none");
    }
    const isQuery = operation === "graphql";
    const isWrite = method !== "GET" && !isQuery;
    const reply = (answer: Answer, fault: Fault) =>
      send(response, answer, entry.isShown ? limits.headers(isQuery) : {}, fault);
    const early = limits.refusal(isWrite, isQuery);
    if (early) {
      count("refused");
      return reply(early, "none");
    }

    const call = String(headers["x-soak-call"]);
    const arrival = (arrivals.get(call + url) ?? 0) + 1;
    arrivals.set(call + url, arrival);
    const fault = pick(FAULT_WEIGHTS, seededRandom(seed, call, url, arrival));
    count(fault);
    const serverError = { status: [500, 502, 503, 504][(Number(call) + arrival) % 4] ?? 500, body: "Server Error" };

    if (fault === "reset before acting") return response.socket?.resetAndDestroy();
    if (fault === "secondary limit") limits.block();
    if (fault === "primary limit") limits.drain();
    const refusal = fault.endsWith("limit") ? limits.refusal(isWrite, isQuery) : undefined;
    if (refusal) return reply(refusal, fault);
    // An error of the gateway has no quota headers. It also answers for a query that takes too long.
    const isStopped = fault === "5xx before acting" || fault.endsWith("limit");
    entry.isShown = !isStopped && !(isQuery && fault === "5xx after acting");
    if (isStopped) return reply(serverError, fault);

    const answer = isQuery ? { status: 200, body: { data: { call } } } : ledger.answer(call, method, address, body);
    entry.isUnchanged =
      method === "GET" && fault !== "5xx after acting" && answer.headers?.etag === headers["if-none-match"];
    if (entry.isUnchanged) count("304");
    else entry.charged = isQuery ? pointsFor(JSON.parse(body).variables.repos) : 1;
    limits.spend(entry.charged, isQuery);
    if (fault === "reset after acting") return response.socket?.resetAndDestroy();
    reply(fault === "5xx after acting" ? serverError : entry.isUnchanged ? { status: 304 } : answer, fault);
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
  return { server, url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, tally, unfinished, entries };
}

/** The soak's query reads one list of repositories, the issues of each, and the labels of 50 issues in each. */
function pointsFor(repos: number): number {
  return Math.max(1, Math.round((1 + repos + repos * 50) / 100));
}

function send(response: ServerResponse, { status, body, headers }: Answer, quota: object, fault: Fault): void {
  const text = body === undefined ? "" : JSON.stringify(body);
  const isBroken = fault === "cut body" || fault === "stalled body";
  const cut = () => fault === "cut body" && response.destroy();
  // A reply without a body can only be cut, or stall, before its headers.
  if (isBroken && text === "") return void cut();
  response.writeHead(status, { "content-type": "application/json", ...quota, ...headers });
  if (isBroken) response.write(text.slice(0, text.length / 2), cut);
  else response.end(text);
}
