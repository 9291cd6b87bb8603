// One process of a fleet. It says when it is ready, waits for the word, makes its calls and reports.
import "../support/loopback-only.js";
import { once } from "node:events";
import KeyvRedis from "@keyv/redis";
import { Client, type RateLimitOptions } from "hubwright";
import { type RedisRateLimitOptions, redisRateLimitStore } from "hubwright/redis";
import Keyv from "keyv";
import { type Library, open } from "./connect.js";

export interface Job {
  name: string;
  baseUrl: string;
  library: Library;
  redisUrl?: string;
  sharedCache?: boolean;
  rateLimit: RateLimitOptions;
  store?: RedisRateLimitOptions;
  reads?: number;
  writes?: number;
}

export interface Report {
  /** What each call gave, or its error's name. */
  results: string[];
  warnings: string[];
}

async function work({ name, baseUrl, library, redisUrl, reads = 0, writes = 0, ...job }: Job) {
  const warnings: string[] = [];
  const logger = { warn: (line: string) => warnings.push(line) };
  const redis = redisUrl ? await open(library, redisUrl) : undefined;
  const store = redis && redisRateLimitStore(redis.client, { timeout: 30_000, logger, ...job.store });
  const adapter = job.sharedCache ? new KeyvRedis(redisUrl) : undefined;
  const cache = adapter && new Keyv(adapter);
  await adapter?.getClient();
  const github = new Client("secret-token", {
    baseUrl,
    userAgent: name,
    rateLimit: { ...job.rateLimit, store },
    cache,
  });

  process.send?.("ready");
  await once(process, "message");
  const calls = [
    ...Array.from({ length: reads }, (_, index) => github.request<string>(`GET /things/${index}`)),
    ...Array.from({ length: writes }, (_, index) => github.request<string>(`POST /things/${index}`)),
  ];
  const results = await Promise.all(calls.map((call) => call.catch((error) => error.name)));
  // `quit` lets the last commands out, but would wait for a Redis that is gone.
  if (warnings.length === 0) await redis?.client.quit();
  else redis?.close();
  await adapter?.disconnect(true);
  // No `process.exit`: the tests wait for the process to end by itself.
  process.send?.({ results, warnings }, () => process.disconnect());
}

void work(JSON.parse(process.argv[2] as string));
