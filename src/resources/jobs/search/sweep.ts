// For a search that GitHub can sort by date. Each query begins at the second where the last one
// ended, so no request is spent on finding ranges, and hits that come or go meanwhile shift nothing.
// Page numbers are used only where that would repeat too much: in a crowded second, and for users.
import { isRecord } from "../../../support/values.js";
import type { Span } from "./span.js";
import { type SplitState, startSplit } from "./split.js";
import {
  areIntegers,
  type Batch,
  CAP,
  type Hit,
  LAST_PAGE,
  MOST_MISPLACED,
  MOST_REREADS,
  PAGE_SIZE,
  type Reader,
  type Step,
  type Strategy,
  unseen,
} from "./strategy.js";

interface State extends Span {
  page: number;
  /** The span's hits, as the page before counted them. */
  total: number;
  /** The keys on the pages before. */
  read: string[];
  /** The last hit on them. */
  last?: Hit | undefined;
  /** Keys from earlier queries that may come again. */
  earlier: string[];
  rereads: number;
}

/** A new query repeats the hits of its first second. Above this many, asking for the next page costs less. */
const MOST_REPEATS = 20;
/** This many unsorted dates are in order by chance only once in 40,000 times. */
const SAMPLE_SIZE = 8;

export function startSweep({ from, to }: Span, earlier: string[] = []): State {
  return { from, to, page: 1, total: 0, read: [], earlier, rereads: 0 };
}

export class Sweep<H extends Hit> implements Strategy<H, State> {
  readonly #reader: Reader<H>;
  /** The end of the span that the sweep moves, and which way. */
  readonly #edge: keyof Span;
  readonly #direction: number;
  #hasSampled = false;

  constructor(reader: Reader<H>, order: "asc" | "desc") {
    this.#reader = reader;
    this.#edge = order === "asc" ? "from" : "to";
    this.#direction = order === "asc" ? 1 : -1;
  }

  isState(value: unknown): value is State {
    if (!isRecord(value)) return false;
    const { from, to, page, total, read, earlier, rereads } = value;
    return areIntegers(from, to, page, total, rereads) && Array.isArray(read) && Array.isArray(earlier);
  }

  async step(state: State): Promise<Step<H, State | SplitState>> {
    const batch = await this.#reader.read(state, state.page);
    const hasMoved = state.page > 1 && mayHaveSkipped(state, batch);
    const endsQuery = hasMoved || (state.page === LAST_PAGE && batch.total > CAP);
    if (
      batch.total > PAGE_SIZE &&
      (this.#isUnsorted(batch.hits) || (endsQuery && (await this.#sampleIsUnsorted(batch))))
    ) {
      return { fresh: [], next: startSplit(state, [...state.earlier, ...state.read]), isProbe: true };
    }
    if (hasMoved && state.rereads < MOST_REREADS) {
      const next = (await this.#advance(state)) ?? { ...this.#restart(state, state), rereads: state.rereads + 1 };
      return { fresh: [], next };
    }
    const { hits, total } = batch;
    const last = hits.at(-1);
    const after: State = {
      ...state,
      page: state.page + 1,
      total,
      read: [...state.read, ...hits.map(({ key }) => key)],
      last: last ? { key: last.key, time: last.time, login: last.login } : state.last,
    };
    const { next, isCut } = await this.#onward(after, hits);
    return { fresh: unseen(hits, state.earlier, state.read), next, isCut: isCut || hasMoved };
  }

  /** A sweep through hits that the server has not sorted would pass over most of them, and never know. */
  #isUnsorted(hits: readonly Pick<Hit, "time">[], tolerance = MOST_MISPLACED): boolean {
    const times = hits.flatMap(({ time }) => (time === undefined ? [] : time * this.#direction));
    return times.filter((time, index) => time < (times[index - 1] ?? time)).length > tolerance;
  }

  /** Where hits show no date, those of a few are asked for, once, before the sweep first relies on their order. */
  async #sampleIsUnsorted({ hits }: Batch<H>): Promise<boolean> {
    if (this.#hasSampled || hits.some(({ time }) => time !== undefined)) return false;
    this.#hasSampled = hits.length >= SAMPLE_SIZE;
    const stride = Math.ceil(hits.length / SAMPLE_SIZE);
    const sample: Pick<Hit, "time">[] = [];
    for (const hit of hits.filter((_, index) => index % stride === 0))
      sample.push({ time: await this.#reader.timeOf(hit) });
    return this.#isUnsorted(sample, 0);
  }

  /** Where to go from a page that has been read. `state` points at the page after it. */
  async #onward(state: State, hits: readonly H[]): Promise<{ next: State | undefined; isCut: boolean }> {
    const pagesRead = state.page - 1;
    if (pagesRead * PAGE_SIZE >= state.total) return { next: undefined, isCut: state.read.length < state.total };
    const repeats = hits.filter(({ time }) => time === state.last?.time);
    if (state.last?.time !== undefined && repeats.length <= MOST_REPEATS && repeats.length < hits.length) {
      const next = await this.#advance(state);
      if (next) return { next: { ...next, earlier: repeats.map(({ key }) => key) }, isCut: false };
    }
    if (pagesRead < LAST_PAGE) return { next: state, isCut: false };

    for (const last of [...hits].reverse()) {
      const time = await this.#reader.timeOf(last);
      if (time === undefined) continue;
      const next = await this.#advance({ ...state, last: { key: last.key, time } });
      return next ? { next, isCut: false } : this.#leaveSecond(state, time);
    }
    return { next: undefined, isCut: true };
  }

  /** A new query from the last hit's second, unless that is where this one began. */
  async #advance(state: State): Promise<State | undefined> {
    const time = state.last && (await this.#reader.timeOf(state.last));
    if (time === undefined || time < state.from || time > state.to || time === state[this.#edge]) return undefined;
    return this.#restart(state, { ...state, [this.#edge]: time });
  }

  /** All that GitHub gives of this query is in one second, so whatever else that second has is out of reach. */
  async #leaveSecond(state: State, time: number): Promise<{ next: State | undefined; isCut: boolean }> {
    if (time !== state[this.#edge]) return { next: undefined, isCut: true };
    const { total } = await this.#reader.read({ from: time, to: time }, 1);
    const rest = { ...state, [this.#edge]: time + this.#direction };
    return { next: rest.from <= rest.to ? startSweep(rest) : undefined, isCut: total > CAP };
  }

  #restart({ earlier, read }: State, span: Span): State {
    const again = new Set(read);
    return startSweep(span, [...earlier.filter((key) => !again.has(key)), ...again].slice(-2 * CAP));
  }
}

/**
 * A hit that disappears moves the next one to a page that has been read. A repeat without a new hit means that two
 * have swapped.
 */
function mayHaveSkipped(state: State, { hits, total }: Batch<Hit>): boolean {
  return total < state.total || hits.length - unseen(hits, state.read).length > total - state.total;
}
