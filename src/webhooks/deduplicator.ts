import type { CacheStore } from "../client/contracts/stores.js";
import { checkMethods } from "../errors/arguments.js";
import { ignore, startTimer } from "../support/wait.js";
import { isSameHook, SharedLease } from "./shared-lease.js";
import { type Lease, newLease, RENEWAL_INTERVAL, Waiter } from "./waiter.js";

const MOST_REMEMBERED = 50_000;
/** Far more hooks than get one event. A hook's id is not signed, so a replayed delivery can name any number. */
const MOST_HOOKS = 100;

interface DeduplicatorOptions {
  /** The start of each key in the store. */
  prefix: string;
  /** How long an id counts as done. */
  ttl: number;
  store: CacheStore | undefined;
  /** Work goes on without a store that fails, since doing it twice is better than never. */
  onStoreError: (error: unknown) => void;
}

/** One hook's copy of an id, in this process. */
interface Mark {
  hook: number | undefined;
  /** Set while the work runs. It expires, because workerd may drop a request's work without notice. */
  lease?: Lease | undefined;
  doneUntil: number;
}

/** Runs the work of an id once for each hook, and again only if it failed. */
export class Deduplicator {
  readonly #options: DeduplicatorOptions;
  /** By id, oldest first. */
  readonly #marks = new Map<string, Mark[]>();

  constructor(options: DeduplicatorOptions) {
    if (options.store !== undefined) checkMethods("store", options.store, ["get", "set", "delete"]);
    this.#options = options;
  }

  /** Waits while the id is running elsewhere. Gives `false` if `work` was not run, because it was done already. */
  async run(id: string, work: () => Promise<unknown>, hook?: number): Promise<boolean> {
    const waiter = new Waiter(id);
    for (;;) {
      const others = this.#marks.get(id)?.filter((other) => isSameHook(other.hook, hook)) ?? [];
      if (others.some(({ doneUntil }) => doneUntil > Date.now())) return false;
      if (!others.some(({ lease }) => lease && waiter.isHeld(lease))) break;
      await waiter.pause();
    }

    const { prefix, ttl, store, onStoreError } = this.#options;
    const mark = this.#addMark(id, hook);
    const shared = store && new SharedLease(store, { key: prefix + id, hook, ttl }, waiter);
    let held: SharedLease | undefined;
    let renewal: Promise<void> | undefined;
    let stopRenewing = ignore;
    const renew = (): void => {
      mark.lease = newLease();
      renewal = held?.renew().catch(onStoreError);
      stopRenewing = startTimer(RENEWAL_INTERVAL, renew);
    };
    renew();
    let isDone = false;
    try {
      while (shared && !held) {
        const state = await shared.take().catch(onStoreError);
        if (state === "done") return false;
        if (state === "running") await waiter.pause();
        else held = shared;
      }
      await work();
      isDone = true;
      return true;
    } finally {
      stopRenewing();
      if (held) {
        // Wait for a renewal in flight, since it would overwrite the "done" entry if it arrived later.
        await renewal;
        await (isDone ? held.markDone() : held.release()).catch(onStoreError);
      }
      mark.lease = undefined;
      if (isDone) mark.doneUntil = Date.now() + ttl;
    }
  }

  #addMark(id: string, hook: number | undefined): Mark {
    if (this.#marks.size >= MOST_REMEMBERED + 1000) {
      // Each search for a Map's first key passes over those deleted before, so the oldest go a thousand at a time.
      for (const oldest of this.#marks.keys()) {
        if (this.#marks.size <= MOST_REMEMBERED) break;
        this.#marks.delete(oldest);
      }
    }
    const mark = { hook, doneUntil: 0 };
    const others = this.#marks.get(id)?.filter((other) => other.hook !== hook) ?? [];
    this.#marks.set(id, [...others, mark].slice(-MOST_HOOKS));
    return mark;
  }
}
