// One request's way through the fake: credentials, quota, faults, and then a stub or a route.

import { idOf } from "../models/place.js";
import { stamp, World } from "../state/world.js";
import type { FakeRequest } from "../types.js";
import { type Address, addressOf } from "./address.js";
import type { Areas, PathHandler } from "./area.js";
import { Context, type Credential } from "./context.js";
import { asOf2026, conditional, type Encoded, encode, VERSIONS } from "./encode.js";
import { Faults } from "./faults.js";
import { flatten, readBody } from "./params.js";
import { ignoredFields, perform } from "./perform.js";
import { Quota, resourceOf } from "./quota.js";
import { ok, Refusal, type Reply, Unsupported } from "./reply.js";
import { findOperation, type Match, mediaOf, operationIdOf, type Selector } from "./router.js";
import { fromStorage, isStorage } from "./storage.js";
import { replyFor } from "./stubs.js";

export interface Incoming {
  method: string;
  url: URL;
  headers: Headers;
  bytes: Uint8Array;
}

export type Answer = Encoded | "disconnect" | "timeout";

interface Stub {
  selector: Selector;
  /** Whether it gives a method's result, and not a route's JSON. */
  isMethod: boolean;
  answer(request: FakeRequest): unknown;
}

interface Exchange {
  request: FakeRequest;
  address: Address;
  /** Such as `GET /repos/acme/widget`. */
  line: string;
  match: Match | undefined;
  stub: Stub | undefined;
  /** An area's handler, for a request that is no operation. */
  handler: PathHandler | undefined;
  credential: Credential | undefined;
}

export class Server {
  readonly registry: Areas;
  readonly world = new World();
  readonly quota = new Quota();
  readonly faults = new Faults();
  /** Newest first. */
  readonly stubs: Stub[] = [];
  readonly requests: FakeRequest[] = [];
  readonly #loginOf: (token: string) => string | undefined;

  constructor(registry: Areas, loginOf: (token: string) => string | undefined) {
    this.registry = registry;
    this.#loginOf = loginOf;
  }

  async handle(incoming: Incoming): Promise<Answer> {
    const exchange = this.#receive(incoming);
    const { request, address } = exchange;
    const serial = this.requests.push(request);
    const answer = await this.#answer(exchange);
    if (typeof answer === "string") return answer;
    const common = !isStorage(address.path) && {
      date: new Date().toUTCString(),
      "x-github-request-id": `FAKE:${serial}`,
      "x-github-api-version-selected": versionOf(request),
      ...this.quota.headers(resourceOf(address.path), exchange.credential),
    };
    for (const [name, value] of Object.entries(common)) if (!answer.headers.has(name)) answer.headers.set(name, value);
    if (answer.body) answer.headers.set("content-length", String(answer.body.length));
    request.status = answer.status;
    return request.method === "HEAD" ? { ...answer, body: undefined } : answer;
  }

