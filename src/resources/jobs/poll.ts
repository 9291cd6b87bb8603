import type { Connection } from "../../client/connection.js";
import { isTransient } from "../../client/policies/retry.js";
import type { RepoParams } from "../../client/request/repository.js";
import { withAdvice } from "../../errors/advice-code.js";
import { checkNames, numberOption } from "../../errors/arguments.js";
import { GitHubError, NotReadyError } from "../../errors/index.js";
import { Clock } from "../../support/clock.js";
import { onAbort, sleep, startTimeout } from "../../support/wait.js";
import { Job } from "./job.js";
import type { WaitOptions } from "./wait-options.js";

/** What one look found: the result, or what is still awaited, in words. */
type Look<T> = { result: T } | { awaited: string };

interface Wait {
  job: Job;
  maxWait: number;
  interval: number;
}

/** How long after `maxWait` the last look may take. With a `maxWait` of 0 it is the only one, and gets longer. */
const LAST_LOOK = 1000;
const ONLY_LOOK = 10_000;

export function startWait(connection: Connection, repository: RepoParams, options: WaitOptions = {}): Wait {
  checkNames(options, ["maxWait", "interval", "signal", "headers", "timeout", "retry", "validation"], "option");
  const { maxWait, interval, ...rest } = options;
  return {
    job: new Job(connection, repository, rest),
    maxWait: numberOption("maxWait", maxWait, 30 * 60_000),
    interval: numberOption("interval", interval, 5000, 1),
  };
}

/**
 * Looks until there is a result. The cache makes each look conditional, so one that finds no change is free.
 * `look` must send through the job that it is given, whose signal also aborts when time is up.
 */
export async function poll<T>(wait: Wait, look: (job: Job, isLast: boolean) => Promise<Look<T>>): Promise<T> {
  const { job, maxWait, interval } = wait;
  job.signal?.throwIfAborted();
  const clock = new Clock();
  const deadline = clock.now() + maxWait;
  let awaited: string | undefined;
  const limit = ` after ${maxWait} ms (maxWait)`;
  const notReady = (): NotReadyError =>
    withAdvice(
      new NotReadyError(`Still waiting${limit} for ${awaited ?? "an answer from GitHub"}.`),
      "pass-option",
      limit,
    );

  const controller = new AbortController();
  const { signal } = controller;
  const forget = onAbort(job.signal, () => controller.abort(job.signal?.reason));
  const stopTimer = startTimeout(maxWait + (maxWait ? LAST_LOOK : ONLY_LOOK), () => controller.abort(notReady()));
  try {
    for (;;) {
      const isLast = clock.now() >= deadline;
      try {
        const found = await look(job.with({ signal }), isLast);
        if ("result" in found) return found.result;
        awaited = found.awaited;
      } catch (error) {
        signal.throwIfAborted();
        // A long wait outlasts a short outage. A first look that fails is more likely a wrong address.
        if (!awaited || isLast || !job.retry || !(error instanceof GitHubError && isTransient(error))) throw error;
      }
      if (isLast) throw notReady();
      await sleep(Math.max(0, Math.min(interval, deadline - clock.now())), signal);
    }
  } finally {
    forget();
    stopTimer();
  }
}
