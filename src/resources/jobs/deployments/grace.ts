import { TimeoutError } from "../../../errors/index.js";
import { ignore, onAbort, startTimer } from "../../../support/wait.js";
import type { Job } from "../job.js";

// How long a request may go on after an abort. Together they fit in the 7.5 s that GitHub Actions
// gives a cancelled step.
export const OPENING_GRACE = 2000;
export const CLOSING_GRACE = 5000;

/** Runs `step` under a signal that aborts `grace` ms after the job's, so that GitHub is left with a true state. */
export async function withGrace<T>(job: Job, grace: number, step: (job: Job) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  let stopTimer = ignore;
  const countDown = (): void => {
    stopTimer = startTimer(grace, () => controller.abort(new TimeoutError(`No reply ${grace} ms after the abort.`)));
  };
  const forget = onAbort(job.signal, countDown);
  if (job.signal?.aborted) countDown();
  try {
    return await step(job.with({ signal: controller.signal }));
  } finally {
    forget();
    stopTimer();
  }
}
