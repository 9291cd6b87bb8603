import type { Quota } from "../contracts/reply.js";

/** What happened in one window of a bucket, which is the time between two resets. */
interface Window {
  resetsAt: number;
  /** What was left when this client began to watch, and the least that it has seen since. */
  highest: number;
  lowest: number;
  /** What this client is known to have paid. */
  paid: number;
  /** What it may have paid besides, as for a reply that was lost. */
  unsure: number;
}

interface Spending {
  spent: number;
  spentByOthers: number;
}

/** GitHub's servers differ by a second on when one window ends. */
const RESET_JITTER = 1000;

/** A late reply belongs to the window before, and GitHub can count one token in two windows at once. */
const MOST_WINDOWS = 4;

/** One credential's quota in one bucket: the best figure known, and who spent the rest. */
export class Bucket {
  readonly resource: string;
  readonly installationId: number | undefined;
  figure: Quota | undefined;
  #windows: Window[] = [];
  /** The spending in windows that have been forgotten. */
  #earlier: Spending = { spent: 0, spentByOthers: 0 };

  constructor(resource: string, installationId: number | undefined) {
    this.resource = resource;
    this.installationId = installationId;
  }

  /** Takes in the figure of a reply that cost `paid`. `known` was the figure when its request was sent. */
  observe(quota: Quota, paid: number, known: Quota | undefined): void {
    const window = this.#windowOf(quota);
    window.highest = Math.max(window.highest, quota.remaining + paid);
    window.paid += paid;
    // Replies overtake each other, so one is known to be newer only if no figure came while it was on its way.
    const isNewer = this.figure === known;
    if (isNewer) window.lowest = quota.remaining;
    if (isNewer || this.#isBetter(quota)) this.figure = quota;
  }

  /** Takes in a figure of `GET /rate_limit`, which can show a bucket as unused when it is not. */
  inform(quota: Quota): void {
    this.#windowOf(quota);
    if (this.#isBetter(quota)) this.figure = quota;
  }

  /** Notes a price that GitHub may or may not have charged. */
  doubt(price: number): void {
    const window = this.#windows.at(-1);
    if (window) window.unsure += price;
  }

  get spending(): Spending {
    return this.#windows.reduce(add, this.#earlier);
  }

  /** The lower figure stands until its window ends. */
  #isBetter(quota: Quota): boolean {
    const { figure } = this;
    if (figure === undefined || follows(quota, figure)) return true;
    return !follows(figure, quota) && quota.remaining <= figure.remaining;
  }

  #windowOf(quota: Quota): Window {
    const { resetsAt, remaining, limit } = quota;
    const isNext = this.figure !== undefined && follows(quota, this.figure);
    let window = this.#windows.findLast((other) => Math.abs(other.resetsAt - resetsAt) <= (isNext ? 0 : RESET_JITTER));
    if (window === undefined) {
      window = { resetsAt, highest: isNext ? limit : remaining, lowest: remaining, paid: 0, unsure: 0 };
      this.#windows.push(window);
      this.#earlier = this.#windows.splice(0, this.#windows.length - MOST_WINDOWS).reduce(add, this.#earlier);
    }
    window.lowest = Math.min(window.lowest, remaining);
    return window;
  }
}

/** Whether `later` is of a window that began after that of `earlier` had ended. */
function follows(later: Quota, earlier: Quota): boolean {
  return later.resetsAt > earlier.resetsAt && later.seenAt >= earlier.resetsAt;
}

/** A fall that no reply explains is put down to this client's unsure requests first, and then to others. */
function add({ spent, spentByOthers }: Spending, { highest, lowest, paid, unsure }: Window): Spending {
  const unexplained = Math.max(0, highest - lowest - paid);
  const own = Math.min(unexplained, unsure);
  return { spent: spent + paid + own, spentByOthers: spentByOthers + unexplained - own };
}
