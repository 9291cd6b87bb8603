import type { Connection } from "../../client/connection.js";
import { isTransient } from "../../client/policies/retry.js";
import type { RepoParams } from "../../client/request/repository.js";
import { checkNames, numberOption } from "../../errors/arguments.js";
import { GitHubError, NotReadyError } from "../../errors/index.js";
import { Clock } from "../../support/clock.js";
import { sleep } from "../../support/wait.js";
import { Job } from "./job.js";
import type { WaitOptions } from "./wait-options.js";

/** What one look found: the result, or what is still awaited, in words. */
export type Look<T> = { result: T } | { awaited: string };

export interface Wait {
  job: Job;
  maxWait: number;
  interval: number;
}

export function startWait(connection: Connection, repository: RepoParams, options: WaitOptions = {}): Wait {
  checkNames(options, ["maxWait", "interval", "signal", "headers", "timeout", "retry", "validation"], "option");
  const { maxWait, interval, ...rest } = options;
  return {
    job: new Job(connection, repository, rest),
    maxWait: numberOption("maxWait", maxWait, 30 * 60_000),
    interval: numberOption("interval", interval, 5000, 1),
  };
}

/** Looks until there is a result. The cache makes each look conditional, so one that finds no change is free. */
export async function poll<T>(wait: Wait, look: (isLast: boolean) => Promise<Look<T>>): Promise<T> {
  const { job, maxWait, interval } = wait;
  const clock = new Clock();
  const deadline = clock.now() + maxWait;
  for (let isFirst = true; ; isFirst = false) {
    const isLast = clock.now() >= deadline;
    const found = await look(isLast).catch((error: unknown) => {
      // A long wait outlasts a short outage. A first look that fails is more likely a wrong address.
      if (isFirst || isLast || !job.retry || !(error instanceof GitHubError && isTransient(error))) throw error;
      return { awaited: "an answer" };
    });
    if ("result" in found) return found.result;
    if (isLast) throw new NotReadyError(`Still waiting after ${maxWait} ms (maxWait) for ${found.awaited}.`);
    await sleep(Math.max(0, Math.min(interval, deadline - clock.now())), job.signal);
  }
}
