import { checkFunction, checkMethods, checkNames, countOption, numberOption } from "../../errors/arguments.js";
import { serverTime } from "../../errors/limit-headers.js";
import { Clock } from "../../support/clock.js";
import { Semaphore } from "../../support/semaphore.js";
import { orAbort, sleep } from "../../support/wait.js";
import type { ApiRequest } from "../contracts/api-request.js";
import type { Permit } from "../contracts/attempt.js";
import type { RateLimitOptions } from "../contracts/options.js";
import type { PacingPolicy } from "../contracts/policies.js";
import { reportRateLimit } from "../observers/events.js";
import { redactError } from "../observers/redact.js";
import type { Reporter } from "../observers/reporter.js";
import type { Bucket } from "./bucket.js";
import { priceOf } from "./charge.js";
import { type History, MOST_REFUSALS } from "./history.js";
import { MemoryPacingStore } from "./memory-pacing-store.js";
import { heldBack, isPaused, type Pause, scopesOf } from "./pauses.js";
import { Queues } from "./queues.js";
import { Reserve, resolveReserves } from "./reserve.js";

/** GitHub asks for at least a minute when a limit names no end. */
const SECONDARY_WAIT = 60_000;

/** A timer can fire this many milliseconds before the clock says that it is due. */
const TIMER_SLACK = 5;

export function resolvePacing(options: false | RateLimitOptions = {}): PacingPolicy | false {
  if (options === false) return false;
  checkNames(
    options,
    ["maxWait", "reserve", "concurrency", "writeBurst", "writeInterval", "readsPerMinute", "secondaryWait", "store"],
    "rateLimit option",
  );
  const { store = new MemoryPacingStore() } = options;
  checkMethods("rateLimit.store", store, ["takeSlot", "takeWrite", "pause", "pausedFor"]);
  checkFunction("rateLimit.store.takeRead", store.takeRead);
  return {
    maxWait: numberOption("rateLimit.maxWait", options.maxWait, 120_000),
    reserves: resolveReserves(options.reserve),
    concurrency: countOption("rateLimit.concurrency", options.concurrency, 10, 1),
    writeBurst: countOption("rateLimit.writeBurst", options.writeBurst, 20, 1),
    writeInterval: numberOption("rateLimit.writeInterval", options.writeInterval, 1000),
    readsPerMinute: countOption("rateLimit.readsPerMinute", options.readsPerMinute, 900, 1),
    secondaryWait: numberOption("rateLimit.secondaryWait", options.secondaryWait, SECONDARY_WAIT),
    store,
    readStore: store.takeRead ? (store as PacingPolicy["readStore"]) : new MemoryPacingStore(),
  };
}

/** The wait for a limit that names no end. */
export function assumedWait(policy: PacingPolicy | false, history: Readonly<History>): number {
  return (policy ? policy.secondaryWait : SECONDARY_WAIT) * 2 ** history.limitRefusals;
}

/** Whether a call may wait for a limit that lasts `duration`. */
export function mayWait(policy: PacingPolicy | false, duration: number, history: Readonly<History>): boolean {
  return policy !== false && history.limitRefusals <= MOST_REFUSALS && history.waited + duration <= policy.maxWait;
}

/** Holds each attempt back until GitHub's limits, and the client's own queues, let it go. */
export class Pacer {
  readonly queues: Queues;
  readonly #policy: PacingPolicy;
  readonly #reporter: Reporter;
  /** Calls leave a pause in the order that they met it, which a timer each would not ensure. */
  readonly #paused = new Semaphore();
  readonly #reserves = new WeakMap<Bucket, Reserve>();
  readonly #clock = new Clock();
  /** How far GitHub's clock was ahead of ours when the last pause began. */
  #clockOffset = 0;

  constructor(policy: PacingPolicy, reporter: Reporter) {
    this.queues = new Queues(policy, reporter);
    this.#policy = policy;
    this.#reporter = reporter;
  }

  /** Resolves when the request may be sent. */
  async admit(request: ApiRequest, key: string, bucket: Bucket, history: History): Promise<Permit> {
    const { store } = this.#policy;
    const scopes = scopesOf(request, bucket.resource);
    const reserve = priceOf(request) > 0 ? this.#reserveOf(bucket) : undefined;
    // The reserve's pause comes after those of the scopes, and a store's `NaN` must not hide it.
    const pausedFor = reserve
      ? async () => [...(await store.pausedFor(key, scopes)).map((pause) => pause || 0), reserve.holdFor(request)]
      : () => store.pausedFor(key, scopes);
    for (let shortPauses = 0; ; ) {
      let pauses = await orAbort(pausedFor(), request.signal);
      if (!isPaused(pauses)) {
        const release = await this.queues.enter(request, key, pausedFor);
        const outcome = Array.isArray(release)
          ? release
          : ((await reserve?.enter(request, release, pausedFor)) ?? { release });
        if (!Array.isArray(outcome)) return outcome;
        pauses = outcome;
      }
      const retryAfter = Math.max(...pauses);
      const limit = { resource: bucket.resource, secondary: pauses[0] === retryAfter, retryAfter };
      // A timer that fired early leaves a few milliseconds of a pause. They are not reported, unless they never end.
      if (retryAfter > TIMER_SLACK || ++shortPauses > MOST_REFUSALS) {
        const willWait = mayWait(this.#policy, retryAfter, history);
        reportRateLimit(this.#reporter, request, { ...limit, willWait });
        if (!willWait) {
          // A reserve holds calls back before any pause has shown how far off our clock is.
          const figure = pauses.indexOf(retryAfter) === scopes.length ? bucket.figure : undefined;
          const offset = figure ? figure.resetsAt - figure.localReset : this.#clockOffset;
          throw heldBack(request, limit, history.attempts, Date.now() + offset, figure && reserve?.amount);
        }
      }
      history.waited += retryAfter;
      await this.#waitOut(`${key} ${scopes} ${request.urgent}`, retryAfter, request.signal);
    }
  }

  /** Holds back a credential's calls after a reply with `headers`. A store that fails does not fail the call. */
  async pause(key: string, pauses: Pause[], headers: Headers, signal: AbortSignal | undefined): Promise<void> {
    const now = Date.now();
    this.#clockOffset = serverTime(headers, now) - now;
    try {
      const stored = pauses.map(async ({ scope, duration }) => this.#policy.store.pause(key, scope, duration));
      await orAbort(Promise.all(stored), signal);
    } catch (error) {
      if (signal?.aborted) return;
      this.#reporter.log("warn", () => `the rate limit store failed to keep a pause: ${redactError(error).message}`);
    }
  }

  #reserveOf(bucket: Bucket): Reserve | undefined {
    const amount = this.#policy.reserves.get(bucket.resource);
    if (amount === undefined) return undefined;
    const reserve = this.#reserves.get(bucket) ?? new Reserve(amount, bucket, this.#clock);
    this.#reserves.set(bucket, reserve);
    return reserve;
  }

  async #waitOut(queue: string, duration: number, signal: AbortSignal | undefined): Promise<void> {
    const end = this.#clock.now() + duration;
    const leaveQueue = await this.#paused.acquire(queue, 1, signal);
    try {
      // The second sleep makes up for a timer that fired early.
      for (const longest of [duration, TIMER_SLACK]) {
        const left = end - this.#clock.now();
        if (left > 0) await sleep(Math.min(left, longest), signal);
      }
    } finally {
      leaveQueue();
    }
  }
}
