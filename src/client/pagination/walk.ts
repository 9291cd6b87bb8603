// A walk follows GitHub's links until there is a sign that the list has changed. From then on it is
// careful: it overlaps numbered pages, and takes another lap where items can get behind it.
import type { Operation } from "../contracts/operation.js";
import { identityOf } from "./identity.js";
import { type Lap, MOST_LAPS, needsAnother, nextFloorOf, startLap } from "./laps.js";
import { hasCursor, numberIn } from "./links.js";
import { isBeyondCap, lossAtTheEnd } from "./losses.js";
import { hasPageSize, isCounted, largestPage, offsetOf, pageSize, resized } from "./offsets.js";
import { type Order, orderOf } from "./order.js";
import { areDistinct, isFullEnough, isOverlappable, Overlap, type Stretch } from "./overlap.js";
import type { RawPage } from "./page-reader.js";
import { type Anchor, type Mark, Seen } from "./seen.js";
import { startOf, type WalkState } from "./walk-state.js";
import type { OwnWrites } from "./writes.js";

/** What a list of changes asks of its walk. */
export interface WalkBounds {
  /** In a list that has the newest first, the walk ends at the first item that is older than this second. */
  floor: number;
  /** Where a cursor's place cannot be found, the walk gives items again and does not guess. */
  acceptsRepeats: boolean;
}

export interface WalkPlan extends Partial<WalkBounds> {
  /** The path of the first page. The walk never gives an item from before it. */
  first: string;
  operation: Operation;
  writes: OwnWrites;
  /** Set where the pages may have moved without a sign. */
  isStable: boolean;
}

/** The items of a page that the walk gives, each with its index on that page. */
export type Fresh = (Mark & { index: number })[];

type History = Pick<WalkState, "began" | "credit" | "newest">;

/** A cursor of a careful walk has at least this many anchors, however small its pages are. */
const ANCHORS_IN_CURSOR = 100;
const NEWEST_IN_CURSOR = 300;
/** A resumed walk ends when the items changed since it began outnumber the others by this many. */
const MOST_DEBT = 100;

export class Walk {
  readonly order: Order;
  /** Where the walk stands, or `undefined` at its end. */
  state: WalkState | undefined;
  /** Why items may have been left out, if they may. */
  loss: string | undefined;
  /** The list's length in pages, as the last page that a link led to showed it. */
  totalPages: number | undefined;
  /** Whether the last path asked for was a link's. */
  hasFollowed: boolean;

  readonly #plan: WalkPlan;
  readonly #from: WalkState | undefined;
  readonly #seen = new Seen();
  #overlap: Overlap;
  #hasSign: boolean;
  /** Whether the walk has gone from one numbered page to the next without overlap. */
  #hasSeams = false;

  constructor(plan: WalkPlan, from: WalkState | undefined) {
    this.order = orderOf(plan.first);
    this.#plan = plan;
    this.#from = from;
    this.hasFollowed = from === undefined;
    this.#hasSign = plan.isStable || from?.isCareful === true;
    if (from?.truncated) this.loss = "an earlier page fell short";
    this.#overlap = this.#moveTo(this.#start());
  }

  get isCareful(): boolean {
    return this.#hasSign || this.#plan.writes.any;
  }

  /** The size of the next page when none has timed out, or 1 if it cannot be made smaller. */
  get usualSize(): number {
    const { first, operation } = this.#plan;
    const { path, position } = this.state as WalkState;
    const next = this.nextPath();
    // After short pages, it is not known where a page of another size would start.
    const isAdrift = this.hasFollowed && isCounted(path, operation) && position !== offsetOf(path, operation);
    if (isAdrift || !hasPageSize(first, operation)) return 1;
    return Math.max(pageSize(first, operation), pageSize(next, operation));
  }

