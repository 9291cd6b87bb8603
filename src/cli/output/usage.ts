import type { RateLimitUsage } from "../../index.js";
import { duration } from "./layout.js";
import { tell } from "./stderr.js";

/** Says on stderr where the quota went, so that stdout stays what it is without `--usage`. */
export function tellUsage({ operations, quotas }: RateLimitUsage): void {
  if (operations.length === 0) tell("No request was sent.");
  for (const { operation, resource, requests, cached, spent } of operations) {
    tell(`${operation}: ${requests} sent, ${cached} unchanged, ${spent} spent in ${resource}`);
  }
  for (const { resource, spent, spentByOthers, remaining, limit, resetsIn } of quotas) {
    if (spentByOthers === 0 && !operations.some((operation) => operation.resource === resource)) continue;
    const left = `${remaining} of ${limit} left, reset in ${duration(resetsIn)}`;
    tell(`${resource}: ${spent} spent by this command, ${spentByOthers} by others, ${left}`);
  }
}
