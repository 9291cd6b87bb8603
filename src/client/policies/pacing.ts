import { checkMethods, checkNames, countOption, numberOption } from "../../errors/arguments.js";
import { serverTime } from "../../errors/limit-headers.js";
import { Clock } from "../../support/clock.js";
import { Semaphore } from "../../support/semaphore.js";
import { orAbort, sleep } from "../../support/wait.js";
import type { ApiRequest } from "../contracts/api-request.js";
import type { RateLimitOptions } from "../contracts/options.js";
import type { PacingPolicy } from "../contracts/policies.js";
import { reportRateLimit } from "../observers/events.js";
import { redactError } from "../observers/redact.js";
import type { Reporter } from "../observers/reporter.js";
import { type History, MOST_REFUSALS } from "./history.js";
import { MemoryPacingStore } from "./memory-pacing-store.js";
import { heldBack, type Pause, scopesOf } from "./pauses.js";

/** GitHub asks for at least a minute when a limit names no end. */
const SECONDARY_WAIT = 60_000;

/** A timer can fire this many milliseconds before the clock says that it is due. */
const TIMER_SLACK = 5;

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

/** The wait for a limit that names no end. */
export function assumedWait(policy: PacingPolicy | false, history: Readonly<History>): number {
  return (policy ? policy.secondaryWait : SECONDARY_WAIT) * 2 ** history.limitRefusals;
}

/** Whether a call may wait for a limit that lasts `duration`. */
export function mayWait(policy: PacingPolicy | false, duration: number, history: Readonly<History>): boolean {
  return policy !== false && history.limitRefusals <= MOST_REFUSALS && history.waited + duration <= policy.maxWait;
}

/** False also for a store's `NaN`, which no wait would ever end. */
function holdsBack(pauses: number[]): boolean {
  return Math.max(...pauses) > 0;
}

/** Holds each attempt back until GitHub's limits let it go. */
export class Pacer {
  readonly #policy: PacingPolicy;
  readonly #reporter: Reporter;
  /** Only the oldest waiting write asks for a turn, so writes keep their order and an abort wastes none. */
  readonly #writeLine = new Semaphore();
  /** Calls leave a pause in the order that they met it, which a timer each would not ensure. */
  readonly #pauseLine = new Semaphore();
  readonly #clock = new Clock();
  /** How far GitHub's clock was ahead of ours when the last pause began. */
  #clockOffset = 0;

  constructor(policy: PacingPolicy, reporter: Reporter) {
    this.#policy = policy;
    this.#reporter = reporter;
  }

  /** Resolves, with the function that frees its place, when the request may be sent. */
  async admit(request: ApiRequest, key: string, bucket: string, history: History): Promise<() => void> {
    const scopes = scopesOf(request, bucket);
    for (;;) {
      let pauses = await this.#pauses(request, key, scopes);
      if (!holdsBack(pauses)) {
        const turn = await this.#takeTurn(request, key, scopes);
        if (typeof turn === "function") return turn;
        pauses = turn;
      }
      const retryAfter = Math.max(...pauses);
      const limit = { resource: bucket, secondary: pauses[0] === retryAfter, retryAfter };
      // The sliver of a pause that outlasts the wait for it is no news, and no reason to give up.
      if (retryAfter > TIMER_SLACK) {
        const willWait = mayWait(this.#policy, retryAfter, history);
        reportRateLimit(this.#reporter, request, { ...limit, willWait });
        if (!willWait) throw heldBack(request, limit, history.attempts, Date.now() + this.#clockOffset);
      }
      history.waited += retryAfter;
      await this.#sitOut(`${key} ${scopes}`, retryAfter, request.signal);
    }
  }

  /** Holds back a credential's calls after a reply with `headers`. That reply is in hand, so nothing here fails its call. */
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

  /** A place, or the pauses that began while the request stood in line. */
  async #takeTurn(request: ApiRequest, key: string, scopes: string[]): Promise<(() => void) | number[]> {
    const { store, concurrency, writeBurst, writeInterval } = this.#policy;
    const { signal } = request;
    const leaveLine = request.isWrite && writeInterval > 0 ? await this.#writeLine.acquire(key, 1, signal) : undefined;
    let free: (() => void) | undefined;
    try {
      while (leaveLine) {
        const pauses = await this.#pauses(request, key, scopes);
        if (holdsBack(pauses)) return pauses;
        const wait = await orAbort(store.takeWrite(key, writeBurst, writeInterval), signal);
        if (!(wait > 0)) break;
        await sleep(wait, signal);
      }
      free = await store.takeSlot(key, concurrency, signal);
      const pauses = await this.#pauses(request, key, scopes);
      if (!holdsBack(pauses)) return free;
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

  async #sitOut(line: string, duration: number, signal: AbortSignal | undefined): Promise<void> {
    const end = this.#clock.now() + duration;
    const leaveLine = await this.#pauseLine.acquire(line, 1, signal);
    try {
      // The second sleep makes up for a timer that fired early.
      for (const longest of [duration, TIMER_SLACK]) {
        const left = end - this.#clock.now();
        if (left > 0) await sleep(Math.min(left, longest), signal);
      }
    } finally {
      leaveLine();
    }
  }
}
