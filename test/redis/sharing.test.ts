// What workers share while Redis is well. Each store here has a connection of its own.
import { createHash, generateKeyPairSync } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { ArgumentError, Client, RateLimitError, type RateLimitStore, SecondaryRateLimitError } from "hubwright";
import { appAuth } from "hubwright/auth";
import { redisRateLimitStore } from "hubwright/redis";
import { Cluster } from "ioredis";
import { createClient, createCluster } from "redis";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { sendJson, serve } from "../support/server.js";
import { LIBRARIES } from "./connect.js";
import { freePort, startRedis } from "./redis-server.js";

const slot = (store: RateLimitStore, signal?: AbortSignal) => store.takeSlot("k", 1, signal);
const QUEUE = "hubwright:v1:limits:{k}:line";

describe.each(LIBRARIES)("with %s", (library) => {
  async function twoWorkers(options = {}) {
    const redis = await startRedis();
    const [a, b] = await Promise.all([redis.worker(library, options), redis.worker(library, options)]);
    return { redis, a: a.store, b: b.store };
  }

  test("an emptied bucket holds every worker, in that bucket and on that token alone", async () => {
    const { a, b } = await twoWorkers();
    const reset = `${Math.floor(Date.now() / 1000) + 3000}`;
    const empty = { "x-ratelimit-limit": "5000", "x-ratelimit-remaining": "0", "x-ratelimit-reset": reset };
    const { url, requests } = await serve((_, response, count) => sendJson(response, 200, {}, count > 1 ? {} : empty));
    const client = (store: RateLimitStore, token = "one") => new Client(token, { baseUrl: url, rateLimit: { store } });

    await client(a).request("GET /last");
    const error: any = await client(b)
      .request("GET /held")
      .catch((thrown) => thrown);
    expect(error).toBeInstanceOf(RateLimitError);
    expect(error.retryAfter).toBeGreaterThan(2_900_000);
    await client(b).request("GET /search/issues");
    await client(b, "two").request("GET /other");
    expect(requests.map(({ url }) => url)).toEqual(["/last", "/search/issues", "/other"]);
  });

  test("one worker's reserve holds back no other", async () => {
    const { a, b } = await twoWorkers();
    const reset = `${Math.floor(Date.now() / 1000) + 3000}`;
    const { url: baseUrl, requests } = await serve((_, response, count) => {
      const headers = { "x-ratelimit-limit": "5000", "x-ratelimit-remaining": `${1025 - count}` };
      sendJson(response, 200, {}, { ...headers, "x-ratelimit-reset": reset });
    });
    const burst = (github: Client, length: number) =>
      Promise.allSettled(Array.from({ length }, () => github.request("GET /things")));

    await burst(new Client("one", { baseUrl, rateLimit: { store: a, reserve: 1000 } }), 300);
    expect(requests).toHaveLength(25);
    await burst(new Client("one", { baseUrl, rateLimit: { store: b } }), 20);
    expect(requests).toHaveLength(45);
  });

  test("a secondary limit holds every worker until it ends", async () => {
    const { a, b } = await twoWorkers();
    const times: number[] = [];
    const { url: baseUrl } = await serve((_, response) => {
      if (times.push(Date.now()) > 1) return sendJson(response, 200, "fine");
      sendJson(response, 403, { message: "You have exceeded a secondary rate limit." }, { "retry-after": "1" });
    });

    const first = new Client("one", { baseUrl, rateLimit: { store: a, maxWait: 0 } }).request("GET /a");
    await expect(first).rejects.toThrow(SecondaryRateLimitError);
    expect(await new Client("one", { baseUrl, rateLimit: { store: b } }).request("GET /search/b")).toBe("fine");
    expect((times[1] as number) - (times[0] as number)).toBeGreaterThan(990);
  });

  test("a pause is never shortened", async () => {
    const { redis, a, b } = await twoWorkers();
    await a.pause("k", "core", 600_000);
    await b.pause("k", "core", 0.5);

    expect(await redis.admin.pttl("hubwright:v1:limits:{k}:pause:core")).toBeGreaterThan(500_000);
  });

  test("a request that outlasts the lease keeps its slot, and waiting for it is cheap", async () => {
    const { redis, a, b } = await twoWorkers({ lease: 4000 });
    const free = await slot(a);
    const admitted = vi.fn((freeNext) => freeNext());
    const started = Date.now();
    const waiting = Array.from({ length: 50 }, () => slot(b).then(admitted));

    await sleep(5000);
    expect(admitted).not.toHaveBeenCalled();
    // Four polls and one renewal a second, after a quicker start.
    expect(await redis.scriptsRun()).toBeLessThan(20 + (Date.now() - started) * 0.007);
    free();
    await Promise.all(waiting);
    await expect.poll(() => redis.admin.keys("*")).toEqual([]);
  });

  test("a worker with a long backlog does not starve another of slots", async () => {
    const { redis, a, b } = await twoWorkers();
    const order: string[] = [];
    const use = async (store: RateLimitStore, name: string) => {
      const free = await slot(store);
      order.push(name);
      free();
    };
    const free = await slot(a);
    const calls = [...Array.from({ length: 20 }, () => use(a, "a")), use(b, "b")];
    await expect.poll(() => redis.admin.zcard(QUEUE)).toBe(2);

    free();
    await Promise.all(calls);
    expect(order[0]).toBe("b");
  });

  test("writes go in the order asked for, whatever a worker's clock says", async () => {
    const { a, b } = await twoWorkers();
    const minutes = async (store: RateLimitStore) => Math.ceil((await store.takeWrite("k", 2, 60_000)) / 60_000);

    expect([await minutes(a), await minutes(a)]).toEqual([0, 0]);
    vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + 3_600_000 });
    expect([await minutes(b), await minutes(a), await minutes(b), await minutes(a)]).toEqual([1, 2, 1, 2]);
  });

  test("reads of one endpoint are counted together, in a window that slides", async () => {
    const { a, b } = await twoWorkers();
    const take = async (store: RateLimitStore, endpoint = "GET /a") => store.takeRead?.("k", endpoint, 2, 2000);

    expect(await take(a)).toBe(0);
    await sleep(1000);
    expect([await take(b), await take(b, "GET /b")]).toEqual([0, 0]);
    const wait = (await take(a)) as number;
    expect(wait).toBeGreaterThan(0);
    expect(wait).toBeLessThanOrEqual(1001);
    await sleep(wait + 5);
    expect(await take(b)).toBe(0);
    expect(await take(a)).toBeGreaterThan(0);
  });

  test("a new worker is held back by the reads that another has made", async () => {
    const { a, b } = await twoWorkers();
    const quota = { "x-ratelimit-limit": "5000", "x-ratelimit-remaining": "4000", "x-ratelimit-reset": "4000000000" };
    const { url: baseUrl, requests } = await serve((_, response) => sendJson(response, 200, {}, quota));
    const client = (store: RateLimitStore) => new Client("one", { baseUrl, rateLimit: { store, readsPerMinute: 5 } });

    await Promise.all([1, 2, 3, 4, 5].map((n) => client(a).request(`GET /things/${n}`)));
    const held = client(b).request("GET /things/6", {}, { signal: AbortSignal.timeout(500) });
    await expect(held).rejects.toMatchObject({ name: "TimeoutError" });
    await client(b).request("GET /others/1");
    expect(requests).toHaveLength(6);
  });

  test("new workers do not hold each other back on a server without limits", async () => {
    const { a, b } = await twoWorkers();
    const { url: baseUrl, requests } = await serve((_, response) => sendJson(response, 200, {}));

    for (const store of [a, a, b, b]) {
      const github = new Client("one", { baseUrl, rateLimit: { store, readsPerMinute: 2 } });
      await github.request("GET /a", {}, { signal: AbortSignal.timeout(20_000) });
    }
    expect(requests).toHaveLength(4);
  });

  test("an urgent write does not wait for the reservation of a queued one", async () => {
    const { a } = await twoWorkers();

    expect([await a.takeWrite("k", 1, 60_000), await a.takeWrite("k", 1, 60_000)]).toEqual([
      0,
      expect.closeTo(60_000, -4),
    ]);
    expect(await a.takeWrite("k", 3, 60_000)).toBe(0);
  });

  test("an abort gives up its place in the queue", async () => {
    const { redis, a, b } = await twoWorkers({ lease: 3_600_000 });
    const free = await slot(a);
    const controller = new AbortController();
    const waiting = slot(b, controller.signal);
    await expect.poll(() => redis.admin.zcard(QUEUE)).toBe(2);

    controller.abort("enough");
    await expect(waiting).rejects.toBe("enough");
    await expect.poll(() => redis.admin.zcard(QUEUE)).toBe(1);
    free();
    (await slot(b))();
  });

  test("a slot is given back even when the client quits straight after the call", async () => {
    const redis = await startRedis();
    const { store, client, log } = await redis.worker(library, { lease: 3_600_000 });
    const { url: baseUrl } = await serve((_, response) => sendJson(response, 200, {}));

    await new Client("one", { baseUrl, rateLimit: { store } }).request("GET /a");
    await client.quit();
    expect([await redis.admin.keys("*"), log]).toEqual([[], []]);
  });

  test("limits of Infinity hold nothing back", async () => {
    const { store, log } = await (await startRedis()).worker(library);
    const { url: baseUrl } = await serve((_, response) => sendJson(response, 200, "fine"));
    const rateLimit = { store, concurrency: Infinity, writeBurst: Infinity, writeInterval: 60_000.5 };
    const github = new Client("one", { baseUrl, rateLimit });

    expect(await Promise.all([github.request("POST /a"), github.request("POST /b")])).toEqual(["fine", "fine"]);
    expect(log).toEqual([]);
  });
});

