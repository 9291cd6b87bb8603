import type { CacheStore } from "../client/contracts/stores.js";
import { checkMethods } from "../errors/arguments.js";
import { GitHubError } from "../errors/index.js";
import { ignore, sleep, startTimer } from "../support/wait.js";
import { LEASE_TIME, SharedLease } from "./shared-lease.js";

const MOST_REMEMBERED = 50_000;
const LONGEST_WAIT = 5 * 60_000;

interface DeduplicatorOptions {
  /** The start of each key in the store. */
  prefix: string;
  /** How long an id counts as done. */
  ttl: number;
  store: CacheStore | undefined;
  /** Work goes on without a store that fails, since doing it twice is better than never. */
  onStoreError: (error: unknown) => void;
}

/** An id is running, or done, until a time. Running has an end too, because workerd may drop a request's work unnoticed. */
interface Mark {
  isDone: boolean;
  until: number;
}

/** Runs the work of an id once, and again only if it failed. */
export class Deduplicator {
  readonly #options: DeduplicatorOptions;
  /** Oldest first. */
  readonly #marks = new Map<string, Mark>();

  constructor(options: DeduplicatorOptions) {
    if (options.store !== undefined) checkMethods("store", options.store, ["get", "set", "delete"]);
    this.#options = options;
  }

  /** Waits while the id is running elsewhere. Gives `false` if `work` was not run, because it was done already. */
  async run(id: string, work: () => Promise<unknown>): Promise<boolean> {
    const start = Date.now();
    for (let other = this.#marks.get(id); other && other.until > Date.now(); other = this.#marks.get(id)) {
      if (other.isDone) return false;
      await pollAgain(id, start);
    }

    const { prefix, ttl, store, onStoreError } = this.#options;
    const mark = this.#addMark(id);
    const shared = store && new SharedLease(store, prefix + id);
    let held: SharedLease | undefined;
    let renewal: Promise<void> | undefined;
    let stopRenewing = ignore;
    const renew = (): void => {
      mark.until = Date.now() + LEASE_TIME;
      renewal = held?.renew().catch(onStoreError);
      stopRenewing = startTimer(LEASE_TIME / 3, renew);
    };
    renew();
    try {
      while (shared && !held) {
        const state = await shared.take().catch(onStoreError);
        if (state === "done") return false;
        if (state === "running") await pollAgain(id, start);
        else held = shared;
      }
      await work();
      mark.isDone = true;
      return true;
    } finally {
      stopRenewing();
      if (held) {
        // A renewal that arrived later would undo the mark.
        await renewal;
        await (mark.isDone ? held.markDone(ttl) : held.release()).catch(onStoreError);
      }
      mark.until = mark.isDone ? start + ttl : 0;
    }
  }

  #addMark(id: string): Mark {
    if (this.#marks.size >= MOST_REMEMBERED + 1000) {
      // Each search for a Map's first key passes over those deleted before, so the oldest go a thousand at a time.
      for (const oldest of this.#marks.keys()) {
        if (this.#marks.size <= MOST_REMEMBERED) break;
        this.#marks.delete(oldest);
      }
    }
    const mark = { isDone: false, until: 0 };
    this.#marks.set(id, mark);
    return mark;
  }
}

/** Waits longer each time, up to a second, and with jitter, so that two copies fall out of step. */
function pollAgain(id: string, start: number): Promise<void> {
  const waited = Date.now() - start;
  if (waited < LONGEST_WAIT) return sleep(Math.min(50 + waited / 4, 1000) * (1 - Math.random() / 2), undefined);
  throw new GitHubError(`An earlier copy of ${id} is still being handled after five minutes, so this one is dropped.`);
}