  #receive({ method, url, headers, bytes }: Incoming): Exchange {
    const address = addressOf(url, this.world);
    const line = `${method === "HEAD" ? "GET" : method} ${address.routePath}`;
    const match = address.isWeb ? undefined : findOperation(line, headers.get("accept") ?? "");
    const stub = this.stubs.find(({ selector }) => selector(line, match));
    const body = readBody(bytes, match?.entry);
    const path = match ? undefined : this.registry.paths.find(({ test }) => test(line));
    const pathParams = stub?.selector(line, match) ?? match?.pathParams ?? path?.test(line) ?? {};
    const params = flatten(pathParams, url, body, match?.entry);
    const request: FakeRequest = {
      operation: match?.name as FakeRequest["operation"],
      operationId: operationIdOf(line, match),
      method,
      path: address.path,
      params,
      ignored: match ? ignoredFields(match, this.registry, params) : [],
      headers,
      body,
      user: undefined,
      status: undefined,
      unsupported: undefined,
    };
    return { request, address, line, match, stub, handler: path?.handler, credential: undefined };
  }

  async #identify({ headers }: FakeRequest): Promise<Credential | undefined> {
    const token = headers.get("authorization")?.replace(/^\w+ +/, "");
    if (token === undefined) return undefined;
    for (const identify of this.registry.identifiers) {
      const credential = await identify(token, this.world);
      if (credential) return credential;
    }
    const login = this.#loginOf(token);
    if (!login) throw new Refusal(401, "Bad credentials");
    return { kind: "user", login: this.world.account(login, stamp()).login };
  }

  async #answer(exchange: Exchange): Promise<Answer> {
    const { request, address, line, match } = exchange;
    try {
      if (!isStorage(address.path)) exchange.credential = await this.#identify(request);
      request.user = exchange.credential?.login;
      checkHeaders(request);
    } catch (error) {
      if (error instanceof Refusal) return encode(error.reply);
      throw error;
    }
    const isFree = address.path === "/rate_limit" || isStorage(address.path);
    const bucket = isFree ? undefined : this.quota.spend(resourceOf(address.path), exchange.credential);
    if (!isFree && !bucket) {
      const message = `API rate limit exceeded for ${nameOf(exchange.credential)}.`;
      const isQuery = address.path === "/graphql";
      return encode(isQuery ? ok({ errors: [{ type: "RATE_LIMITED", message }] }) : new Refusal(403, message).reply);
    }

    const fault = this.faults.take(line, match);
    if (fault) {
      const acted = fault.when === "after" ? await this.#act(exchange) : undefined;
      // A fault must not hide that the fake could not act.
      if (acted && request.unsupported) return acted;
      return typeof fault.outcome === "string" ? fault.outcome : encode(fault.outcome);
    }
    const acted = await this.#act(exchange);
    const answer = line.startsWith("GET ") && !isFree ? conditional(acted, request.headers) : acted;
    if (bucket && answer.status === 304 && request.user !== undefined) this.quota.refund(bucket);
    return answer;
  }

  async #act(exchange: Exchange): Promise<Encoded> {
    const { request, address, match, stub } = exchange;
    try {
      if (!stub) return encode(await this.#route(exchange));
      return encode(await replyFor(await stub.answer(request), stub.isMethod ? match?.entry : undefined, address));
    } catch (error) {
      if (error instanceof Refusal) return encode(error.reply);
      const name = match?.name ?? exchange.line;
      request.unsupported =
        error instanceof Unsupported
          ? `FakeGitHub does not know ${error.message}. Give it a reply with fake.stub("${name}", reply).`
          : `${stub ? "The stub for" : "FakeGitHub's"} ${name} failed: ${error}`;
      // No client retries a 400, and none takes it for "not there", as it may a 404.
      return encode(new Refusal(400, request.unsupported).reply);
    } finally {
      // GraphQL counts its own writes, since its reads are posted too.
      if (!/^GET |^POST \/graphql$/.test(exchange.line)) this.world.revision++;
    }
  }

  #route({ request, address, line, match, handler, credential }: Exchange): Reply | Promise<Reply> {
    const { world, quota, registry } = this;
    if (isStorage(address.path)) return fromStorage(world, address.path);
    if (/.\/$/.test(address.path) && !/\/(contents|zipball|tarball|git\/(matching-)?refs)\//.test(address.path))
      throw new Refusal(404, "Not Found");
    const { headers } = request;
    const { hosts, url } = address;
    // Some routes name a repository further on, as in `/user/starred/{owner}/{repo}`.
    const { owner, repo } = match?.pathParams ?? {};
    const target = address.target ?? (repo === undefined ? undefined : world.repo(`${owner}/${repo}`));
    const media = mediaOf(headers.get("accept") ?? "");
    const given = { world, quota, registry, hosts, url, headers, media, credential, target };
    const context = new Context({ ...given, isSeed: false, now: stamp() });
    if (target && address.hasMoved && context.canSee(target)) {
      const json = { message: "Moved Permanently", url: url.href };
      return { status: line.startsWith("GET ") ? 301 : 307, headers: { location: url.href }, json };
    }
    if (handler) return handler(context, request);
    if (!match) throw new Unsupported(`the route ${line}`);
    if (request.body instanceof Uint8Array && !("data" in match.entry.params)) {
      throw new Refusal(400, "Problems parsing JSON");
    }
    // The copy keeps the fake's state apart from the list of requests.
    const reply = perform(match, context, structuredClone(request.params));
    const isOld = versionOf(request) === VERSIONS[0] || match.name === "search.repos";
    return isOld ? reply : { ...reply, json: asOf2026(reply.json) };
  }
}

/** A caller, as the refusal for a rate limit names it. */
function nameOf(credential: Credential | undefined): string {
  if (credential === undefined) return "127.0.0.1";
  const { installationId, login } = credential;
  return installationId === undefined ? `user ID ${idOf(login)}` : `installation ID ${installationId}`;
}

function versionOf({ headers }: FakeRequest): string {
  return headers.get("x-github-api-version") ?? (VERSIONS[0] as string);
}

/** What GitHub refuses before it looks at the path. */
function checkHeaders(request: FakeRequest): void {
  if (!request.headers.get("user-agent")) {
    throw new Refusal(
      403,
      "Request forbidden by administrative rules. Please make sure your request has a User-Agent header.",
    );
  }
  if (VERSIONS.includes(versionOf(request))) return;
  throw new Refusal(400, `The version "${versionOf(request)}" in X-GitHub-Api-Version is not supported.`);
}