test("the keys keep their format, expire, and hold no credential", async () => {
  const redis = await startRedis();
  const { store } = await redis.worker("ioredis", { prefix: "app:" });
  const stem = `app:hubwright:v1:limits:{${createHash("sha256").update("https://api.github.com\nBearer secret-token").digest("hex")}}`;
  const stored: Record<string, unknown> = {};
  const readKeys = async () => {
    for (const key of await redis.admin.keys("*")) {
      expect(await redis.admin.pttl(key)).toBeGreaterThan(0);
      const isSet = (await redis.admin.type(key)) === "zset";
      stored[key] = isSet ? await redis.admin.zrange(key, 0, -1, "WITHSCORES") : await redis.admin.get(key);
    }
  };
  const fetch = async () => {
    await readKeys();
    return Response.json({ message: "secondary rate limit" }, { status: 403 });
  };

  const github = new Client("secret-token", { fetch, rateLimit: { store, maxWait: 0, writeInterval: 60_000 } });
  await expect(github.request("POST /a")).rejects.toThrow(SecondaryRateLimitError);
  await expect.poll(() => redis.admin.exists(`${stem}:line`)).toBe(0);
  await readKeys();
  const [ticket, time] = [expect.stringMatching(/^[0-9a-f-]{36}$/), expect.stringMatching(/^\d{13}$/)];
  expect(stored).toEqual({
    [`${stem}:line`]: [ticket, "1"],
    [`${stem}:leases`]: [ticket, time],
    [`${stem}:writes`]: time,
    [`${stem}:pause:*`]: "1",
  });
});

