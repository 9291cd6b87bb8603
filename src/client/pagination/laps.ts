import { isRecord } from "../../support/values.js";
import { isCount } from "./cursor.js";
import type { Order } from "./order.js";
import type { Mark } from "./seen.js";

/**
 * One reading of a list from its start. Where a change can carry an item from ahead of the walk to
 * behind it, a further lap picks that item up. Stored cursors hold this.
 */
export interface Lap {
  /** Counted from 1. */
  number: number;
  /** Whether its first page is yet to be read. */
  isAtStart: boolean;
  /** In a list that has the newest first, the lap ends at the first item that is older than this second. */
  floor: number;
  /** The earliest time that an item can have which changes during this lap. `null` if such an item goes to the end. */
  nextFloor: number | null;
  /** Whether items were seen to change places. */
  hasMoves: boolean;
  /** Whether it gave any item. */
  hasGiven: boolean;
}

export const MOST_LAPS = 10;
/** A reply may be dated this many seconds after its items were read. */
export const LONGEST_REPLY = 10;

export function startLap(number: number, floor: number): Lap {
  return { number, isAtStart: true, floor, nextFloor: null, hasMoves: false, hasGiven: false };
}

/** Takes the items of a lap's first page, and GitHub's time in seconds when it was served. */
export function nextFloorOf(order: Order, marks: Mark[], now: number): number | null {
  const [first = 0, last = 0] = [marks[0]?.place, marks.at(-1)?.place];
  if (order.kind !== "time" || (order.isAscending ?? last > first)) return null;
  // Times are whole seconds, so a change may share the newest item's second until that has surely passed.
  return now > first + LONGEST_REPLY ? first + 1 : first;
}

/** Whether an item may have got behind a careful walk during `lap`. `seesShifts` says that its pages overlapped. */
export function needsAnother(lap: Lap, order: Order, seesShifts: boolean): boolean {
  const isFirst = lap.number === 1;
  if (order.kind === "time") return lap.nextFloor !== null && (isFirst || lap.hasMoves || lap.hasGiven);
  return order.kind === "other" && (isFirst ? lap.hasMoves || !seesShifts : lap.hasMoves && lap.hasGiven);
}

export function isLap(lap: unknown): lap is Lap {
  return (
    isRecord(lap) &&
    [lap.number, lap.floor, lap.nextFloor ?? 0].every(isCount) &&
    [lap.isAtStart, lap.hasMoves, lap.hasGiven].every((flag) => typeof flag === "boolean")
  );
}
