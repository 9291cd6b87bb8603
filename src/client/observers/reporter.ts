import { oneLine } from "../../support/text.js";
import { ignore, isThenable } from "../../support/wait.js";
import type { ApiRequest } from "../contracts/api-request.js";
import type { CallEvent, Hooks, Logger } from "../contracts/hooks.js";
import { redact, redactError } from "./redact.js";

type EventOf<Name extends keyof Hooks> = Parameters<NonNullable<Hooks[Name]>>[0];

const MOST_REMEMBERED = 1000;

/** Tells the hooks and the logger what happens, and keeps their faults away from the call. */
export class Reporter {
  readonly #hooks: Hooks;
  readonly #logger: Logger;
  readonly #said = new Set<string>();

  constructor(hooks: Hooks, logger: Logger) {
    this.#hooks = hooks;
    this.#logger = logger;
  }

  /** `details` runs only if the hook is set. */
  emit<Name extends keyof Hooks>(
    name: Name,
    request: ApiRequest,
    details: () => Omit<EventOf<Name>, keyof CallEvent>,
  ): void {
    const hook = this.#hooks[name] as ((event: CallEvent) => unknown) | undefined;
    if (hook === undefined) return;
    this.guard(`the ${name} hook`, () => hook.call(this.#hooks, { ...callEvent(request), ...details() }));
  }

  /** Runs an observer's code, and only logs what it throws. */
  guard(observer: string, work: () => unknown): void {
    contain(work, (error) => this.log("warn", () => `${observer} failed: ${redactError(error).message}`));
  }

  /** Whether the logger takes `level`. */
  logs(level: keyof Logger): boolean {
    return this.#logger[level] !== undefined;
  }

  /** `message` runs only if the level is on. */
  log(level: keyof Logger, message: () => string): void {
    if (!this.logs(level)) return;
    contain(() => this.#logger[level]?.(`hubwright: ${oneLine(message(), 2000)}`), ignore);
  }

  /** True the first time that `topic` comes up, so that a standing condition is told once. */
  isNew(topic: string): boolean {
    if (this.#said.has(topic)) return false;
    // Saying a thing twice is better than never saying the next.
    if (this.#said.size >= MOST_REMEMBERED) this.#said.clear();
    this.#said.add(topic);
    return true;
  }
}

export function callEvent(request: ApiRequest): CallEvent {
  return { operation: request.operation.id, method: request.method, url: shownUrl(request) };
}

export function shownUrl(request: ApiRequest): string {
  return redact(request.url, request.secrets);
}

/** A request as messages name it: `GET https://api.github.com/user`. */
export function describeRequest(request: ApiRequest): string {
  return `${request.method} ${shownUrl(request)}`;
}

function contain(work: () => unknown, onError: (error: unknown) => void): void {
  try {
    const result = work();
    if (isThenable(result)) result.then(ignore, onError);
  } catch (error) {
    onError(error);
  }
}