test("workers of one installation share its limits, though each has a token of its own", async () => {
  const redis = await startRedis();
  const { url: baseUrl, requests } = await serve(({ url }, response, count) =>
    url.endsWith("/access_tokens")
      ? sendJson(response, 201, { token: `ghs_${count}`, expires_at: "2099-01-01T00:00:00Z" })
      : sendJson(response, 403, { message: "secondary rate limit" }, { "retry-after": "600" }),
  );
  const pair = generateKeyPairSync("rsa", { modulusLength: 2048 });
  const privateKey = pair.privateKey.export({ type: "pkcs1", format: "pem" }).toString();

  for (const library of LIBRARIES) {
    const { store } = await redis.worker(library);
    const auth = appAuth({ appId: 7, privateKey, installationId: 9 });
    const call = new Client({ baseUrl, auth, rateLimit: { store } }).request("GET /a");
    await expect(call).rejects.toThrow(SecondaryRateLimitError);
  }
  const signIn = "/app/installations/9/access_tokens";
  expect(requests.map(({ url }) => url)).toEqual([signIn, "/a", signIn]);
  const id = createHash("sha256").update(`${baseUrl}\ninstallation:9`).digest("hex");
  expect(await redis.admin.keys("*:pause:*")).toEqual([`hubwright:v1:limits:{${id}}:pause:*`]);
});

