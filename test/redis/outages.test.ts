// What a worker does when Redis is dead, hung or refusing, and when it comes back.
import { setTimeout as sleep } from "node:timers/promises";
import { Client, type RateLimitStore } from "hubwright";
import { redisRateLimitStore } from "hubwright/redis";
import { createClient } from "redis";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { sendJson, serve } from "../support/server.js";
import { LIBRARIES } from "./connect.js";
import { startRedis } from "./redis-server.js";

type Server = Awaited<ReturnType<typeof startRedis>>;

const LOST = expect.stringMatching(/^hubwright: Redis failed \(.+\); rate limits are kept locally until it is back$/);
const BACK = "hubwright: Redis is back; rate limits are shared again";
const TEN_MINUTES = expect.closeTo(600_000, -5);
const QUICK = { timeout: 1000 };

const FAULTS: [string, (redis: Server) => unknown, (redis: Server) => unknown][] = [
  ["dies", (redis) => redis.kill(), (redis) => redis.start()],
  ["hangs", (redis) => redis.freeze(), (redis) => redis.thaw()],
  ["is full", ({ admin }) => admin.config("SET", "maxmemory", 1), ({ admin }) => admin.config("SET", "maxmemory", 0)],
];

/** It is calls that make a store look for Redis again. */
async function rejoin({ store, log }: { store: RateLimitStore; log: string[] }) {
  await expect.poll(() => Promise.resolve(store.pausedFor("other", ["*"])).then(() => log)).toContain(BACK);
}

describe.each(LIBRARIES)("with %s", (library) => {
  test.each(FAULTS)("when Redis %s, local limits hold, with one warning, until it is back", async (_, fail, mend) => {
    const redis = await startRedis();
    const worker = await redis.worker(library, QUICK);
    const { store, log } = worker;
    await (await redis.worker(library)).store.pause("k", "core", 600_000);
    await store.pausedFor("k", ["core"]);
    await store.takeWrite("k", 2, 600_000);
    let [inFlight, peak] = [0, 0];
    const { url: baseUrl } = await serve(async (_, response) => {
      peak = Math.max(peak, ++inFlight);
      await sleep(20);
      inFlight--;
      sendJson(response, 200, "fine");
    });
    const github = new Client("one", { baseUrl, rateLimit: { store, concurrency: 2 } });

    await fail(redis);
    const results = await Promise.all(Array.from({ length: 60 }, () => github.request("GET /a")));
    expect(results).toEqual(Array(60).fill("fine"));
    expect(peak).toBeLessThanOrEqual(2);
    expect([await store.takeWrite("k", 2, 600_000), await store.takeWrite("k", 2, 600_000)]).toEqual([0, TEN_MINUTES]);
    await store.pause("k", "search", 600_000);
    expect(await store.pausedFor("k", ["*", "core", "search"])).toEqual([0, TEN_MINUTES, TEN_MINUTES]);
    expect(log).toEqual([LOST]);

    await mend(redis);
    await rejoin(worker);
    await store.pausedFor("k", ["core", "search"]);
    const newcomer = await redis.worker(library);
    expect(await newcomer.store.pausedFor("k", ["core", "search"])).toEqual([TEN_MINUTES, TEN_MINUTES]);
    expect(log).toEqual([LOST, BACK]);
  });

  test("a slot taken during an outage counts once Redis is back", async () => {
    const redis = await startRedis();
    const { store } = await redis.worker(library, { ...QUICK, lease: 3000 });
    await redis.kill();
    const free = await store.takeSlot("k", 1, undefined);
    await redis.start();

    // A score of 0 is the front of the line, ahead of those who came since.
    const line = () => redis.admin.zrange("hubwright:v1:limits:{k}:line", 0, -1, "WITHSCORES");
    await expect.poll(line).toEqual([expect.any(String), "0"]);
    free();
    await expect.poll(line).toEqual([]);
  });

  test("a call that waits for a slot goes on when Redis dies", async () => {
    const redis = await startRedis();
    const [holder, waiter] = [await redis.worker(library), await redis.worker(library, QUICK)];
    onTestFinished(await holder.store.takeSlot("k", 1, undefined));
    const waiting = waiter.store.takeSlot("k", 1, undefined);
    await expect.poll(() => redis.admin.zcard("hubwright:v1:limits:{k}:line")).toBe(2);

    await redis.kill();
    (await waiting)();
    expect(waiter.log).toEqual([LOST]);
  });

  test("a pause that was stuck on its way does not begin after it has ended", async () => {
    const redis = await startRedis();
    const { store, client } = await redis.worker(library, QUICK);
    await store.pausedFor("k", ["*"]);
    redis.freeze();
    await store.pause("k", "*", 1000);
    await sleep(200);

    redis.thaw();
    expect(await client.exists("hubwright:v1:limits:{k}:pause:*")).toBe(0);
  });

  test("an abort does not wait for a Redis that hangs", async () => {
    const redis = await startRedis();
    const { store } = await redis.worker(library, { timeout: 3_600_000 });
    const { url: baseUrl, requests } = await serve(() => {});
    redis.freeze();

    const signal = AbortSignal.timeout(50);
    const calls = [
      new Client({ baseUrl, rateLimit: { store } }).request("GET /a", {}, { signal }),
      store.takeSlot("k", 1, signal),
    ];
    const outcomes = await Promise.allSettled(calls);
    expect(outcomes).toEqual(Array(2).fill({ status: "rejected", reason: signal.reason }));
    expect(requests).toEqual([]);
  });

  test("a blocked event loop is not taken for an outage", async () => {
    const redis = await startRedis();
    const { store, log } = await redis.worker(library, QUICK);
    await store.pausedFor("k", ["*"]);

    const paused = store.pause("k", "*", 600_000);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1200);
    await paused;
    expect([log, await redis.admin.exists("hubwright:v1:limits:{k}:pause:*")]).toEqual([[], 1]);
  });
});

test("a fault that comes back after each rejoin is not reported each time", async () => {
  const redis = await startRedis();
  const worker = await redis.worker("ioredis");
  await redis.admin.set("hubwright:v1:limits:{k}:leases", "not a sorted set");

  (await worker.store.takeSlot("k", 1, undefined))();
  await rejoin(worker);
  (await worker.store.takeSlot("k", 1, undefined))();
  expect(worker.log).toEqual([expect.stringContaining("WRONGTYPE"), BACK]);
});

test("a client that was never connected is reported on the console", async () => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  const store = redisRateLimitStore(createClient());

  expect(await new Client({ fetch: async () => Response.json("fine"), rateLimit: { store } }).request("GET /a")).toBe(
    "fine",
  );
  expect(warn.mock.calls).toEqual([[expect.stringContaining("Redis failed (The client is closed)")]]);
});
