// The `hubwright/redis` entry point. The main entry point never loads it.

import type { Logger } from "../client/contracts/hooks.js";
import type { RateLimitStore } from "../client/contracts/stores.js";
import { Reporter } from "../client/observers/reporter.js";
import { checkNames, invalid, numberOption } from "../errors/arguments.js";
import { isRecord } from "../support/values.js";
import { evaluatorFor, type RedisClient } from "./clients.js";
import { ScriptRunner } from "./script-runner.js";
import { RedisStore } from "./store.js";

export type { IoRedis, NodeRedis, RedisClient } from "./clients.js";

/** The options of `redisRateLimitStore`. Durations are milliseconds. */
export interface RedisRateLimitOptions {
  /** Goes before every key. Only workers with the same prefix share limits. Default: none. */
  prefix?: string | undefined;
  /** How long to wait for Redis before going on under local limits. Default: 1,000. */
  timeout?: number | undefined;
  /** How long a worker that has died keeps its slots. A live one renews them. Default: 10,000. */
  lease?: number | undefined;
  /** Hears when Redis is lost (`warn`) and when it is back (`info`). Default: `console.warn` alone. */
  logger?: Logger | undefined;
}

/**
 * A `rateLimit.store` with which workers share GitHub's limits: the read and write pace, the concurrency cap,
 * and the pauses for an empty bucket or a secondary limit. Connecting and closing `redis` is up to you.
 */
export function redisRateLimitStore(redis: RedisClient, options: RedisRateLimitOptions = {}): RateLimitStore {
  const evaluate = evaluatorFor(redis);
  checkNames(options, ["prefix", "timeout", "lease", "logger"], "Redis store option");
  const { prefix = "", logger = { warn: (message: string) => console.warn(message) } } = options;
  // On a cluster, braces choose a key's node, and the keys have a pair of their own.
  if (typeof prefix !== "string" || /[{}]/.test(prefix)) throw invalid("prefix", "a string without braces", prefix);
  if (!isRecord(logger)) throw invalid("logger", "an object such as console", logger);
  const timeout = duration("timeout", options.timeout, 1000, 1);
  const lease = duration("lease", options.lease, 10_000, 100);
  return new RedisStore(new ScriptRunner(evaluate, prefix, timeout, new Reporter({}, logger)), lease);
}

function duration(name: string, value: unknown, fallback: number, least: number): number {
  const time = numberOption(name, value, fallback, least);
  if (time > 86_400_000) throw invalid(name, "at most a day", value);
  return Math.ceil(time);
}
