import type { ClientOptions } from "../client/contracts/options.js";
import { checkNames, invalid } from "../errors/arguments.js";
import { checkText } from "../resources/jobs/job.js";
import { Client } from "../sdk.js";
import { isRecord } from "../support/values.js";
import { seedApp } from "./areas/apps/seeds.js";
import type { AppSeed, FakeApp } from "./areas/apps/types.js";
import { AREAS } from "./areas/index.js";
import { seedOrg } from "./areas/orgs/seeds.js";
import type { OrgSeed } from "./areas/orgs/types.js";
import { seedRepo } from "./areas/repos/seed-repo.js";
import { readSecret } from "./areas/secrets/secrets.js";
import type { SecretRef } from "./areas/secrets/types.js";
import type { FakeRepo } from "./areas/types.js";
import { outboxOf } from "./areas/webhooks/outbox.js";
import type { FakeDelivery, WebhookReceiver } from "./areas/webhooks/types.js";
import { SOME_LOGIN } from "./models/place.js";
import type { OperationId, OperationName, RouteName, StubReply } from "./operations.js";
import { orArgumentError, Seeder } from "./seeding/seeder.js";
import type { RepoSeed } from "./seeding/types.js";
import { fetchFrom } from "./server/fetch.js";
import { listen } from "./server/listen.js";
import { ENTRIES, methodWithId, type Selector, select } from "./server/router.js";
import { Server } from "./server/server.js";
import { reusable } from "./server/stubs.js";
import { stamp } from "./state/world.js";
import type {
  FakeGitHubOptions,
  FakeListenOptions,
  FakeRateLimit,
  FakeRequest,
  FakeServer,
  Fault,
  FaultOptions,
} from "./types.js";

const OWN_TOKEN = "fake-github-token";

/**
 * A GitHub in memory, for tests. What it does not know gets a 400 that says how to stub it.
 *
 * ```ts
 * const fake = new FakeGitHub();
 * fake.addRepo("acme/widget").addIssue({ title: "It squeaks" });
 * const issues = await fake.client().issues.list("acme/widget").all();
 * ```
 */
export class FakeGitHub {
  readonly #server: Server;
  readonly #seeder: Seeder;

  constructor(options: FakeGitHubOptions = {}) {
    checkNames(options, ["user", "tokens"], "option of FakeGitHub");
    const { user = SOME_LOGIN, tokens } = options;
    checkText("user", user);
    if (tokens !== undefined && !isRecord(tokens)) throw invalid("tokens", "an object of logins by token", tokens);
    const logins = new Map([[OWN_TOKEN, user], ...Object.entries(tokens ?? {})]);
    this.#server = new Server(AREAS, (token) => (tokens ? logins.get(token) : user));
    this.#seeder = new Seeder(this.#server, user);
    for (const login of logins.values()) {
      checkText("tokens", login);
      this.#server.world.account(login, stamp());
    }
  }

  /** Every request so far, oldest first. Seeding makes none. */
  get requests(): readonly FakeRequest[] {
    return this.#server.requests;
  }

  /** A `fetch` for any client. It answers for every host, and never uses the network. */
  readonly fetch = (input: string | URL | Request, init?: RequestInit): Promise<Response> =>
    fetchFrom(this.#server, input, init);

  /** A real `Client` on this fake, which neither paces requests nor waits between retries unless `options` say so. */
  client(options: ClientOptions = {}): Client {
    const { retry, rateLimit, fetch = this.fetch } = options;
    return new Client({
      auth: OWN_TOKEN,
      ...options,
      fetch,
      retry: retry !== false && { baseDelay: 0, ...retry },
      rateLimit: rateLimit !== false && { writeInterval: 0, readsPerMinute: Infinity, secondaryWait: 0, ...rateLimit },
    });
  }

  /** Serves this fake on a loopback port, for another process or a client that takes no `fetch`. */
  listen(options: FakeListenOptions = {}): Promise<FakeServer> {
    return listen(this.#server, options);
  }

  /** Adds a repository such as `acme/widget`, with one commit. */
  addRepo(name: string, seed: RepoSeed = {}): FakeRepo {
    return seedRepo(this.#seeder, AREAS.seeds, name, seed);
  }

  /** Adds an organization, or members and teams to one that exists. */
  addOrg(login: string, seed: OrgSeed = {}): void {
    orArgumentError(() => seedOrg(this.#seeder, login, seed));
  }

  /** The value that a secret was given, which GitHub never shows. `undefined` if there is no such secret. */
  readSecret(secret: SecretRef): string | undefined {
    return orArgumentError(() => readSecret(this.#seeder, secret));
  }

  /** Adds a GitHub App. From then on, JWTs are checked. */
  addApp(seed: AppSeed): FakeApp {
    return seedApp(this.#seeder, seed);
  }

  /** Hands the deliveries of every webhook with this URL to `receiver`, in place of the network. */
  addReceiver(url: string, receiver: WebhookReceiver): void {
    outboxOf(this.#server.world).addReceiver(url, receiver);
  }

  /** Waits until no webhook delivery is under way, and gives those that were made since the last call. */
  waitForDeliveries(): Promise<FakeDelivery[]> {
    return outboxOf(this.#server.world).drain();
  }

  /** Answers the operation with this id, as its method's name would. The reply's type is not checked. */
  stub(operation: OperationId, reply: ((request: FakeRequest) => unknown) | StubReply<RouteName>): void;
  /** Answers an operation or a route from now on, in place of the fake or an earlier stub. */
  stub<Name extends OperationName | RouteName>(
    operation: Name,
    reply:
      | StubReply<Name>
      | Response
      | ((request: FakeRequest) => StubReply<Name> | Response | Promise<StubReply<Name> | Response>),
  ): void;
  stub(operation: string, reply: unknown): void {
    const picks = select(operation);
    const isId = methodWithId(operation) !== undefined;
    // The reply has one form, so it cannot also answer the operation's other media types, as `pulls.getDiff`.
    const selector: Selector = (line, match) => (isId && match?.entry.extra ? undefined : picks(line, match));
    const answer = typeof reply === "function" ? reply : reply instanceof Response ? reusable(reply) : () => reply;
    this.#server.stubs.unshift({ selector, isMethod: isId || ENTRIES.has(operation), answer: answer as () => unknown });
  }

  /** Makes the next request fail for which hooks give this id. */
  fail(operation: OperationId, fault: Fault, options?: FaultOptions): void;
  /** Makes the next request of an operation or a route fail; `*` stands for any. */
  fail(operation: OperationName | RouteName | "*", fault: Fault, options?: FaultOptions): void;
  fail(operation: string, fault: Fault, options: FaultOptions = {}): void {
    this.#server.faults.add(operation, fault, options);
  }

  /** Sets a bucket for every caller. From then on it can run out. */
  setRateLimit(limit: FakeRateLimit): void {
    this.#server.quota.set(limit);
  }
}
