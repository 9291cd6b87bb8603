import { withEnvironment } from "../client/config/environment.js";
import { resolveHosts } from "../client/config/hosts.js";
import type { Hosts } from "../client/contracts/hosts.js";
import { Client, type Hooks, type RateLimitEvent } from "../index.js";
import { duration } from "./output/layout.js";
import { showCountdown } from "./output/progress.js";
import { tell } from "./output/stderr.js";

/**
 * A client for the environment's host and token, and where that host answers.
 * Only a command that polls gains by the cache, since a reply that has not changed then costs no quota.
 */
export function connect(hooks?: Hooks, { polls = false, dryRun = false } = {}): { github: Client; hosts: Hosts } {
  // The library logs each rate limit right after it has called the hook, which has then said all there is to say.
  let isTold = false;
  const onRateLimit = (limit: RateLimitEvent): void => {
    isTold = true;
    // Otherwise the error that follows says the same, and a failure is one line.
    if (limit.willWait) announceWait(limit);
  };
  const warn = (message: string): void => {
    if (!isTold) tell(message.replace(/^hubwright: /, ""));
    isTold = false;
  };
  const options = withEnvironment({
    logger: { warn },
    hooks: { ...hooks, onRateLimit },
    ...(!polls && { cache: false }),
    ...(dryRun && { allowWrite: false }),
  });
  return { github: new Client(options), hosts: resolveHosts(options) };
}

function announceWait({ method, url, resource, secondary, retryAfter }: RateLimitEvent): void {
  const limit = `the ${secondary ? "secondary" : resource} rate limit`;
  tell(`${method} ${url} met ${limit}; waiting ${duration(retryAfter)}`);
  showCountdown(`Waiting for ${limit}`, retryAfter);
}
