import { Semaphore } from "../../support/semaphore.js";
import { ignore, orAbort, sleep, startTimer } from "../../support/wait.js";
import type { ApiRequest } from "../contracts/api-request.js";
import type { PacingPolicy } from "../contracts/policies.js";
import { describeRequest, type Reporter } from "../observers/reporter.js";
import { isPaused } from "./pauses.js";
import { endpointOf } from "./routes.js";

/** A minute, and a second more because requests differ in how long they take to reach GitHub. */
const READ_WINDOW = 61_000;

/** A wait of this many milliseconds in a queue is logged. */
const LONG_WAIT = 5000;

/** The client's own queues: the write pace, the concurrency cap, and the reads a minute on each endpoint. */
export class Queues {
  readonly #policy: PacingPolicy;
  readonly #reporter: Reporter;
  /** Only the first request in a queue asks the store, so requests keep their order and an abort wastes nothing. */
  readonly #queues = new Semaphore();
  /** Whether the server sends quota headers. `undefined` until it has answered. */
  #hasLimits: boolean | undefined;
  #onFirstReply = ignore;
  readonly #firstReply = new Promise<void>((resolve) => {
    this.#onFirstReply = resolve;
  });

  constructor(policy: PacingPolicy, reporter: Reporter) {
    this.#policy = policy;
    this.#reporter = reporter;
  }

  /** Learns from a reply whether the server has limits. A 5xx may be a gateway's, so its lack of headers says nothing. */
  observe(status: number, hasQuota: boolean): void {
    if (this.#hasLimits || (!hasQuota && status >= 500)) return;
    this.#hasLimits = hasQuota;
    this.#onFirstReply();
  }

  /** Resolves with the function that releases the request's slot, or with the pauses that began while it waited. */
  async enter(
    request: ApiRequest,
    key: string,
    pausedFor: () => number[] | Promise<number[]>,
  ): Promise<(() => void) | number[]> {
    const { store, readStore, concurrency, writeBurst, writeInterval, readsPerMinute } = this.#policy;
    const { signal, isWrite, urgent } = request;
    const queuedAt = Date.now();
    let cause: keyof PacingPolicy = "concurrency";
    let leaveQueue: (() => void) | undefined;
    let release = ignore;
    try {
      if (isWrite && writeInterval > 0) {
        // Urgent writes have their own queue and a burst that is larger by one, so they always get the next write.
        leaveQueue = await this.#queues.acquire(urgent ? `urgent ${key}` : key, 1, signal);
        for (;;) {
          const pauses = await orAbort(pausedFor(), signal);
          if (isPaused(pauses)) return pauses;
          const wait = await orAbort(store.takeWrite(key, writeBurst + (urgent ? 1 : 0), writeInterval), signal);
          if (!(wait > 0)) break;
          cause = "writeInterval";
          this.#logIfLong(request, cause, queuedAt - wait);
          await sleep(wait, signal);
        }
      }
      // A read is counted while it holds a slot, which is just before it is sent. It waits without one.
      for (;;) {
        if (!urgent) release = await store.takeSlot(key, concurrency, signal);
        this.#logIfLong(request, cause, queuedAt);
        const pauses = await orAbort(pausedFor(), signal);
        if (isPaused(pauses)) {
          release();
          return pauses;
        }
        if (isWrite || this.#hasLimits === false || readsPerMinute === Number.POSITIVE_INFINITY) return release;

        const endpoint = endpointOf(request.operation.route);
        const queue = `${key} ${endpoint}`;
        let wait = 0;
        if (leaveQueue || !this.#queues.isHeld(queue)) {
          wait = await orAbort(readStore.takeRead(key, endpoint, readsPerMinute, READ_WINDOW), signal);
          if (!(wait > 0)) {
            // Otherwise many short-lived clients on one store would pace each other on a server without limits.
            if (!this.#hasLimits)
              void this.#firstReply.then(() => this.#hasLimits || readStore.returnRead?.(key, endpoint));
            return release;
          }
        }
        release();
        release = ignore;
        cause = "readsPerMinute";
        if (leaveQueue) {
          if (this.#hasLimits) this.#logIfLong(request, cause, queuedAt - wait);
          await (this.#hasLimits === undefined ? this.#sleepUntilFirstReply(wait, signal) : sleep(wait, signal));
        } else {
          leaveQueue = await this.#queues.acquire(queue, 1, signal);
        }
      }
    } catch (error) {
      release();
      throw error;
    } finally {
      leaveQueue?.();
    }
  }

  /** The first reply may show that the server has no limits, and then there is nothing to wait for. */
  async #sleepUntilFirstReply(wait: number, signal: AbortSignal | undefined): Promise<void> {
    let stopTimer = ignore;
    const timer = new Promise<void>((resolve) => {
      stopTimer = startTimer(wait, resolve);
    });
    try {
      await orAbort(Promise.race([timer, this.#firstReply]), signal);
    } finally {
      stopTimer();
    }
  }

  #logIfLong(request: ApiRequest, option: keyof PacingPolicy, since: number): void {
    if (Date.now() - since < LONG_WAIT || !this.#reporter.isNew(option)) return;
    this.#reporter.log(
      "warn",
      () =>
        `${describeRequest(request)} waits ${LONG_WAIT / 1000} s or more in the client's queue, ` +
        `because of rateLimit.${option} (${this.#policy[option]})`,
    );
  }
}
