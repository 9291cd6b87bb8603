import { validationOption } from "../client/config/settings.js";
import { Reporter } from "../client/observers/reporter.js";
import { checkFunction, checkNames, invalid } from "../errors/arguments.js";
import type { ValidationMode } from "../models/validation-mode.js";
import { nearest } from "../support/nearest.js";
import { hasFields } from "../support/values.js";
import { ignore, isThenable } from "../support/wait.js";
import { InstallationClients } from "./clients.js";
import { Deduplicator } from "./deduplicator.js";
import { createEndpoint, DELIVERY_ID } from "./endpoint.js";
import type { WebhookName } from "./event-types.js";
import { serveFetch } from "./fetch-adapter.js";
import { EVENTS } from "./generated/events.js";
import { type NodeRequest, type NodeResponse, serveNode } from "./node-adapter.js";
import type { Delivery, WebhookEvent, WebhookHandler, WebhooksOptions } from "./options.js";
import { checkPayload, isKnownName, type ParseEventOptions, splitName } from "./parse.js";

/** Enterprise Server lets a delivery be sent again for seven days. */
const REMEMBER_FOR = 8 * 24 * 60 * 60_000;

/**
 * Receives GitHub's webhooks: checks each delivery's signature and payload, and runs its handlers once.
 *
 * ```ts
 * const webhooks = new Webhooks({ secret, auth: appAuth({ appId, privateKey }) });
 * webhooks.on("issues.opened", async ({ payload, repo, github }) => {
 *   await github.issues.createComment({ repo, issue_number: payload.issue.number, body: "Thanks" });
 * });
 * export default { fetch: webhooks.fetch };
 * ```
 */
export class Webhooks {
  /** A handler for Workers, Bun, Deno, Next and Hono. If a later argument has `waitUntil`, it keeps the handlers alive. */
  readonly fetch: (request: Request, ...context: unknown[]) => Promise<Response>;
  /** A listener for `http.createServer`, or Express middleware. Mount it before any body parser. */
  readonly node: (request: NodeRequest, response: NodeResponse, next?: () => void) => Promise<void>;

  /** A listener without names takes every event. */
  readonly #listeners = new Set<{ names: string[] | undefined; handler: WebhookHandler }>();
  readonly #clients: InstallationClients;
  readonly #deliveries: Deduplicator;
  readonly #validation: ValidationMode;
  readonly #reporter: Reporter;
  readonly #onError: WebhooksOptions["onError"];
  readonly #onDrift: ParseEventOptions["onDrift"];

