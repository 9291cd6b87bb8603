import { ignore, orAbort } from "../support/wait.js";
import type { Command, ScriptRunner } from "./script-runner.js";
import { JOIN_QUEUE, LEAVE_QUEUE } from "./scripts.js";

interface Ticket {
  id: string;
  limit: number;
  /** `unchecked` is in use too, but was let in while Redis was away. */
  state: "waiting" | "admitted" | "unchecked";
  /** Whether Redis may have heard of it. */
  listed: boolean;
  admit(): void;
}

const SHORTEST_POLL = 10;
const LONGEST_POLL = 250;
/** Less than any request to GitHub takes, so a worker far back in the queue can sleep this long for each round ahead. */
const SHORTEST_REQUEST = 20;

/**
 * This worker's part of one credential's queue for slots. Every request in the fleet takes a ticket,
 * and goes when fewer than `limit` are ahead of it, so nobody is overtaken. One command at a time
 * speaks for all of the worker's tickets: it lists the new, renews the old, and learns their ranks.
 */
export class SlotQueue {
  readonly #redis: ScriptRunner;
  readonly #credential: string;
  readonly #lease: number;
  readonly #onEmpty: () => void;
  readonly #tickets = new Set<Ticket>();
  #timer: ReturnType<typeof setTimeout> | undefined;
  #asking = false;
  #askAgain = false;
  /** The rank of the first ticket that waits, and since when it has had it. */
  #front = { rank: -1, since: 0 };

  constructor(redis: ScriptRunner, credential: string, lease: number, onEmpty: () => void) {
    this.#redis = redis;
    this.#credential = credential;
    this.#lease = lease;
    this.#onEmpty = onEmpty;
  }

  /** Resolves with the function that frees the slot. */
  async take(limit: number, signal: AbortSignal | undefined): Promise<() => void> {
    const ticket: Ticket = { id: crypto.randomUUID(), limit, state: "waiting", listed: false, admit: ignore };
    const admitted = new Promise<void>((resolve) => {
      ticket.admit = resolve;
    });
    this.#tickets.add(ticket);
    void this.#refresh();
    try {
      await orAbort(admitted, signal);
    } catch (error) {
      this.#leave(ticket);
      throw error;
    }
    return () => this.#leave(ticket);
  }

  #leave(ticket: Ticket): void {
    if (!this.#tickets.delete(ticket)) return;
    if (ticket.listed) this.#redis.runAndForget(this.#command(LEAVE_QUEUE, [ticket.id]));
    if (this.#tickets.size === 0) {
      clearTimeout(this.#timer);
      this.#onEmpty();
    } else if (ticket.state !== "waiting" && [...this.#tickets].some(({ state }) => state === "waiting")) {
      void this.#refresh();
    }
  }

  async #refresh(): Promise<void> {
    this.#askAgain = this.#asking;
    if (this.#asking) return;
    clearTimeout(this.#timer);
    const tickets = [...this.#tickets];
    for (const ticket of tickets) ticket.listed ||= this.#redis.isUp;
    const values = tickets.flatMap(({ id, state }) => [id, state]);
    this.#asking = true;
    const ranks = await this.#redis.run(this.#command(JOIN_QUEUE, [this.#lease, ...values]));
    this.#asking = false;

    const poll = this.#admit(tickets, ranks);
    if (this.#tickets.size === 0) return;
    if (this.#askAgain) return void this.#refresh();
    this.#timer = setTimeout(() => void this.#refresh(), Math.min(poll ?? this.#lease, this.#lease / 3));
    // A call that waits must keep the process alive. A renewal must not.
    if (poll === undefined) this.#timer.unref?.();
  }

  /** Admits the tickets within the limit (all, without Redis), and gives the time until the rest should ask again. */
  #admit(tickets: Ticket[], ranks: number[] | undefined): number | undefined {
    let poll: number | undefined;
    for (const [index, ticket] of tickets.entries()) {
      const rank = ranks?.[index] ?? 0;
      if (ticket.state !== "waiting") continue;
      if (rank < ticket.limit) {
        this.#front.rank = -1;
        ticket.state = ranks ? "admitted" : "unchecked";
        ticket.admit();
      } else {
        poll ??= this.#pollDelay(rank, ticket.limit);
      }
    }
    return poll;
  }

  /** The wait before the next poll. It grows with the ticket's rank, and with the time that the queue has not moved. */
  #pollDelay(rank: number, limit: number): number {
    const now = performance.now();
    if (rank !== this.#front.rank) this.#front = { rank, since: now };
    const roundsAhead = Math.floor(rank / limit) - 1;
    return Math.min(LONGEST_POLL, SHORTEST_POLL + roundsAhead * SHORTEST_REQUEST + (now - this.#front.since) / 4);
  }

  #command(script: string, values: (string | number)[]): Command {
    return { script, credential: this.#credential, keys: ["line", "leases"], values };
  }
}