test("version 1 keys, written out, are obeyed", async () => {
  const redis = await startRedis();
  const { store } = await redis.worker("node-redis");
  await redis.admin
    .multi()
    .set("hubwright:v1:limits:{k}:pause:search", "1", "PX", 600_000)
    .set("hubwright:v1:limits:{k}:writes", "4000000000000")
    .zadd("hubwright:v1:limits:{k}:line", 1, "dead", 2, "live")
    .zadd("hubwright:v1:limits:{k}:leases", 1_700_000_000_000, "dead", 4_000_000_000_000, "live")
    .exec();

  expect(await store.pausedFor("k", ["*", "search"])).toEqual([0, expect.closeTo(600_000, -5)]);
  expect(await store.takeWrite("k", 1, 1000)).toBeCloseTo(4_000_000_000_000 - Date.now(), -5);
  const free = await store.takeSlot("k", 2, undefined);
  expect(await redis.admin.zrange(QUEUE, 0, -1)).toEqual(["live", expect.any(String)]);
  free();
});

test("the key of an endpoint's reads keeps its format, and expires", async () => {
  const redis = await startRedis();
  const { store } = await redis.worker("ioredis");
  const key = `hubwright:v1:limits:{k}:reads:${createHash("sha256").update("GET /a").digest("hex").slice(0, 16)}`;
  await redis.admin.rpush(key, "4000000000000", "1700000000000");

  expect(await store.takeRead?.("k", "GET /a", 1, 61_000)).toBeCloseTo(4_000_000_000_000 - Date.now(), -5);
  expect(await store.takeRead?.("k", "GET /a", 2, 61_000)).toBe(0);
  expect(await redis.admin.lrange(key, 0, -1)).toEqual([expect.stringMatching(/^\d{13}$/), "4000000000000"]);
  expect(await redis.admin.pttl(key)).toBeCloseTo(61_000, -4);
});

test("both libraries' cluster clients share limits across two nodes", async () => {
  const startNode = async (slots: number[]) => {
    const bus = await freePort();
    const node = await startRedis("--cluster-enabled", "yes", "--cluster-port", `${bus}`);
    await node.admin.call("CLUSTER", "ADDSLOTSRANGE", ...slots);
    return { ...node, bus };
  };
  const nodes = [await startNode([0, 8191]), await startNode([8192, 16383])] as const;
  await nodes[0].admin.call("CLUSTER", "MEET", "127.0.0.1", nodes[1].port, nodes[1].bus);
  for (const { admin } of nodes) await expect.poll(() => admin.call("CLUSTER", "INFO")).toContain("cluster_state:ok");
  const io = new Cluster([{ host: "127.0.0.1", port: nodes[0].port }]);
  onTestFinished(() => io.disconnect());
  const node = await createCluster({ rootNodes: [{ url: nodes[0].url }] }).connect();
  onTestFinished(() => node.destroy());
  const options = { timeout: 30_000, logger: { warn: vi.fn() } };
  const [a, b] = [redisRateLimitStore(io, options), redisRateLimitStore(node, options)];

  for (const key of ["a", "b", "c", "d"]) {
    await a.pause(key, "core", 600_000);
    expect(await b.pausedFor(key, ["*", "core"])).toEqual([0, expect.closeTo(600_000, -5)]);
    expect([await b.takeWrite(key, 1, 600_000), await a.takeWrite(key, 1, 600_000)]).toEqual([
      0,
      expect.closeTo(600_000, -5),
    ]);
    for (const store of [a, b]) (await store.takeSlot(key, 1, undefined))();
  }
  expect(options.logger.warn).not.toHaveBeenCalled();
  for (const { admin } of nodes) expect(await admin.dbsize()).toBeGreaterThan(0);
});

test.each([
  ["redis://user:secret@127.0.0.1", {}, '"redis" must be a client of ioredis or node-redis, but is a string.'],
  [Promise.resolve(), {}, '"redis" must be a client of ioredis or node-redis'],
  [createClient(), { prefx: "a" }, 'Did you mean "prefix"?'],
  [createClient(), { prefix: "{}" }, '"prefix" must be a string without braces'],
  [createClient(), { timeout: Infinity }, '"timeout" must be at most a day'],
  [createClient(), { lease: 10 }, '"lease" must be a number of at least 100'],
  [createClient(), { logger: true }, '"logger" must be an object'],
])("bad arguments are refused (%#)", (client: any, options: any, message) => {
  expect(() => redisRateLimitStore(client, options)).toThrow(ArgumentError);
  expect(() => redisRateLimitStore(client, options)).toThrow(message);
});
