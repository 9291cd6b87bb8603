// Everything that waits, on a fake clock: back-off, rate limits, pacing, and aborts along the way.
import { getEventListeners } from "node:events";
import {
  BadGatewayError,
  type Client,
  type ClientOptions,
  RateLimitError,
  SecondaryRateLimitError,
  TimeoutError,
} from "hubwright";
import { beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { failureOf, json, never, quota, runOut, START, scripted, useFakeClock } from "../../support/scripted.js";

const SECONDARY = { message: "You have exceeded a secondary rate limit. Please wait a few minutes." };
const PRIMARY = { message: "API rate limit exceeded for user ID 1." };
const HOUR = 3_600_000;

const read = (github: Client, options = {}) => github.request("GET /user", {}, options);
const write = (github: Client, n = 0, options = {}) => github.request("POST /things", { n }, options);
const many = <T>(count: number, call: (n: number) => Promise<T>) =>
  Promise.all(Array.from({ length: count }, (_, n) => call(n)));
const after = (ms: number, response: Response) => new Promise<Response>((resolve) => setTimeout(resolve, ms, response));

beforeEach(useFakeClock);

describe("back-off", () => {
  function fixJitter(random: number) {
    const spy = vi.spyOn(Math, "random").mockReturnValue(random);
    onTestFinished(() => spy.mockRestore());
  }

  test.each([
    [0, [0, 250, 750, 1750]],
    [1, [0, 500, 1500, 3500]],
  ])("doubles, with a jitter of %d", async (random, expected) => {
    fixJitter(random);
    const { github, times } = scripted(() => json(502));

    const error = await runOut(failureOf(read(github)));
    expect(times()).toEqual(expected);
    expect(error).toBeInstanceOf(BadGatewayError);
    expect(error).toMatchObject({ attempts: 4, outcomeUnknown: false, message: expect.stringContaining("4 attempts") });
  });

  test("keeps to maxDelay and maxElapsed, with a call's options laid over the client's", async () => {
    fixJitter(1);
    const { github, times } = scripted(() => json(500), { retry: { limit: 100, baseDelay: 100, maxDelay: 300 } });

    await runOut(failureOf(read(github, { retry: { maxElapsed: 1000 } })));
    expect(times()).toEqual([0, 100, 300, 600, 900]);
  });

  test.each([
    ["30", [0, 30_000]],
    ["Thu, 01 Jan 2026 12:00:45 GMT", [0, 45_000]],
    ["600", [0]],
  ])("follows a 503's Retry-After of %s, as far as maxElapsed allows", async (value, expected) => {
    const { github, times } = scripted((_, n) => json(n === 1 ? 503 : 200, {}, { "retry-after": value }));

    await runOut(Promise.allSettled([read(github)]));
    expect(times()).toEqual(expected);
  });

  test.each([400, 401, 403, 404, 409, 422])("does not repeat a %d", async (status) => {
    const { github, sent } = scripted(() => json(status));

    expect(await runOut(failureOf(read(github)))).toMatchObject({ status, attempts: 1 });
    expect(sent).toHaveLength(1);
  });

  test("shouldRetry adds and removes retries, but cannot resend a write that may have been applied", async () => {
    const shouldRetry = vi.fn(async ({ error }) => ({ 404: true, 500: true, 501: false })[error.status as number]);
    const { github } = scripted(({ path }) => json(Number(path.slice(1))), { retry: { shouldRetry } });
    const attempts = async (route: string) => (await runOut(failureOf(github.request(route)))).attempts;

    expect(await attempts("POST /500")).toBe(1);
    expect(shouldRetry).not.toHaveBeenCalled();
    expect([await attempts("GET /404"), await attempts("GET /501"), await attempts("GET /502")]).toEqual([4, 1, 4]);
  });

  test("shouldRetry is asked about a stray 401, also for a write, within the limit", async () => {
    const retry = { shouldRetry: ({ error }) => error.status === 401 };
    const { github, sent } = scripted((_, n) => json(n === 2 ? 201 : 401), { retry });

    await runOut(write(github));
    expect(sent).toHaveLength(2);
    expect((await runOut(failureOf(read(github)))).attempts).toBe(4);
  });

  test.each([500, 429])("retry: false sends once, after a %d too", async (status) => {
    const { github, sent } = scripted(() => json(status, {}, { "retry-after": "1" }), { retry: false });

    expect((await runOut(failureOf(read(github)))).status).toBe(status);
    expect(sent).toHaveLength(1);
  });

  test("each attempt has 30 s, even on a fetch that ignores its signal", async () => {
    const { github, times } = scripted(never, { retry: { limit: 1, baseDelay: 0 } });

    expect(await runOut(failureOf(read(github)))).toBeInstanceOf(TimeoutError);
    expect(times()).toEqual([0, 30_000]);
  });

  test("a trickle of JSON runs out of time, where a file that keeps coming does not", async () => {
    const trickle = () => {
      let left = 5;
      const pull = async (stream: ReadableStreamDefaultController) => {
        await new Promise((resolve) => setTimeout(resolve, 20_000));
        if (left-- > 0) stream.enqueue(Uint8Array.of(32));
        else stream.close();
      };
      return new Response(new ReadableStream({ pull }));
    };
    const file = { type: "file", encoding: "none", content: "", size: 5, sha: "a", path: "big", name: "big" };
    const { github } = scripted((_, n) => (n === 2 ? json(200, file) : trickle()), { retry: false, validation: "off" });

    expect(await runOut(failureOf(read(github)))).toBeInstanceOf(TimeoutError);
    expect(await runOut(github.repos.readFile({ repo: "acme/widget", path: "big" }))).toHaveLength(5);
  });
});

describe("the secondary limit", () => {
  test("named by the message alone, holds every call for 60 s, queued ones and other buckets too", async () => {
    const { github, sent } = scripted((_, n) => (n === 1 ? json(403, SECONDARY, quota(4000, 900)) : json(200)), {
      rateLimit: { concurrency: 1 },
    });

    await runOut(Promise.all([read(github), write(github), github.request("GET /search/issues"), read(github)]));
    expect(sent.map(({ at }) => at)).toEqual([0, 60_000, 60_000, 60_000, 60_000]);
  });

  test.each([403, 429])("as a %d, has a POST sent again after Retry-After", async (status) => {
    const { github, sent } = scripted((_, n) => (n === 1 ? json(status, {}, { "retry-after": "7" }) : json(201)));

    await runOut(write(github, 5));
    expect(sent).toMatchObject([0, 7000].map((at) => ({ at, method: "POST", body: '{"n":5}' })));
  });

  test("doubles its wait, and throws once the sum would pass maxWait", async () => {
    const { github, times } = scripted(() => json(403, SECONDARY), { rateLimit: { maxWait: 200_000 } });

    const error = await runOut(failureOf(write(github)));
    expect(times()).toEqual([0, 60_000, 180_000]);
    expect(error).toBeInstanceOf(SecondaryRateLimitError);
    expect(error).toMatchObject({ retryAfter: 240_000, attempts: 3, outcomeUnknown: false });
  });

  test("ends a call that is refused for ever with no wait at all", async () => {
    const { github } = scripted(() => json(429, {}, { "retry-after": "0" }));

    expect(await runOut(failureOf(read(github)))).toMatchObject({ status: 429, attempts: 9 });
  });

  test("holds only the credential that met it", async () => {
    let token = "first-token";
    const { github, times } = scripted((_, n) => (n === 1 ? json(403, SECONDARY) : json(200)), { auth: () => token });

    await failureOf(read(github, { retry: false }));
    token = "second-token";
    await runOut(read(github));
    token = "first-token";
    await runOut(read(github));
    expect(times()).toEqual([0, 0, 60_000]);
  });

  test("is not assumed of a 403 for another reason that spends the last of the quota", async () => {
    const { github } = scripted(() => json(403, { message: "Resource not accessible by integration" }, quota(0, 30)));

    expect(await runOut(failureOf(read(github)))).toMatchObject({ name: "ForbiddenError", attempts: 1 });
  });
});

describe("an empty bucket", () => {
  test("that resets in 50 minutes throws at once, and later calls are not even sent", async () => {
    const { github, sent } = scripted(() => json(403, PRIMARY, quota(0, 3000)));
    const limit = { resource: "core", resetsAt: new Date(START + 3_000_000), retryAfter: 3_000_000 };

    const refused = await failureOf(read(github));
    const held = await failureOf(write(github));
    expect(refused).toMatchObject({ ...limit, name: "RateLimitError", status: 403, attempts: 1 });
    expect(refused.message).toContain("resets at 2026-01-01T12:50:00.000Z, in 50 minutes");
    expect(held).toMatchObject({ ...limit, name: "RateLimitError", attempts: 0, outcomeUnknown: false });
    expect(held.message).toContain("rateLimit.maxWait");
    expect(sent).toHaveLength(1);
  });

  test.each([0, HOUR, -HOUR])("is waited out on the server's clock, %d ms from ours", async (offset) => {
    const { github, times } = scripted((_, n) =>
      n === 1 ? json(403, PRIMARY, quota(0, 30, "core", START + offset)) : json(200),
    );

    await runOut(read(github));
    expect(times()).toEqual([0, 30_000]);
    expect(github.rateLimit.current()).toMatchObject({ resetsAt: new Date(START + offset + 30_000), resetsIn: 0 });
  });

  test("is not waited for longer when the local clock is set back meanwhile", async () => {
    const { github, times } = scripted((_, n) => json(200, {}, quota(n - 1, 30)));

    await read(github);
    vi.setSystemTime(START - HOUR);
    await runOut(read(github));
    expect(times()).toEqual([0, 30_000 - HOUR]);
  });

  test("whose reset has just passed is given a second", async () => {
    const { github, times } = scripted((_, n) => (n === 1 ? json(403, PRIMARY, quota(0, -5)) : json(200)));

    await runOut(read(github));
    expect(times()).toEqual([0, 1000]);
  });

  test("seen on a success holds its own calls, but no other bucket's and not the question for the quota", async () => {
    const { github, sent } = scripted((_, n) => json(200, {}, n === 1 ? quota(0, 40) : {}));

    await read(github);
    await runOut(Promise.all([read(github), github.request("GET /search/code"), github.request("GET /rate_limit")]));
    expect(sent.slice(1).map(({ path, at }) => `${path} ${at}`)).toEqual([
      "/search/code 0",
      "/rate_limit 0",
      "/user 40000",
    ]);
  });

  test("is the one that GitHub names, whatever the path", async () => {
    const { github, times } = scripted((_, n) => json(200, {}, n === 1 ? quota(0, 20, "audit_log") : {}));
    const auditLog = () => github.request("GET /orgs/{org}/audit-log", { org: "acme" });

    await auditLog();
    await runOut(Promise.all([auditLog(), read(github)]));
    expect(times()).toEqual([0, 0, 20_000]);
  });

  test.each([
    ["a 401, whose figures are those of anonymous calls", 401, "60"],
    ["a limit of 0", 200, "0"],
  ])("is not assumed from %s", async (_, status, limit) => {
    const { github, sent } = scripted(() => json(status, {}, { ...quota(0, 3000), "x-ratelimit-limit": limit }));

    await Promise.allSettled([read(github)]);
    await Promise.allSettled([read(github)]);
    expect(sent).toHaveLength(2);
    expect(github.rateLimit.current()).toBeUndefined();
  });

  test("is neither waited for nor remembered with rateLimit: false", async () => {
    const { github, times } = scripted(() => json(403, PRIMARY, quota(0, 5)), { rateLimit: false });

    expect(await failureOf(read(github))).toBeInstanceOf(RateLimitError);
    await many(30, (n) => failureOf(write(github, n)));
    expect(times()).toEqual(Array(31).fill(0));
  });
});

describe("rateLimit.current", () => {
  test("keeps a core reply and a search reply apart, and counts down", async () => {
    const { github } = scripted(({ path }) =>
      json(200, {}, path === "/user" ? quota(4990, 600) : quota(29, 60, "search")),
    );
    expect(github.rateLimit.current()).toBeUndefined();

    await read(github);
    await github.request("GET /search/issues");
    vi.advanceTimersByTime(10_000);
    expect(github.rateLimit.current()).toEqual({
      resource: "core",
      limit: 5000,
      remaining: 4990,
      used: 10,
      resetsAt: new Date(START + 600_000),
      resetsIn: 590_000,
    });
    expect(github.rateLimit.current("search")).toMatchObject({ resource: "search", remaining: 29, resetsIn: 50_000 });
    expect(github.rateLimit.current("graphql")).toBeUndefined();
  });

  test("reads a reset in milliseconds, as Octokit's fixtures have it", async () => {
    const { github } = scripted(() => json(200, {}, { ...quota(4999, 0), "x-ratelimit-reset": "1507651200000" }));

    await read(github);
    expect(github.rateLimit.current()?.resetsAt).toEqual(new Date("2017-10-10T16:00:00Z"));
  });
});

describe("nonsense in a header", () => {
  const NONSENSE = ["", "soon", "-1", "NaN", "Infinity", "1e99", "0x10", "5, 5", "9".repeat(400), "Thu, 99 Foo 2026 x"];

  test.each(NONSENSE)("of kind %# leaves a success whole, and a limit its default wait", async (value) => {
    const names = [...Object.keys(quota(0, 0)), "x-ratelimit-used", "retry-after", "etag", "content-length", "sunset"];
    const headers = Object.fromEntries(names.map((name) => [name, value]));
    const { github, times } = scripted((_, n) => json(n === 1 ? 429 : 200, { ok: true }, headers));

    expect(await runOut(read(github))).toEqual({ ok: true });
    expect(times()).toEqual([0, 60_000]);
    expect(github.rateLimit.current()).toBeUndefined();
  });

  test("a reset 20 hours away stops a client for little more than an hour", async () => {
    const { github, sent } = scripted((_, n) => json(200, {}, n === 1 ? quota(0, 20 * 3600) : {}));

    await read(github);
    expect(await failureOf(read(github))).toBeInstanceOf(RateLimitError);
    vi.advanceTimersByTime(HOUR + 60_000);
    await read(github);
    expect(sent).toHaveLength(2);
  });
});

describe("pacing", () => {
  test("lets 10 requests out at once", async () => {
    const { github, times } = scripted(() => after(100, json(200)));

    await runOut(many(25, () => read(github)));
    expect(times()).toEqual([...Array(10).fill(0), ...Array(10).fill(100), ...Array(5).fill(200)]);
  });

  test("sends 20 writes at once and then one a second, in order, however long the queue", async () => {
    const { github, sent, times } = scripted(() => json(201));

    await runOut(many(200, (n) => write(github, n)));
    expect(times()).toEqual(Array.from({ length: 200 }, (_, n) => Math.max(0, n - 19) * 1000));
    expect(sent.map(({ body }) => body)).toEqual(Array.from({ length: 200 }, (_, n) => `{"n":${n}}`));
  });

  test("lets reads pass waiting writes, and gives the burst back after a quiet spell", async () => {
    const { github, sent } = scripted(() => json(200), { rateLimit: { writeBurst: 2, writeInterval: 500 } });

    await runOut(Promise.all([many(3, () => write(github)), read(github)]));
    vi.advanceTimersByTime(9500);
    await runOut(many(3, () => write(github)));
    expect(sent.filter(({ method }) => method === "GET")).toMatchObject([{ at: 0 }]);
    expect(sent.filter(({ method }) => method === "POST").map(({ at }) => at)).toEqual([
      0, 0, 500, 10_000, 10_000, 10_500,
    ]);
  });

  test("asks for the token again after a long wait", async () => {
    const { github, sent } = scripted((_, n) => json(200, {}, quota(n - 1, 30)), {
      auth: () => (Date.now() === START ? "early-token" : "late-token"),
    });

    await read(github);
    await runOut(read(github));
    expect(sent.map(({ headers }) => headers.get("authorization"))).toEqual([
      "Bearer early-token",
      "Bearer late-token",
    ]);
  });

  test("keeps its state in a given store, under a key that never changes and shows no token", async () => {
    const free = vi.fn();
    const store = {
      takeSlot: vi.fn(async () => free),
      takeWrite: vi.fn().mockResolvedValueOnce(300).mockResolvedValue(0),
      pause: vi.fn().mockRejectedValue(new Error("down")),
      pausedFor: vi.fn(async () => [0, Number.NaN]),
    };
    const { github, times } = scripted(() => json(201, {}, quota(0, 9)), { rateLimit: { store } });
    // The SHA-256 of the API's root and the `Authorization` header, with a line break between them.
    const key = "d85b6a15f4c49e507c5fa7c2450a5ed6d0a1c737693db848d3b08942631f233d";

    await runOut(write(github));
    expect(times()).toEqual([300]);
    expect(store.takeWrite).toHaveBeenCalledWith(key, 20, 1000);
    expect(store.takeSlot).toHaveBeenCalledWith(key, 10, undefined);
    expect(store.pausedFor).toHaveBeenCalledWith(key, ["*", "core"]);
    expect(store.pause).toHaveBeenCalledWith(key, "core", 9000);
    expect(free).toHaveBeenCalledOnce();
  });
});

describe("a frozen Date, as users' tests often have", () => {
  beforeEach(() => {
    vi.spyOn(Date, "now").mockReturnValue(START);
    return () => vi.restoreAllMocks();
  });
  const timed = (answer: (count: number) => Response) => {
    const sentAt: number[] = [];
    const start = performance.now();
    return { sentAt, ...scripted(() => answer(sentAt.push(performance.now() - start))) };
  };

  test("does not hold the writes after a burst for ever", async () => {
    const { github, sentAt } = timed(() => json(201));

    await runOut(many(22, (n) => write(github, n)));
    expect(sentAt.slice(19)).toEqual([0, 1000, 2000]);
  });

  test("does not keep a pause from ending", async () => {
    const { github, sentAt } = timed((n) => (n === 1 ? json(429, SECONDARY, { "retry-after": "2" }) : json(200)));

    const first = read(github);
    await vi.advanceTimersByTimeAsync(500);
    await runOut(Promise.all([first, read(github), read(github)]));
    expect(sentAt).toEqual([0, 2000, 2000, 2000]);
  });
});

describe("an abort", () => {
  const reason = new Error("stop");
  const stalledBody = () => new Response(new ReadableStream());
  const hangingStore = { get: never, set: never, delete: never };
  const states: [string, () => Response | Promise<Response>, ClientOptions, number][] = [
    ["waiting for its token", never, { auth: never }, 0],
    ["waiting for the cache", never, { cache: hangingStore }, 0],
    ["sending", never, {}, 1],
    ["reading", stalledBody, {}, 1],
    ["reading an error", () => new Response(new ReadableStream(), { status: 404 }), {}, 1],
    ["backing off", () => json(500), {}, 1],
    ["asking shouldRetry", () => json(500), { retry: { shouldRetry: never } }, 1],
    ["waiting out a refusal", () => json(403, SECONDARY), {}, 1],
  ];

  /** Aborts a call without letting any time pass, and checks that nothing of it is left. */
  async function abortAtOnce(call: (options: { signal: AbortSignal }) => Promise<unknown>) {
    const controller = new AbortController();
    const timers = vi.getTimerCount();
    const failure = failureOf(call({ signal: controller.signal }));
    await vi.advanceTimersByTimeAsync(0);
    controller.abort(reason);

    expect(await failure).toBe(reason);
    expect(vi.getTimerCount()).toBe(timers);
    expect(getEventListeners(controller.signal, "abort")).toEqual([]);
  }

  test.each(states)("ends a call that is %s", async (_, script, options, requests) => {
    const { github, sent } = scripted(script, options);

    await abortAtOnce((options) => read(github, options));
    expect(sent).toHaveLength(requests);
  });

  test("before the call sends nothing", async () => {
    const { github, sent } = scripted(never);

    expect(await failureOf(write(github, 0, { signal: AbortSignal.abort(reason) }))).toBe(reason);
    expect(sent).toEqual([]);
  });

  test("ends a call that another's pause holds back", async () => {
    const { github, sent } = scripted(() => json(200, {}, quota(0, 30)));

    await read(github);
    await abortAtOnce((options) => read(github, options));
    expect(sent).toHaveLength(1);
  });

  test("ends a queued call, and the queue moves on", async () => {
    const { github, times } = scripted(() => after(100, json(200)), { rateLimit: { concurrency: 1 } });
    const first = read(github);
    await vi.advanceTimersByTimeAsync(0);

    await abortAtOnce((options) => read(github, options));
    await runOut(Promise.all([first, read(github)]));
    expect(times()).toEqual([0, 100]);
  });

  test("ends a paced write, whose share goes to the next", async () => {
    const { github, sent } = scripted(() => json(201), { rateLimit: { writeBurst: 1 } });

    await write(github, 1);
    await abortAtOnce((options) => write(github, 2, options));
    await runOut(write(github, 3));
    expect(sent).toMatchObject([
      { at: 0, body: '{"n":1}' },
      { at: 1000, body: '{"n":3}' },
    ]);
  });

  test("ends 500 calls through one listener, and frees every slot", async () => {
    const controller = new AbortController();
    const { github, sent } = scripted((_, n) => (n <= 10 ? never() : json(200)));
    const failures = many(500, () => failureOf(read(github, { signal: controller.signal })));
    await vi.advanceTimersByTimeAsync(0);

    expect(getEventListeners(controller.signal, "abort")).toHaveLength(1);
    controller.abort(reason);
    expect(new Set(await failures)).toEqual(new Set([reason]));
    await read(github);
    expect(sent).toHaveLength(11);
  });
});
