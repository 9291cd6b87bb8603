/** What one call has been through so far. The policies decide from it. */
export interface History {
  attempts: number;
  /** Attempts that count against `retry.limit`. */
  failures: number;
  limitRefusals: number;
  authRefusals: number;
  /** Milliseconds spent on attempts and on the waits after failures. */
  elapsed: number;
  /** Milliseconds of waiting for rate limits. */
  waited: number;
  /** Whether a failed attempt at a write may have been applied. */
  uncertain: boolean;
}

/** Ends a call that is refused again and again, however short each wait is. */
export const MOST_REFUSALS = 8;

export function newHistory(): History {
  return { attempts: 0, failures: 0, limitRefusals: 0, authRefusals: 0, elapsed: 0, waited: 0, uncertain: false };
}