  /** The page to read next. `most` bounds its size. */
  nextPath(most?: number): string {
    const { path, stretch } = this.state as WalkState;
    this.hasFollowed = !(stretch && this.isCareful);
    if (!this.hasFollowed) return this.#overlap.nextPath(stretch as Stretch, most);
    return most === undefined ? path : resized(path, most, this.#plan.operation);
  }

  /** Takes the page that `nextPath` named. It gives `undefined` for one that the walk cannot go on from. */
  take(raw: RawPage): Fresh | undefined {
    const state = this.state as WalkState;
    const { operation } = this.#plan;
    const marks = raw.originals.map((item): Mark => ({ ...identityOf(item), place: this.order.placeOf(item) }));
    const { mayHaveSkipped, isLate } = this.#readSigns(raw, marks, state);
    if (this.hasFollowed) this.totalPages = totalPagesOf(raw, operation);
    const isFull = raw.links.next === undefined || isFullEnough(marks.length, pageSize(raw.path, operation));
    const isRegular = isFull && areDistinct(marks);
    const stretch = isRegular && !this.#overlap.isHopeless ? state.stretch : undefined;

    if (stretch && this.isCareful) {
      if (!(isLate && this.#hasSeams)) return this.#takeOverlapping(raw, marks, stretch);
      this.#overlap = this.#moveTo(this.#start());
      return undefined;
    }
    if (!this.hasFollowed || (mayHaveSkipped && !state.lap.isAtStart && isCounted(raw.path, operation)))
      this.loss ??= "its pages may have moved, and they cannot be made to overlap";
    if (!this.hasFollowed) {
      this.state = { ...state, stretch: undefined };
      return undefined;
    }
    this.#hasSeams ||= !state.lap.isAtStart;
    const fresh = this.#freshIn(raw, marks, 0, false);
    const hasStretch = isRegular && (state.lap.isAtStart || state.stretch !== undefined);
    this.#advance(raw, marks, fresh, { from: 0, to: marks.length, hasStretch, isOverlapping: false });
    return fresh;
  }

  /**
   * Notes any sign that the pages have moved. A late sign is one that may tell of a move long ago:
   * a last link changes only with a whole page, and an edited item turns up only when the walk reaches it.
   */
  #readSigns(raw: RawPage, marks: Mark[], state: WalkState): { mayHaveSkipped: boolean; isLate: boolean } {
    const isSameSize = this.hasFollowed && raw.path === state.path;
    const growth = isSameSize || raw.totalCount !== undefined ? this.#growthOf(raw, state) : 0;
    const hasMoved = marks.some((mark) => mark.kind !== "content" && this.#seen.hasMoved(mark));
    // Different items may share an id or a name, so that counts only where a shift would put it.
    const isRepeat = (mark: Mark, index: number): boolean =>
      (mark.kind === "node" || (mark.kind === "fields" && index === 0 && !!state.stretch)) && this.#seen.has(mark);
    const hasShifted = growth !== 0 || (this.hasFollowed && marks.some(isRepeat));

    this.#hasSign ||= hasMoved || hasShifted;
    state.lap.hasMoves ||= hasMoved || (hasShifted && state.lap.number === 1);
    return {
      mayHaveSkipped: hasMoved || growth < 0 || this.#plan.isStable || this.#plan.writes.any,
      isLate: hasMoved || (growth < 0 && raw.totalCount === undefined),
    };
  }

  #takeOverlapping(raw: RawPage, marks: Mark[], { end }: Stretch): Fresh | undefined {
    const { first, operation } = this.#plan;
    const state = this.state as WalkState;
    const anchors = marks.map((mark) => this.#seen.isAnchor(mark));
    // A link's page has an anchor only if items were added, so the lack of one tells nothing.
    if (this.hasFollowed && !anchors.includes(true)) return undefined;
    const isShifted = offsetOf(raw.path, operation) + anchors.lastIndexOf(true) + 1 !== end;
    state.lap.hasMoves ||= isShifted && state.lap.number === 1;

    const from = this.#overlap.findPlace(raw.path, anchors, end + this.#growthOf(raw, state));
    if (this.#overlap.hasGuessed) this.loss ??= "all the items that its cursor names have gone or moved";
    if (from === undefined) return undefined;
    // The page is larger than the caller asked for, to make room for the overlap. The rest is left for the next.
    const wanted = pageSize(first, operation);
    const fresh = this.#freshIn(raw, marks, from, true, wanted);
    const to = fresh.length === wanted ? (fresh.at(-1)?.index as number) + 1 : marks.length;
    if (anchors.slice(from, to).includes(false)) this.#overlap.noteProgress();
    if (raw.links.next && raw.totalCount !== undefined && marks.length < pageSize(raw.path, operation))
      this.loss ??= "a page has fewer items than GitHub counts";
    this.#advance(raw, marks, fresh, { from, to, hasStretch: true, isOverlapping: true });
    return fresh;
  }

  /** The items that are yet to be given, from the index `from` on and no more than `most`. */
  #freshIn(raw: RawPage, marks: Mark[], from: number, isOverlapping: boolean, most = marks.length): Fresh {
    const { first, writes } = this.#plan;
    const { floor, isAtStart } = (this.state as WalkState).lap;
    const expectsRepeats = isOverlapping || isAtStart || this.order.kind !== "fixed";
    const fresh: Fresh = [];
    const isFresh = (mark: Mark, item: unknown): boolean => {
      if (mark.place < floor) return false;
      // Past the overlap, an item that has nothing but its content is another one that looks the same.
      if (mark.kind === "content" && fresh.length > 0) return true;
      if (!(expectsRepeats || mark.kind === "node") || !this.#seen.has(mark)) return true;
      const isNewer = this.order.isByUpdate && mark.place > (this.#seen.placeOf(mark) ?? mark.place);
      return isNewer && !writes.mayHaveChanged(item, first) && this.#seen.mayRepeat(mark);
    };
    for (let index = from; index < marks.length && fresh.length < most; index++) {
      const mark = marks[index] as Mark;
      const isTwin = isOverlapping && fresh.some(({ key }) => key === mark.key);
      if (!isTwin && isFresh(mark, raw.originals[index])) fresh.push({ ...mark, index });
    }
    return fresh;
  }

  /** Moves the walk past the items of a page from the index `from` up to `to`. */
  #advance(
    raw: RawPage,
    marks: Mark[],
    fresh: Fresh,
    { from, to, hasStretch, isOverlapping }: { from: number; to: number; hasStretch: boolean; isOverlapping: boolean },
  ): void {
    const { first, operation } = this.#plan;
    const state = this.state as WalkState;
    const [offset, size] = [offsetOf(raw.path, operation), pageSize(raw.path, operation)];
    const now = Date.parse(raw.response.headers.get("date") ?? "") / 1000;
    const lap = { ...state.lap, isAtStart: false, hasGiven: state.lap.hasGiven || fresh.length > 0 };
    if (state.lap.isAtStart) lap.nextFloor = nextFloorOf(this.order, marks, now);

    const position = isOverlapping ? offset + to : state.position === null ? null : state.position + to;
    const link = isBeyondCap(raw, position, operation) ? undefined : raw.links.next;
    const isAtFloor = (marks[to - 1]?.place ?? lap.floor) < lap.floor;
    const path = isAtFloor ? undefined : to < marks.length ? raw.path : link;
    if (raw.incomplete) this.loss ??= "GitHub says that it left results out";
    if (!(path || isAtFloor)) this.loss ??= lossAtTheEnd(raw, position, raw.totalCount ?? state.total, operation);

    // A route may give less than it is asked for, and then numbers its pages by that size.
    const largest = state.stretch?.largest ?? (offset === 0 && to < size ? to : largestPage(operation));
    const end = offset + (to < marks.length ? to : Math.min(size, largest));
    const canOverlap = hasStretch && (isOverlapping || (!!path && isOverlappable(path, first, operation)));
    this.#seen.add(marks.slice(from, to), canOverlap || this.order.kind !== "fixed");

    const history = this.#historyAfter(state, fresh, lap, now);
    if (this.#from && this.isCareful && !this.#plan.acceptsRepeats && (history.credit ?? 0) < -MOST_DEBT) {
      // A cursor does not remember what earlier runs changed, so a loop that edits each item would never end.
      this.loss ??= "most of its items have changed since it began";
      this.state = undefined;
    } else if (path === undefined) {
      this.#endLap(state, lap, history);
    } else {
      this.state = {
        ...history,
        path,
        position,
        total: raw.totalCount ?? null,
        length: isOverlapping || pageSize(path, operation) === size ? this.#lengthOf(raw) : undefined,
        previous: this.#seen.newestAnchors(Math.max(to - from, isOverlapping ? ANCHORS_IN_CURSOR : 0)),
        stretch: canOverlap ? { start: offset + from, end, largest } : undefined,
        lap,
      };
    }
  }

  /** What a cursor must know of a list sorted by time, beyond the last page. */
  #historyAfter({ began, credit = 0, newest = [] }: WalkState, fresh: Fresh, { nextFloor }: Lap, now: number): History {
    if (this.order.kind !== "time") return {};
    // A mock's clock may be behind its items.
    const start = began ?? (fresh.every(({ place }) => place <= now) ? now : Number.MAX_SAFE_INTEGER);
    const again = fresh.filter(({ place }) => nextFloor !== null && place >= nextFloor);
    return {
      began: start || undefined,
      credit: fresh.reduce((sum, { place }) => sum + (place > start ? -1 : 1), credit),
      newest: [...newest, ...again.map(({ key, place }): Anchor => [key, place])].slice(-NEWEST_IN_CURSOR),
    };
  }

  #endLap(state: WalkState, lap: Lap, history: History): void {
    const { first, operation } = this.#plan;
    this.state = undefined;
    // One page shows the list as it was at one moment.
    if (state.lap.isAtStart || !this.isCareful || !needsAnother(lap, this.order, state.stretch !== undefined)) return;
    if (lap.number >= MOST_LAPS || (this.#from && this.order.kind === "other")) {
      // A resumed walk cannot take that lap, since it does not know what earlier runs gave.
      if (lap.hasMoves || lap.number > 1 || this.#plan.isStable) this.loss ??= "its items may have changed places";
      return;
    }
    const next = startLap(lap.number + 1, Math.max(lap.floor, lap.nextFloor ?? 0));
    this.#overlap = this.#moveTo({ ...startOf(first, operation, next), ...history });
  }

  #start(): WalkState {
    const { first, operation, floor = 0 } = this.#plan;
    return this.#from ? structuredClone(this.#from) : startOf(first, operation, startLap(1, floor));
  }

  /** Puts the walk at the start of a lap or at its cursor, and gives what finds its place from there. */
  #moveTo(state: WalkState): Overlap {
    const { first, operation, acceptsRepeats } = this.#plan;
    this.state = state;
    this.#hasSeams = false;
    this.#seen.restart(state.previous, state.newest);
    return new Overlap(first, operation, acceptsRepeats || state.lap.number > 1 ? 0 : (state.stretch?.start ?? 0));
  }

  #lengthOf({ totalCount, totalPages, path }: RawPage): number | undefined {
    return totalCount ?? (totalPages === undefined ? undefined : totalPages * pageSize(path, this.#plan.operation));
  }

  #growthOf(raw: RawPage, { total, length }: WalkState): number {
    const [before, after] = [total ?? length, this.#lengthOf(raw)];
    const isComparable =
      before !== undefined && after !== undefined && (total === null) === (raw.totalCount === undefined);
    return isComparable ? after - before : 0;
  }
}

function totalPagesOf({ links, path, items }: RawPage, operation: Operation): number | undefined {
  const number = numberIn(path, "page") ?? (hasCursor(path) || offsetOf(path, operation) > 0 ? undefined : 1);
  const isLast = links.next === undefined && (items.length > 0 || number === 1);
  return isLast ? number : numberIn(links.last, "page");
}
