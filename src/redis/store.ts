import type { RateLimitStore } from "../client/contracts/stores.js";
import { MemoryPacingStore } from "../client/policies/memory-pacing-store.js";
import { fingerprint } from "../support/fingerprint.js";
import type { ScriptRunner } from "./script-runner.js";
import { PAUSE, PAUSED_FOR, RESERVE_WRITE, RETURN_READ, TAKE_READ } from "./scripts.js";
import { SlotQueue } from "./slot-queue.js";

/** A write that Redis has counted, and that has not been sent yet. */
interface Reservation {
  key: string;
  /** An urgent write has a larger burst, and must not wait for the reservation of another write. */
  burst: number;
  due: number;
  expiresAt: number;
}

/** How late a busy process may use its reservation. Reservations kept for longer would add up to a burst. */
const RESERVATION_GRACE = 1000;
/** Stands in for `Infinity`, which Redis cannot store. */
const FOREVER = 1e12;

/** Pacing state in Redis. All of it is kept locally too, for use during an outage. */
export class RedisStore implements RateLimitStore {
  readonly #redis: ScriptRunner;
  readonly #lease: number;
  readonly #local = new MemoryPacingStore();
  readonly #queues = new Map<string, SlotQueue>();
  /** The queries about pauses that are in flight. Calls that start together share one. */
  readonly #pauseQueries = new Map<string, Promise<void>>();
  #reservations: Reservation[] = [];

  constructor(redis: ScriptRunner, lease: number) {
    this.#redis = redis;
    this.#lease = lease;
  }

  async takeSlot(key: string, limit: number, signal: AbortSignal | undefined): Promise<() => void> {
    // The local slot comes first, so a worker has at most `limit` tickets however long its backlog.
    const freeLocal = await this.#local.takeSlot(key, limit, signal);
    if (limit === Number.POSITIVE_INFINITY) return freeLocal;
    try {
      const freeShared = await this.#queueOf(key).take(limit, signal);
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
   * A write that must wait reserves its time. If all workers only asked again when the next write was
   * due, the one nearest to Redis would win every time.
   */
  async takeWrite(key: string, burst: number, interval: number): Promise<number> {
    const now = performance.now();
    this.#reservations = this.#reservations.filter(({ expiresAt }) => expiresAt > now);
    const reservation = this.#reservations.find((reserved) => reserved.key === key && reserved.burst === burst);
    if (reservation) {
      if (reservation.due > now) return reservation.due - now;
      this.#reservations.splice(this.#reservations.indexOf(reservation), 1);
    } else {
      const values = [interval, burst * interval].map((time) => Math.min(time, FOREVER));
      const [wait] =
        (await this.#redis.run({ script: RESERVE_WRITE, credential: key, keys: ["writes"], values })) ?? [];
      if (wait === undefined) return this.#local.takeWrite(key, burst, interval);
      if (wait > 0) {
        const due = performance.now() + wait;
        this.#reservations.push({ key, burst, due, expiresAt: due + RESERVATION_GRACE });
        return wait;
      }
    }
    this.#local.takeWrite(key, burst, interval);
    return 0;
  }

  async takeRead(key: string, endpoint: string, limit: number, window: number): Promise<number> {
    const keys = [readsKey(endpoint)];
    const values = [Math.min(limit, FOREVER), window];
    const [wait] = (await this.#redis.run({ script: TAKE_READ, credential: key, keys, values })) ?? [];
    if (wait) return wait;
    const localWait = this.#local.takeRead(key, endpoint, limit, window);
    return wait ?? localWait;
  }

  returnRead(key: string, endpoint: string): void {
    this.#local.returnRead(key, endpoint);
    if (this.#redis.isUp)
      this.#redis.runAndForget({ script: RETURN_READ, credential: key, keys: [readsKey(endpoint)] });
  }

  async pause(key: string, scope: string, duration: number): Promise<void> {
    if (!(duration > 0)) return;
    this.#local.pause(key, scope, duration);
    await this.#sharePause(key, scope, duration);
  }

  async pausedFor(key: string, scopes: readonly string[]): Promise<number[]> {
    const topic = [key, ...scopes].join(" ");
    let query = this.#pauseQueries.get(topic);
    if (query === undefined) {
      query = this.#comparePauses(key, scopes).finally(() => this.#pauseQueries.delete(topic));
      this.#pauseQueries.set(topic, query);
    }
    await query;
    return this.#local.pausedFor(key, scopes);
  }

  /** Learns the fleet's pauses, and gives Redis those that it missed or lost while it was away. */
  async #comparePauses(key: string, scopes: readonly string[]): Promise<void> {
    const shared = await this.#redis.run({ script: PAUSED_FOR, credential: key, keys: scopes.map(pauseKey) });
    if (shared === undefined) return;
    const known = this.#local.pausedFor(key, scopes);
    for (const [index, scope] of scopes.entries()) {
      const [theirs = 0, ours = 0] = [shared[index], known[index]];
      if (theirs > ours) this.#local.pause(key, scope, theirs);
      // A smaller difference may be travel time, and passing that back and forth would stretch the pause.
      else if (ours > theirs + this.#redis.timeout) await this.#sharePause(key, scope, ours);
    }
  }

  #sharePause(key: string, scope: string, duration: number): Promise<unknown> {
    const values = [Math.ceil(Math.min(duration, FOREVER))];
    return this.#redis.run({ script: PAUSE, credential: key, keys: [pauseKey(scope)], values });
  }

  #queueOf(key: string): SlotQueue {
    const queue = this.#queues.get(key) ?? new SlotQueue(this.#redis, key, this.#lease, () => this.#queues.delete(key));
    this.#queues.set(key, queue);
    return queue;
  }
}

/** Hashed, because the route of a raw request can hold private names. */
function readsKey(endpoint: string): string {
  return `reads:${fingerprint(endpoint).slice(0, 16)}`;
}

function pauseKey(scope: string): string {
  return `pause:${scope}`;
}
