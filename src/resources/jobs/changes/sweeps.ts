// Changes are read newest first, back to the last run's time. `since` is sent only where a cap leaves no
// other way: pull requests do not have it, and on comments it gives server errors in large repositories.
import type { Operation } from "../../../client/contracts/operation.js";
import { LONGEST_REPLY } from "../../../client/pagination/laps.js";
import type { Page, Paginator } from "../../../client/pagination/page.js";
import type { WalkBounds } from "../../../client/pagination/walk.js";
import type { Progress } from "./checkpoint.js";

export interface Changed {
  id: number | bigint;
  updated_at: string;
}

/** A page of changes, and how far the sync has come once the first `count` of its items are done with. */
export interface Batch<T> {
  page: Page<T>;
  after(count: number): Progress;
  isLast: boolean;
  /** Set if changes may have been left out. They are then looked for again in the next run. */
  isCut: boolean;
}

export interface ChangeSource<T> {
  operation: Operation;
  /** A stable list, sorted by update. */
  list(params: { direction: "asc" | "desc"; since?: Date | undefined }, bounds?: WalkBounds): Paginator<T>;
}

/** A change may show a minute late. */
const LAG = 60 + LONGEST_REPLY;

export async function* batchesFrom<T extends Changed>(
  source: ChangeSource<T>,
  start: Progress,
): AsyncGenerator<Batch<T>> {
  let progress = start;
  for (;;) {
    // A sweep that is taken up again may have begun long ago, so a new one follows it.
    const isResumed = progress.sweep !== undefined;
    for await (const batch of progress.isAscending ? oldestFirst(source, progress) : newestFirst(source, progress)) {
      progress = batch.after(batch.page.items.length);
      const isLast = batch.isLast && (batch.isCut || !(isResumed || progress.isAscending));
      yield { ...batch, isLast };
      if (isLast) return;
    }
  }
}

async function* newestFirst<T extends Changed>(
  { operation, list }: ChangeSource<T>,
  { since, sweep }: Progress,
): AsyncGenerator<Batch<T>> {
  const changes = list({ direction: "desc" }, { floor: since, acceptsRepeats: true });
  const given = new Set(sweep?.given);
  let standing = sweep;
  for await (const page of changes.pages({ from: sweep?.from })) {
    const before = standing ?? { until: Math.max(since, Math.min(settledAt(page), afterNewest(page))), given: [] };
    const items = page.items.filter((item) => !given.has(versionOf(item)));
    const turnsRound = changes.truncated && operation.cap !== undefined && !!operation.query?.includes("since");
    const isLast = page.next === undefined || turnsRound;
    standing = { until: before.until, from: page.next, given: [] };
    const end: Progress = turnsRound
      ? { since, isAscending: true }
      : isLast
        ? { since: changes.truncated ? since : before.until }
        : { since, sweep: standing };
    const within = (count: number): Progress => ({
      since,
      sweep: { ...before, given: [...before.given, ...items.slice(0, count).map(versionOf)] },
    });
    const after = (count: number): Progress => (count === items.length ? end : within(count));
    yield { page: { ...page, items }, after, isLast, isCut: changes.truncated && !turnsRound };
    if (isLast) return;
  }
}

/** For what lies beyond a cap. Each time the list is cut, the next sweep starts at the time that this one reached. */
async function* oldestFirst<T extends Changed>({ list }: ChangeSource<T>, start: Progress): AsyncGenerator<Batch<T>> {
  // The description does not say whether `since` includes its own second.
  const changes = list({ direction: "asc", since: start.since > 1 ? new Date((start.since - 1) * 1000) : undefined });
  let reached = start.since;
  let settled: number | undefined;
  for await (const page of changes.pages()) {
    settled ??= settledAt(page);
    const [before, until, isWhole] = [reached, Math.max(reached, settled), !changes.truncated];
    const after = (count: number): Progress => {
      if (isWhole && page.next === undefined && count === page.items.length) return { since: until };
      const time = isWhole ? timeOf(page.items[count - 1]) : 0;
      return { since: Math.max(before, Math.min(time, until)), isAscending: true };
    };
    reached = after(page.items.length).since;
    const isLast = page.next === undefined || !isWhole;
    yield { page, after, isLast, isCut: !isWhole && reached === start.since };
    if (isLast) return;
  }
}

/** The time before which every change was there to be seen when this page was read. */
function settledAt({ response, items }: Page<Changed>): number {
  // A browser may not be shown the `Date` header.
  const now = Date.parse(response.headers.get("date") ?? "") / 1000 || Math.max(0, ...items.map(timeOf));
  return now - LAG;
}

/** Any later change is at least this new, even on a mock whose clock has nothing to do with its items. */
function afterNewest({ items }: Page<Changed>): number {
  return timeOf(items[0]) + 1;
}

function timeOf(item: Changed | undefined): number {
  return Math.floor(Date.parse(item?.updated_at ?? "") / 1000) || 0;
}

function versionOf(item: Changed): string {
  return `${item.id}@${timeOf(item)}`;
}
