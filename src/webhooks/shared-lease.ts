// A lease on a key, in a store that can only get, set and delete. Two processes may both read that a key
// is free, so they then pass Lamport's splitter, which lets at most one through with those three operations.
import type { CacheStore } from "../client/contracts/stores.js";
import { isRecord } from "../support/values.js";
import { startTimeout } from "../support/wait.js";
import { type Lease, newLease, type Waiter } from "./waiter.js";

/** What is stored under a key. Users keep these, so a change of shape needs a new `version` and a reader for this one. */
type Entry = { version: 1; state: "done"; hook?: number } | ({ version: 1; state: "running" } & Lease);

/** The splitter stays shut for this long, which must cover the three operations between it and the lease. */
const GATE_TIME = 3000;
/** The `turn` key is read back at once. It lives this long because an expired one would look like a failed store. */
const TURN_TIME = 10 * 60_000;
const STORE_TIMEOUT = 1000;

interface Subject {
  /** The id's key. Each hook has a key of its own below it. */
  key: string;
  hook: number | undefined;
  /** How long the store keeps an entry. A lease is kept as long, since a store's clock may jump too. */
  ttl: number;
}

/** Each method rejects if the store fails or hangs. */
export class SharedLease {
  readonly #store: CacheStore;
  readonly #subject: Subject;
  readonly #key: string;
  readonly #waiter: Waiter;

  constructor(store: CacheStore, subject: Subject, waiter: Waiter) {
    this.#store = store;
    this.#subject = subject;
    this.#key = subject.hook === undefined ? subject.key : `${subject.key}:hook:${subject.hook}`;
    this.#waiter = waiter;
  }

  /** Takes the lease, or tells why not. After `running`, try again. */
  async take(): Promise<"taken" | Entry["state"]> {
    const before = await this.#state();
    if (before) return before;

    const [turn, gate] = [`${this.#key}:turn`, `${this.#key}:gate`];
    const token = crypto.randomUUID();
    await this.#set(turn, token, TURN_TIME);
    const shutBy = await this.#get(gate);
    // Some stores ignore a lifetime.
    if (typeof shutBy === "string" && this.#waiter.ageOf(shutBy) < GATE_TIME) return "running";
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
    return this.#set(this.#key, { version: 1, state: "running", ...newLease() } satisfies Entry, this.#subject.ttl);
  }

  async markDone(): Promise<void> {
    const { key, hook, ttl } = this.#subject;
    const done: Entry = { version: 1, state: "done" };
    await this.#set(this.#key, done, ttl);
    // For a copy that names no hook, and for 0.2.0, which reads only this key.
    if (hook !== undefined) await this.#set(key, { ...done, hook } satisfies Entry, ttl);
  }

  async release(): Promise<void> {
    await inTime(this.#store.delete(`${this.#key}:gate`));
    await inTime(this.#store.delete(this.#key));
  }

  async #state(): Promise<Entry["state"] | undefined> {
    const { key, hook } = this.#subject;
    const found = await Promise.all([...new Set([this.#key, key])].map((name) => this.#get(name)));
    // An entry under the id's key that names no hook, as all of 0.2.0's do, counts for every hook.
    const entries = found.filter(
      (entry): entry is Entry => isRecord(entry) && entry.version === 1 && isSameHook(entry.hook, hook),
    );
    if (entries.some(({ state }) => state === "done")) return "done";
    const isHeld = (entry: Entry): boolean => "token" in entry && this.#waiter.isHeld(entry);
    return entries.some(isHeld) ? "running" : undefined;
  }

  #get(key: string): Promise<unknown> {
    return inTime(this.#store.get(key));
  }

  async #set(key: string, value: unknown, ttl: number): Promise<void> {
    if ((await inTime(this.#store.set(key, value, ttl))) === false) throw new Error("it refused a write");
  }
}

/** Where the hook is not known, it may be any. */
export function isSameHook(one: unknown, other: number | undefined): boolean {
  return one === other || one === undefined || other === undefined;
}

function inTime(answer: unknown): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const cancel = startTimeout(STORE_TIMEOUT, () => reject(new Error(`it did not answer in ${STORE_TIMEOUT} ms`)));
    Promise.resolve(answer).finally(cancel).then(resolve, reject);
  });
}
