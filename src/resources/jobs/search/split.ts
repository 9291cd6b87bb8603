// For a search that GitHub cannot sort by date. Time is cut into windows of at most 1,000 hits.
// A window that proves too full costs one request, but its count and its dates steer the next cuts.
import { isRecord } from "../../../support/values.js";
import type { Span } from "./span.js";
import {
  areIntegers,
  type Batch,
  CAP,
  type Hit,
  LAST_PAGE,
  MOST_REREADS,
  PAGE_SIZE,
  type Reader,
  type Step,
  type Strategy,
  unseen,
} from "./strategy.js";

/** The window being read is `from..to`. */
export interface SplitState extends Span {
  /** The end of the whole search. */
  end: number;
  /** What is known of the time ahead: about `count` hits lie in `from..time`. Nearest first. */
  marks: [time: number, count: number][];
  page: number;
  /** The window's hits, as the page before counted them. */
  total: number;
  /** The keys given from this window. */
  given: string[];
  /** The keys given from a window that grew too full while it was read. */
  carried: string[];
  /** Whether a hit went during this reading, which may have pulled another on to a page already read. */
  shrank: boolean;
  rereads: number;
}

/** A cut aims at this many hits, and a known stretch is worth reading from half of it. */
const AIM = 800;
/** Blind cuts stay within 1970 to 2100. */
const PLAUSIBLE: Span = { from: 0, to: 4_102_444_800 };

/** `carried` are the keys of hits in the span that have been given already. */
export function startSplit({ from, to }: Span, carried: string[] = []): SplitState {
  return { from, to, end: to, marks: [], page: 1, total: 0, given: [], carried, shrank: false, rereads: 0 };
}

export class Split<H extends Hit> implements Strategy<H, SplitState> {
  readonly #reader: Reader<H>;
  /** The dates on the first page of each window that was too full, by the window's end. */
  readonly #samples = new Map<number, number[]>();
  /** If the window being read was cut by a sample, the hits of the window that it was cut from. */
  #guessedFrom: number | undefined;
  /** GitHub's best matches may be no fair sample. Each bad guess in a row doubles the blind cuts before the next. */
  #badGuesses = 0;
  #blindCuts = 0;

  constructor(reader: Reader<H>) {
    this.#reader = reader;
  }

  isState(value: unknown): value is SplitState {
    if (!isRecord(value)) return false;
    const { from, to, end, page, total, rereads, marks, given, carried } = value;
    return areIntegers(from, to, end, page, total, rereads) && [marks, given, carried].every(Array.isArray);
  }

  async step(state: SplitState): Promise<Step<H, SplitState>> {
    const batch = await this.#reader.read(state, state.page);
    const { hits, total } = batch;
    this.#judgeGuess(total);
    if (total > CAP && state.from < state.to) return { fresh: [], next: this.#narrow(state, batch), isProbe: true };

    const distinct = unseen(hits, state.given);
    const fresh = unseen(distinct, state.carried);
    const given = [...state.given, ...distinct.map(({ key }) => key)];
    const shrank = state.shrank || (state.page > 1 && total < state.total);
    if (state.page * PAGE_SIZE < total && state.page < LAST_PAGE) {
      return { fresh, next: { ...state, page: state.page + 1, total, given, shrank } };
    }
    const isShort = shrank || given.length < total;
    if (isShort && total <= CAP && state.rereads < MOST_REREADS) {
      return { fresh, next: { ...state, page: 1, given, shrank: false, rereads: state.rereads + 1 } };
    }
    return { fresh, next: this.#moveOn(state, total), isCut: isShort };
  }

  #narrow(state: SplitState, { hits, total }: Batch<H>): SplitState {
    this.#samples.set(
      state.to,
      hits.flatMap(({ time }) => time ?? []).sort((a, b) => a - b),
    );
    const marks: SplitState["marks"] = [
      ...state.marks.filter(([time]) => time < state.to),
      [state.to, total],
      ...state.marks.filter(([time]) => time > state.to),
    ];
    return this.#nextWindow({ ...state, marks, carried: [...state.carried, ...state.given] });
  }

  #moveOn(state: SplitState, total: number): SplitState | undefined {
    if (state.to >= state.end) return undefined;
    for (const time of this.#samples.keys()) if (time <= state.to) this.#samples.delete(time);
    const marks = state.marks.filter(([time]) => time > state.to).map(([time, count]) => [time, count - total]);
    return this.#nextWindow({ ...state, from: state.to + 1, marks: marks as SplitState["marks"] });
  }

  #nextWindow({ from, end, marks, carried }: SplitState): SplitState {
    return { ...startSplit({ from, to: this.#chooseCut(from, end, marks) }, carried), end, marks };
  }

  #chooseCut(from: number, end: number, marks: SplitState["marks"]): number {
    const index = marks.findIndex(([, count]) => count > CAP);
    const over = marks[index];
    if (!over) return end;
    const [low, lowCount] = marks[index - 1] ?? [from - 1, 0];
    const [high, highCount] = over;
    if (low >= from && (lowCount >= AIM / 2 || low + 1 === high)) return low;
    if (high === from) return from;

    const sample = (this.#samples.get(high) ?? []).filter((time) => time > low && time <= high);
    const isGuess = sample.length > 0 && this.#blindCuts-- <= 0;
    this.#guessedFrom = isGuess ? highCount : undefined;
    const share = (AIM - lowCount) / (highCount - lowCount);
    const middle = Math.floor((Math.max(low, PLAUSIBLE.from) + Math.min(high, PLAUSIBLE.to)) / 2);
    const cut = isGuess ? (sample[Math.floor(share * (sample.length - 1))] as number) : middle;
    return Math.max(low + 1, Math.min(cut, high - 1));
  }

  #judgeGuess(total: number): void {
    if (this.#guessedFrom === undefined) return;
    // A guess is bad if its window is nearly empty, or did not get half way to the aim.
    const isBad = total < AIM / 6 || total > Math.max(CAP, (this.#guessedFrom + AIM) / 2);
    this.#guessedFrom = undefined;
    this.#badGuesses = isBad ? this.#badGuesses + 1 : 0;
    this.#blindCuts = isBad ? 2 ** (this.#badGuesses - 1) : 0;
  }
}
