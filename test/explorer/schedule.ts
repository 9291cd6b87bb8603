// A schedule is plain data, so fast-check can shrink it: to fewer turns, shorter turns and fewer faults.
import fc from "fast-check";

/**
 * | Fault | The request | Its job |
 * |---|---|---|
 * | `fails before` | does nothing | gets an error |
 * | `fails after` | takes effect | gets an error |
 * | `late` | takes effect at a later step | gets an error now |
 * | `killed before` | does nothing | never runs on |
 * | `killed after` | takes effect | never runs on |
 */
export const FAULTS = ["fails before", "fails after", "late", "killed before", "killed after"] as const;

export type Fault = (typeof FAULTS)[number];

export interface PlannedFault {
  kind: Fault;
  /** Whether the error is a cut connection, in place of a 502. */
  disconnects: boolean;
  /** Whether a read may meet it. Otherwise it waits for the job's next write. */
  hitsReads: boolean;
}

export interface Turn {
  /** Which of the jobs and late requests that can move takes the turn. */
  mover: number;
  steps: number;
  fault: PlannedFault | undefined;
}

export interface Schedule {
  /** After the last turn, whatever is left runs to its end. */
  turns: Turn[];
  /** Whether the clients have `retry: false`. */
  neverRetries: boolean;
  /** For `Math.random` and the random values of `crypto`. */
  seed: number;
}

const seldom = fc.nat(4).map((value) => value === 4);

const fault = fc.record({ kind: fc.constantFrom(...FAULTS), disconnects: fc.boolean(), hitsReads: seldom });

/** Most turns are one step, which interleaves finely. A long one lets a job pass another by a whole stage. */
const turnsWith = (faults: fc.Arbitrary<PlannedFault | undefined>) =>
  fc.array(fc.record({ mover: fc.nat(11), steps: fc.constantFrom(1, 1, 1, 1, 2, 2, 3, 5, 8), fault: faults }), {
    maxLength: 40,
    size: "max",
  });

const oneIn = (count: number) =>
  fc.tuple(fc.nat(count - 1), fault).map(([roll, planned]) => (roll === count - 1 ? planned : undefined));

/** A third of the schedules have no fault at all, since a race needs its jobs alive. */
export const schedules: fc.Arbitrary<Schedule> = fc.record({
  turns: fc.oneof(turnsWith(fc.constant(undefined)), turnsWith(oneIn(8)), turnsWith(oneIn(3))),
  neverRetries: seldom,
  seed: fc.noShrink(fc.nat()),
});
