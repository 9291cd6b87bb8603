import type { RateLimitStore } from "../client/contracts/stores.js";
import { MemoryPacingStore } from "../client/policies/memory-pacing-store.js";
import { fingerprint } from "../support/fingerprint.js";
import { Line } from "./line.js";
import type { Link } from "./link.js";
import { BOOK_WRITE, PAUSE, PAUSED_FOR, TAKE_READ } from "./scripts.js";

/** A turn to write that Redis has counted, and that no write has used yet. */
interface Booking {
  key: string;
  /** An urgent write has a larger burst, and must not wait for the booking of another write. */
  burst: number;
  due: number;
  lapses: number;
}

/** How late a busy process may come for its turn. Turns kept for longer would add up to a burst. */
const BOOKING_GRACE = 1000;
/** Stands in for `Infinity`, which Redis cannot store. */
const FOREVER = 1e12;

/** Pacing state in Redis. All of it is kept locally too, so that there is something to go on with. */
export class RedisStore implements RateLimitStore {
  readonly #link: Link;
  readonly #lease: number;
  readonly #local = new MemoryPacingStore();
  readonly #lines = new Map<string, Line>();
  /** The questions about pauses that are on their way. Calls that start together share one. */
  readonly #pauseQuestions = new Map<string, Promise<void>>();
  #bookings: Booking[] = [];

  constructor(link: Link, lease: number) {
    this.#link = link;
    this.#lease = lease;
  }

  async takeSlot(key: string, limit: number, signal: AbortSignal | undefined): Promise<() => void> {
    // The local slot comes first, so a worker has at most `limit` tickets however long its backlog.
    const freeLocal = await this.#local.takeSlot(key, limit, signal);
    if (limit === Number.POSITIVE_INFINITY) return freeLocal;
    try {
      const freeShared = await this.#lineOf(key).take(limit, signal);
      return () => {
        freeShared();
        freeLocal();
      };
    } catch (error) {
      freeLocal();
      throw error;
    }
  }

  /**
   * A write that must wait books its turn. If all only asked again when the next turn came, the
   * worker nearest to Redis would win every one.
   */
  async takeWrite(key: string, burst: number, interval: number): Promise<number> {
    const now = performance.now();
    this.#bookings = this.#bookings.filter(({ lapses }) => lapses > now);
    const booking = this.#bookings.find((booked) => booked.key === key && booked.burst === burst);
    if (booking) {
      if (booking.due > now) return booking.due - now;
      this.#bookings.splice(this.#bookings.indexOf(booking), 1);
    } else {
      const values = [interval, burst * interval].map((time) => Math.min(time, FOREVER));
      const [wait] = (await this.#link.ask({ script: BOOK_WRITE, credential: key, keys: ["writes"], values })) ?? [];
      if (wait === undefined) return this.#local.takeWrite(key, burst, interval);
      if (wait > 0) {
        const due = performance.now() + wait;
        this.#bookings.push({ key, burst, due, lapses: due + BOOKING_GRACE });
        return wait;
      }
    }
    this.#local.takeWrite(key, burst, interval);
    return 0;
  }

  async takeRead(key: string, endpoint: string, limit: number, window: number): Promise<number> {
    // The route of a raw request can hold private names.
    const keys = [`reads:${fingerprint(endpoint).slice(0, 16)}`];
    const values = [Math.min(limit, FOREVER), window];
    const [wait] = (await this.#link.ask({ script: TAKE_READ, credential: key, keys, values })) ?? [];
    if (wait) return wait;
    const localWait = this.#local.takeRead(key, endpoint, limit, window);
    return wait ?? localWait;
  }

  async pause(key: string, scope: string, duration: number): Promise<void> {
    if (!(duration > 0)) return;
    this.#local.pause(key, scope, duration);
    await this.#sharePause(key, scope, duration);
  }

  async pausedFor(key: string, scopes: readonly string[]): Promise<number[]> {
    const topic = [key, ...scopes].join(" ");
    let question = this.#pauseQuestions.get(topic);
    if (question === undefined) {
      question = this.#comparePauses(key, scopes).finally(() => this.#pauseQuestions.delete(topic));
      this.#pauseQuestions.set(topic, question);
    }
    await question;
    return this.#local.pausedFor(key, scopes);
  }

  /** Learns the fleet's pauses, and gives Redis those that it missed or lost while it was away. */
  async #comparePauses(key: string, scopes: readonly string[]): Promise<void> {
    const shared = await this.#link.ask({ script: PAUSED_FOR, credential: key, keys: scopes.map(pauseKey) });
    if (shared === undefined) return;
    const known = this.#local.pausedFor(key, scopes);
    for (const [index, scope] of scopes.entries()) {
      const [theirs = 0, ours = 0] = [shared[index], known[index]];
      if (theirs > ours) this.#local.pause(key, scope, theirs);
      // A smaller difference may be travel time, and passing that back and forth would stretch the pause.
      else if (ours > theirs + this.#link.timeout) await this.#sharePause(key, scope, ours);
    }
  }

  #sharePause(key: string, scope: string, duration: number): Promise<unknown> {
    const values = [Math.ceil(Math.min(duration, FOREVER))];
    return this.#link.ask({ script: PAUSE, credential: key, keys: [pauseKey(scope)], values });
  }

  #lineOf(key: string): Line {
    const line = this.#lines.get(key) ?? new Line(this.#link, key, this.#lease, () => this.#lines.delete(key));
    this.#lines.set(key, line);
    return line;
  }
}

function pauseKey(scope: string): string {
  return `pause:${scope}`;
}
