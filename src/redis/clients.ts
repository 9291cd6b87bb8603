import { invalid } from "../errors/arguments.js";
import { isRecord } from "../support/values.js";

export interface IoRedis {
  defineCommand: unknown;
  eval(script: string, keyCount: number, ...keysAndArguments: string[]): Promise<unknown>;
}

export interface NodeRedis {
  evalSha: unknown;
  eval(script: string, options: { keys: string[]; arguments: string[] }): Promise<unknown>;
}

/** A client of `ioredis` or of `redis` (node-redis), for one server or a cluster. */
export type RedisClient = IoRedis | NodeRedis;

/** @internal */
export type Evaluate = (script: string, keys: string[], values: string[]) => Promise<unknown>;

/**
 * Scripts are sent whole, not by digest. They are short, and a second try after `NOSCRIPT` could
 * overtake the commands behind it.
 * @internal
 */
export function evaluatorFor(redis: RedisClient): Evaluate {
  if (isRecord(redis) && typeof redis.eval === "function") {
    if ("defineCommand" in redis) {
      return async (script, keys, values) => (redis as IoRedis).eval(script, keys.length, ...keys, ...values);
    }
    if ("evalSha" in redis) {
      return async (script, keys, values) => (redis as NodeRedis).eval(script, { keys, arguments: values });
    }
  }
  throw invalid("redis", "a client of ioredis or node-redis", redis);
}
