import type { CacheStore } from "../client/contracts/stores.js";
import { checkMethods } from "../errors/arguments.js";
import { GitHubError } from "../errors/index.js";
import { ignore, sleep, startTimer } from "../support/wait.js";
import { LEASE_TIME, SharedLease } from "./shared-lease.js";

const MOST_REMEMBERED = 50_000;
const LONGEST_WAIT = 5 * 60_000;

export interface DeduplicatorOptions {
  /** The start of each key in the store. */
  prefix: string;
  /** How long an id counts as done. */
  ttl: number;
  store: CacheStore | undefined;
  /** Work goes on without a store that fails, since doing it twice is better than never. */
  onStoreError: (error: unknown) => void;
}

/** Runs the work of an id once, and again only if it failed. */
export class Deduplicator {
  readonly #options: DeduplicatorOptions;
  /** When each id stops counting as done, oldest first. */
  readonly #done = new Map<string, number>();
  /** When each lease in this process ends. They can end, because workerd may drop a request's work without a word. */
  readonly #running = new Map<string, number>();

  constructor(options: DeduplicatorOptions) {
    if (options.store !== undefined) checkMethods("store", options.store, ["get", "set", "delete"]);
    this.#options = options;
  }

  /** Waits while the id is running elsewhere. Gives `false` if `work` was not run, because it was done already. */
  async run(id: string, work: () => Promise<unknown>): Promise<boolean> {
    const start = Date.now();
    while (isAhead(this.#running.get(id))) await pollAgain(id, start);
    if (isAhead(this.#done.get(id))) return false;

    const { prefix, ttl, store, onStoreError } = this.#options;
    const shared = store && new SharedLease(store, prefix + id);
    let held: SharedLease | undefined;
    let renewal: Promise<void> | undefined;
    let stopRenewing = ignore;
    const renew = (): void => {
      this.#running.set(id, Date.now() + LEASE_TIME);
      renewal = held?.renew().catch(onStoreError);
      stopRenewing = startTimer(LEASE_TIME / 3, renew);
    };
    renew();
    let isDone = false;
    try {
      while (shared && !held) {
        const state = await shared.take().catch(onStoreError);
        if (state === "done") return false;
        if (state === "running") await pollAgain(id, start);
        else held = shared;
      }
      await work();
      isDone = true;
      this.#remember(id);
      return true;
    } finally {
      stopRenewing();
      if (held) {
        // A renewal that arrived later would undo the mark.
        await renewal;
        await (isDone ? held.markDone(ttl) : held.release()).catch(onStoreError);
      }
      this.#running.delete(id);
    }
  }

  #remember(id: string): void {
    this.#done.delete(id);
    this.#done.set(id, Date.now() + this.#options.ttl);
    if (this.#done.size <= MOST_REMEMBERED) return;
    // Each search for a Map's first key passes over those deleted before, so the oldest go a thousand at a time.
    for (const oldest of this.#done.keys()) {
      if (this.#done.size <= MOST_REMEMBERED - 1000) break;
      this.#done.delete(oldest);
    }
  }
}

/** Waits longer each time, up to a second, and with jitter, so that two copies fall out of step. */
function pollAgain(id: string, start: number): Promise<void> {
  const waited = Date.now() - start;
  if (waited < LONGEST_WAIT) return sleep(Math.min(50 + waited / 4, 1000) * (1 - Math.random() / 2), undefined);
  throw new GitHubError(`An earlier copy of ${id} is still being handled after five minutes, so this one is dropped.`);
}

function isAhead(time: number | undefined): boolean {
  return time !== undefined && time > Date.now();
}
