import { backoff, retryDelay } from "../../client/policies/retry.js";
import { GitHubError } from "../../errors/index.js";
import { sleep } from "../../support/wait.js";
import type { Job } from "./job.js";

interface Write<T> {
  send(): Promise<T>;
  /** What `send` made, if GitHub applied it after all. */
  find(): Promise<T | undefined>;
  /** False for a body that can be read only once. */
  repeatable?: boolean;
  /** Called when an unanswered attempt was not found. GitHub may still apply it later. */
  onDoubt?: (() => void) | undefined;
}

/** Makes a write whose reply may get lost. It is sent again only after a look has shown that it did nothing. */
export async function writeOnce<T>(job: Job, { send, find, repeatable = true, onDoubt }: Write<T>): Promise<T> {
  let waited = 0;
  for (let failures = 1; ; failures++) {
    try {
      return await send();
    } catch (error) {
      if (!(error instanceof GitHubError && error.outcomeUnknown)) throw error;
      // Only the waits count as time spent: one attempt at an upload can outlast any `maxElapsed`.
      const state = { failures, elapsed: waited, now: Date.now(), random: Math.random() };
      const delay = job.retry ? retryDelay(job.retry, error, state) : undefined;
      // The wait comes first, since GitHub may still be working on a request that it has given up answering.
      await sleep(delay ?? 0, job.signal);
      waited += delay ?? 0;
      const found = await find().catch(() => {
        onDoubt?.();
        job.signal?.throwIfAborted();
        throw error;
      });
      if (found !== undefined) return found;
      onDoubt?.();
      if (delay === undefined || !repeatable) throw error;
    }
  }
}

/** Makes a write that does no harm if it is applied twice, such as that of a Git object. */
export function writeAgain<T>(job: Job, send: () => Promise<T>): Promise<T> {
  return writeOnce(job, { send, find: async () => undefined });
}

/** Gives GitHub a moment to apply a write that is in doubt, before the method looks for it a last time. */
export function awaitLateWrite({ retry, signal }: Job): Promise<void> {
  return sleep(retry ? backoff(retry, 2) : 0, signal);
}
