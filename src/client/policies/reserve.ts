// The option `rateLimit.reserve`. It is one client's own rule, so none of it goes to a store that others share.
import { countOption, invalid } from "../../errors/arguments.js";
import type { Clock } from "../../support/clock.js";
import { Semaphore } from "../../support/semaphore.js";
import { hasFields } from "../../support/values.js";
import { ignore, orAbort } from "../../support/wait.js";
import type { ApiRequest } from "../contracts/api-request.js";
import type { Permit } from "../contracts/attempt.js";
import type { RateLimitOptions } from "../contracts/options.js";
import type { Quota } from "../contracts/reply.js";
import type { Bucket } from "./bucket.js";
import { priceOf } from "./charge.js";
import { isPaused, LONGEST_PAUSE } from "./pauses.js";

/** Others spend too, so once a figure is this many milliseconds old, one request goes ahead to renew it. */
const FRESH_FOR = 1000;

/** An outage loses many replies that cost nothing, and must not make a full bucket look empty. */
const MOST_UNSURE = 10;

/** What to leave in each bucket. */
export function resolveReserves(option: RateLimitOptions["reserve"] = {}): Map<string, number> {
  const amounts = typeof option === "number" ? { core: option } : option;
  if (!hasFields(amounts))
    throw invalid("rateLimit.reserve", "a number, or an object with one for each bucket", option);
  const reserves = new Map<string, number>();
  for (const [resource, value] of Object.entries(amounts)) {
    const amount = countOption(amounts === option ? `rateLimit.reserve.${resource}` : "rateLimit.reserve", value, 0);
    if (amount > 0) reserves.set(resource, amount);
  }
  return reserves;
}

/** Keeps a client's requests from taking one bucket below `amount`. */
export class Reserve {
  readonly amount: number;
  readonly #bucket: Bucket;
  readonly #clock: Clock;
  /** Only its first request waits for a release, so requests keep their order. */
  readonly #queue = new Semaphore();
  /** The price of the requests in flight. */
  #inFlight = 0;
  /** The price of all requests that may have been charged, and how much of that the figure has shown. */
  #unsure = 0;
  #shown = 0;
  #freshUntil = 0;
  #isRenewing = false;
  #window: { figure: Quota; endsAt: number } | undefined;
  #onRelease = ignore;

  constructor(amount: number, bucket: Bucket, clock: Clock) {
    this.amount = amount;
    this.#bucket = bucket;
    this.#clock = clock;
  }

  /** The time until the reset if the bucket has too little for `request`, and otherwise 0. */
  holdFor(request: ApiRequest): number {
    return request.urgent || priceOf(request) <= this.#room() ? 0 : this.#timeLeft();
  }

  /**
   * Counts a request as in flight, once those that are leave room for it. It resolves with the pauses that began
   * meanwhile, if any, and then frees the request's slot.
   */
  async enter(
    request: ApiRequest,
    freeSlot: () => void,
    pausedFor: () => number[] | Promise<number[]>,
  ): Promise<Permit | number[]> {
    if (request.urgent) return this.#permit(request, freeSlot);
    let leaveQueue = ignore;
    try {
      leaveQueue = await this.#queue.acquire("", 1, request.signal);
      for (;;) {
        const pauses = await orAbort(pausedFor(), request.signal);
        if (isPaused(pauses)) {
          freeSlot();
          return pauses;
        }
        const awaitsFigure = this.#isRenewing && !this.#isFresh();
        if (!awaitsFigure && this.#inFlight + priceOf(request) <= this.#room()) return this.#permit(request, freeSlot);
        if (this.#inFlight > 0) await orAbort(this.#nextRelease(), request.signal);
      }
    } catch (error) {
      freeSlot();
      throw error;
    } finally {
      leaveQueue();
    }
  }

  #permit(request: ApiRequest, freeSlot: () => void): Permit {
    const price = priceOf(request);
    // An upload may take minutes, so nobody waits for its figure.
    const renews = !this.#isRenewing && !this.#isFresh() && typeof request.body !== "object";
    const unsureBefore = this.#unsure;
    this.#isRenewing ||= renews;
    this.#inFlight += price;
    return {
      settle: ({ reply, quota }, { unsure }) => {
        if (quota) this.#shown = Math.max(this.#shown, unsureBefore);
        else this.#unsure += unsure;
        if (quota) this.#freshUntil = this.#clock.now() + Math.min(FRESH_FOR, this.#timeLeft());
        // The server has no limits.
        else if (reply && reply.status < 400 && !this.#bucket.figure) this.#freshUntil = this.#clock.now() + FRESH_FOR;
      },
      release: () => {
        this.#inFlight -= price;
        if (renews) this.#isRenewing = false;
        this.#onRelease();
        freeSlot();
      },
    };
  }

  #nextRelease(): Promise<void> {
    return new Promise((resolve) => {
      this.#onRelease = resolve;
    });
  }

  #isFresh(): boolean {
    return this.#clock.now() < this.#freshUntil;
  }

  /** What is known to be left above the reserve. */
  #room(): number {
    const { figure } = this.#bucket;
    if (figure === undefined || this.#timeLeft() === 0) return Number.POSITIVE_INFINITY;
    return figure.remaining - this.amount - Math.min(this.#unsure - this.#shown, MOST_UNSURE);
  }

  /** The time until the figure's window ends, on a clock that is not set back. */
  #timeLeft(): number {
    const { figure } = this.#bucket;
    if (figure === undefined) return 0;
    if (this.#window?.figure !== figure) {
      this.#window = { figure, endsAt: this.#clock.now() + Math.min(figure.localReset - Date.now(), LONGEST_PAUSE) };
    }
    return Math.max(0, this.#window.endsAt - this.#clock.now());
  }
}
