import { describeLimit } from "../../errors/from-reply.js";
import { RateLimitError, SecondaryRateLimitError } from "../../errors/index.js";
import { checkMethods, checkNames, countOption, numberOption } from "../arguments.js";
import type { RateLimitOptions } from "../options.js";
import { describeRequest, type Reporter, shownUrl } from "../reporter.js";
import type { ApiRequest } from "../request/api-request.js";
import type { RateLimitStore } from "../stores.js";
import { orAbort, sleep } from "../wait.js";
import { MemoryPacingStore } from "./memory-pacing-store.js";
import { Slots } from "./slots.js";

export interface PacingPolicy {
  maxWait: number;
  concurrency: number;
  writeBurst: number;
  writeInterval: number;
  secondaryWait: number;
  store: RateLimitStore;
}

/** GitHub asks for at least a minute when a limit names no end. */
export const SECONDARY_WAIT = 60_000;

/** The scope of a secondary limit. */
export const EVERY_BUCKET = "*";

/** No bucket's window is longer, so one odd reply cannot stop a client for more than this. */
const LONGEST_PAUSE = 61 * 60 * 1000;

export function resolvePacing(options: false | RateLimitOptions = {}): PacingPolicy | false {
  if (options === false) return false;
  checkNames(
    options,
    ["maxWait", "concurrency", "writeBurst", "writeInterval", "secondaryWait", "store"],
    "rateLimit option",
  );
  const { store = new MemoryPacingStore() } = options;
  checkMethods("rateLimit.store", store, ["takeSlot", "takeWrite", "pause", "pausedFor"]);
  return {
    maxWait: numberOption("rateLimit.maxWait", options.maxWait, 120_000),
    concurrency: countOption("rateLimit.concurrency", options.concurrency, 10, 1),
    writeBurst: countOption("rateLimit.writeBurst", options.writeBurst, 20, 1),
    writeInterval: numberOption("rateLimit.writeInterval", options.writeInterval, 1000),
    secondaryWait: numberOption("rateLimit.secondaryWait", options.secondaryWait, SECONDARY_WAIT),
    store,
  };
}

/** What one call has used up so far. */
export interface Spent {
  attempts: number;
  /** Milliseconds of waiting for rate limits. */
  waited: number;
}

/** Holds each attempt back until GitHub's limits let it go. */
export class Pacer {
  readonly #policy: PacingPolicy;
  readonly #reporter: Reporter;
  /** Only the oldest waiting write asks for a turn, so writes keep their order and an abort wastes none. */
  readonly #writeLine = new Slots();

  constructor(policy: PacingPolicy, reporter: Reporter) {
    this.#policy = policy;
    this.#reporter = reporter;
  }

  /** Resolves, with the function that frees its place, when the request may be sent. */
  async admit(request: ApiRequest, key: string, resource: string, spent: Spent): Promise<() => void> {
    // Asking for the quota costs none, so an empty bucket does not hold it up.
    const scopes = request.operation.route === "GET /rate_limit" ? [EVERY_BUCKET] : [EVERY_BUCKET, resource];
    for (;;) {
      let pauses = await this.#pauses(request, key, scopes);
      if (Math.max(...pauses) <= 0) {
        const turn = await this.#takeTurn(request, key, scopes);
        if (typeof turn === "function") return turn;
        pauses = turn;
      }
      await this.#sitOut(request, resource, pauses, spent);
    }
  }

  /** Holds back a bucket, or every bucket, of a credential. */
  async pause(key: string, scope: string, duration: number): Promise<void> {
    if (duration > 0) await this.#policy.store.pause(key, scope, Math.min(duration, LONGEST_PAUSE));
  }

  canWait(duration: number, spent: Spent): boolean {
    return spent.waited + duration <= this.#policy.maxWait;
  }

  /** Tells of a limit that holds up a call, or ends it. */
  report(request: ApiRequest, resource: string, secondary: boolean, retryAfter: number, willWait: boolean): void {
    this.#reporter.emit("onRateLimit", request, () => ({ resource, secondary, retryAfter, willWait }));
    const outcome = willWait ? `waiting ${Math.ceil(retryAfter)} ms` : "giving up";
    this.#reporter.log(
      "warn",
      () => `${describeRequest(request)} met the ${secondary ? "secondary" : resource} rate limit; ${outcome}`,
    );
  }

  /** A place, or the pauses that began while the request stood in line. */
  async #takeTurn(request: ApiRequest, key: string, scopes: string[]): Promise<(() => void) | number[]> {
    const { store, concurrency, writeBurst, writeInterval } = this.#policy;
    const { signal } = request;
    const leaveLine = request.isWrite && writeInterval > 0 ? await this.#writeLine.take(key, 1, signal) : undefined;
    let free: (() => void) | undefined;
    try {
      while (leaveLine) {
        const pauses = await this.#pauses(request, key, scopes);
        if (Math.max(...pauses) > 0) return pauses;
        const wait = await orAbort(store.takeWrite(key, writeBurst, writeInterval), signal);
        if (!(wait > 0)) break;
        await sleep(wait, signal);
      }
      free = await store.takeSlot(key, concurrency, signal);
      const pauses = await this.#pauses(request, key, scopes);
      if (Math.max(...pauses) <= 0) return free;
      free();
      return pauses;
    } catch (error) {
      free?.();
      throw error;
    } finally {
      leaveLine?.();
    }
  }

  #pauses(request: ApiRequest, key: string, scopes: string[]): number[] | Promise<number[]> {
    return orAbort(this.#policy.store.pausedFor(key, scopes), request.signal);
  }

  async #sitOut(request: ApiRequest, resource: string, pauses: number[], spent: Spent): Promise<void> {
    const wait = Math.max(...pauses);
    const secondary = pauses[0] === wait;
    const willWait = this.canWait(wait, spent);
    // A timer can fire a moment early; the sliver of a pause that is left then is no news.
    if (!willWait || wait > 5) this.report(request, resource, secondary, wait, willWait);
    if (!willWait) throw notSent(request, resource, secondary, wait, spent.attempts);
    spent.waited += wait;
    await sleep(wait, request.signal);
  }
}

function notSent(
  request: ApiRequest,
  resource: string,
  secondary: boolean,
  retryAfter: number,
  attempts: number,
): RateLimitError {
  const resetsAt = new Date(Date.now() + retryAfter);
  const limit = describeLimit(secondary, resource, resetsAt, retryAfter);
  const message = `${describeRequest(request)} was held back. ${limit}, which is beyond rateLimit.maxWait.`;
  const details = {
    status: 429,
    method: request.method,
    url: shownUrl(request),
    attempts,
    resource,
    resetsAt,
    retryAfter,
  };
  return secondary ? new SecondaryRateLimitError(message, details) : new RateLimitError(message, details);
}
