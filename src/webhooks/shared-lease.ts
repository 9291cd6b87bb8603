// A lease on a key, in a store that can only get, set and delete. Two processes may both read that a key
// is free, so they then pass Lamport's splitter, which lets at most one through with those three operations.
import type { CacheStore } from "../client/contracts/stores.js";
import { isRecord } from "../support/values.js";
import { startTimer } from "../support/wait.js";

/** What is stored under a key. Users keep these, so a change of shape needs a new `version` and a reader for this one. */
type Entry = { version: 1; state: "done" } | { version: 1; state: "running"; token: string };

/** A lease ends by itself after this long, unless it is renewed. That frees the work of a process that died. */
export const LEASE_TIME = 30_000;
/** The splitter stays shut for this long, which must cover the three operations between it and the lease. */
const GATE_TIME = 3000;
const STORE_TIMEOUT = 1000;

/** Each method rejects if the store fails or hangs. */
export class SharedLease {
  readonly #store: CacheStore;
  readonly #key: string;
  /** When each token was first seen. */
  readonly #seen = new Map<unknown, number>();

  constructor(store: CacheStore, key: string) {
    this.#store = store;
    this.#key = key;
  }

  /** Takes the lease, or tells why not. After `running`, try again. */
  async take(): Promise<"taken" | Entry["state"]> {
    const before = await this.#state();
    if (before) return before;

    const [turn, gate] = [`${this.#key}:turn`, `${this.#key}:gate`];
    const token = crypto.randomUUID();
    await this.#set(turn, token, LEASE_TIME);
    if (this.#isLive(await this.#get(gate), GATE_TIME)) return "running";
    await this.#set(gate, token, GATE_TIME);
    const last = await this.#get(turn);
    // Keyv hides its backend's failures, and answers as if it were empty.
    if (typeof last !== "string") throw new Error("it does not give back what it was given");
    if (last !== token) return "running";

    const after = await this.#state();
    if (after) return after;
    await this.renew();
    return "taken";
  }

  renew(): Promise<void> {
    return this.#set(
      this.#key,
      { version: 1, state: "running", token: crypto.randomUUID() } satisfies Entry,
      LEASE_TIME,
    );
  }

  markDone(ttl: number): Promise<void> {
    return this.#set(this.#key, { version: 1, state: "done" } satisfies Entry, ttl);
  }

  async release(): Promise<void> {
    await inTime(this.#store.delete(`${this.#key}:gate`));
    await inTime(this.#store.delete(this.#key));
  }

  async #state(): Promise<Entry["state"] | undefined> {
    const entry = await this.#get(this.#key);
    if (!isRecord(entry) || entry.version !== 1) return undefined;
    if (entry.state === "done") return "done";
    return this.#isLive(entry.token, LEASE_TIME) ? "running" : undefined;
  }

  /** Some stores ignore a lifetime. So a token also ends by this process's own clock, which need not agree with another's. */
  #isLive(token: unknown, lifetime: number): boolean {
    if (typeof token !== "string") return false;
    if (!this.#seen.has(token)) this.#seen.set(token, Date.now());
    return Date.now() - (this.#seen.get(token) as number) < lifetime;
  }

  #get(key: string): Promise<unknown> {
    return inTime(this.#store.get(key));
  }

  async #set(key: string, value: unknown, ttl: number): Promise<void> {
    if ((await inTime(this.#store.set(key, value, ttl))) === false) throw new Error("it refused a write");
  }
}

function inTime(answer: unknown): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const cancel = startTimer(STORE_TIMEOUT, () => reject(new Error(`it did not answer in ${STORE_TIMEOUT} ms`)));
    Promise.resolve(answer).finally(cancel).then(resolve, reject);
  });
}