  constructor(options: WebhooksOptions) {
    if (!hasFields(options as unknown)) throw invalid("options", 'an object with the webhook\'s "secret"', options);
    const { secret, store, onError, onDrift, ...clientOptions } = options;
    const answer = createEndpoint(secret as string, {
      handle: (delivery, onStart) => this.#handle(delivery, onStart),
      report: (error, delivery) => this.#report(error, delivery),
    });
    checkFunction("onError", onError);
    checkFunction("onDrift", onDrift);
    this.#onError = onError;
    this.#onDrift = async (drift) => {
      try {
        await onDrift?.(drift);
      } catch (error) {
        this.#reporter.log("warn", () => `onDrift failed: ${error}`);
      }
    };
    this.#clients = new InstallationClients(clientOptions);
    this.#validation = validationOption(options.validation, "standard");
    this.#reporter = new Reporter({}, options.logger ?? { warn: (message) => console.warn(message) });
    this.#deliveries = new Deduplicator({
      prefix: "hubwright:v1:delivery:",
      ttl: REMEMBER_FOR,
      store,
      onStoreError: (error) =>
        this.#reporter.log("warn", () => `the store of deliveries failed, so one may be handled twice: ${error}`),
    });
    this.fetch = (request, ...context) => serveFetch(answer, request, context);
    this.node = (request, response, next) => serveNode(answer, request, response, next);
  }

  /** Adds a handler for an event, such as `issues`, for an action, such as `issues.opened`, or for several. */
  on<Name extends WebhookName>(names: Name | readonly Name[], handler: WebhookHandler<Name>): this {
    const list = [names].flat() as string[];
    if (list.length === 0) throw invalid("names", "at least one name", undefined);
    for (const name of list) this.#warnIfUnknown(name);
    return this.#listen(list, handler);
  }

  /** Adds a handler for every event, including those that are newer than this package. */
  onAny(handler: WebhookHandler): this {
    return this.#listen(undefined, handler);
  }

  /** Removes a handler from all the events that it was added for. */
  off(handler: (event: never) => unknown): this {
    for (const listener of this.#listeners) if (listener.handler === handler) this.#listeners.delete(listener);
    return this;
  }

  /**
   * Runs the handlers of a delivery that comes from a queue or a test. It checks no signature.
   * It rejects if the payload or a handler fails, after telling `onError` if there is one.
   */
  async receive(delivery: Delivery): Promise<void> {
    checkNames(delivery, ["id", "hookId", "name", "payload"], "field of a delivery");
    const { id, hookId, name, payload } = delivery;
    if (id !== undefined && (typeof id !== "string" || !DELIVERY_ID.test(id)))
      throw invalid("id", "a delivery's id", id);
    if (hookId !== undefined && !Number.isSafeInteger(hookId)) throw invalid("hookId", "a webhook's id", hookId);
    const [event] = splitName(name);
    try {
      await this.#handle({ id, hookId, name: event, payload });
    } catch (error) {
      if (this.#onError) await this.#report(error, { id, name: event });
      throw error;
    }
  }

  #listen(names: string[] | undefined, handler: unknown): this {
    if (typeof handler !== "function") throw invalid("handler", "a function", handler);
    this.#listeners.add({ names, handler: handler as WebhookHandler });
    return this;
  }

  /** An unknown name may be a slip or a new event, so it is not refused. */
  #warnIfUnknown(name: string): void {
    if (isKnownName(...splitName(name))) return;
    const known = Object.entries(EVENTS).flatMap(([event, { actions }]) => [
      event,
      ...actions.map((action) => `${event}.${action}`),
    ]);
    const guess = nearest(name, known);
    this.#reporter.log(
      "warn",
      () => `"${name}" is not a known event or action.${guess ? ` Did you mean "${guess}"?` : ""}`,
    );
  }

  async #handle({ id, hookId, name, payload: given }: Delivery, onStart = ignore): Promise<boolean> {
    const payload = checkPayload(name, given, this.#validation, this.#onDrift);
    const action = typeof payload.action === "string" ? `${name}.${payload.action}` : name;
    const handlers = new Set<WebhookHandler>();
    for (const { names, handler } of this.#listeners) {
      if (names === undefined || names.includes(name) || names.includes(action)) handlers.add(handler);
    }
    if (handlers.size === 0) return true;

    const { repository, installation } = payload as {
      repository?: { full_name?: string };
      installation?: { id?: number };
    };
    const github = this.#clients.get(installation?.id);
    const event = {
      id: id ?? "",
      hookId,
      name,
      payload,
      repo: repository?.full_name,
      github,
    } as unknown as WebhookEvent;
    const work = (): Promise<void> => {
      onStart();
      return runAll(handlers, event);
    };
    if (id !== undefined) return this.#deliveries.run(id, work, hookId);
    await work();
    return true;
  }

  async #report(error: unknown, { id, name }: Omit<Delivery, "payload">): Promise<void> {
    try {
      if (this.#onError) await this.#onError(error, { id, name });
      else console.error("hubwright: a webhook delivery failed", { id, name }, error);
    } catch (failure) {
      console.error("hubwright: onError failed", failure, "on", error);
    }
  }
}

/** All handlers end before a failure is told, so that a redelivery cannot overlap one of them. */
async function runAll(handlers: Set<WebhookHandler>, event: WebhookEvent): Promise<void> {
  const errors: unknown[] = [];
  const running: PromiseLike<unknown>[] = [];
  for (const handler of handlers) {
    try {
      const result = handler(event);
      if (isThenable(result)) running.push(result.then(ignore, (error) => errors.push(error)));
    } catch (error) {
      errors.push(error);
    }
  }
  for (const result of running) await result;
  if (errors.length === 1) throw errors[0];
  if (errors.length > 1) throw new AggregateError(errors, `${errors.length} handlers of ${event.name} failed.`);
}
