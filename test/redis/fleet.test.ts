// Real processes on one token, against a server that enforces GitHub's secondary limits in small.
import { fork } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { build } from "esbuild";
import { beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { sendJson, serve } from "../support/server.js";
import { LIBRARIES } from "./connect.js";
import { startRedis } from "./redis-server.js";
import type { Job, Report } from "./worker.js";

const LIMITS = { concurrency: 3, writeBurst: 5, writeInterval: 100 };
let script: string;

beforeAll(async () => {
  const folder = mkdtempSync(join(tmpdir(), "hubwright-fleet-"));
  script = join(folder, "worker.cjs");
  // The package's `sideEffects: false` would drop the loopback guard.
  const options = { bundle: true, platform: "node", ignoreAnnotations: true } as const;
  await build({ ...options, entryPoints: ["test/redis/worker.ts"], outfile: script });
  return () => rmSync(folder, { recursive: true });
});

/** `delay` is how long a request takes. A server that is not `strict` notes a broken limit, but answers. */
async function limitedGitHub({
  limits = LIMITS,
  strict = true,
  delay = (_worker: string, _count: number): unknown => sleep(40),
} = {}) {
  const seen = { broken: new Set<string>(), inFlight: 0, peak: 0, writes: 0, statuses: [] as number[], since: 0 };
  const server = await serve(async ({ method, url, headers }, response, count) => {
    // Counted from the word to start, so that a request held up on its way cannot look early.
    const writesAllowed = limits.writeBurst + (Date.now() + 1 - seen.since) / limits.writeInterval;
    const tooFast = method === "POST" && ++seen.writes > writesAllowed;
    const broken = tooFast ? "write pace" : seen.inFlight >= limits.concurrency && "concurrency";
    if (broken) seen.broken.add(broken);
    if (broken && strict) return sendJson(response, 403, { message: "You have exceeded a secondary rate limit." });

    seen.peak = Math.max(seen.peak, ++seen.inFlight);
    await Promise.race([delay(headers["user-agent"] as string, count), once(response, "close")]);
    seen.inFlight--;
    const etag = `"${url}"`;
    if (headers["if-none-match"] === etag) response.writeHead(304, { etag }).end();
    else sendJson(response, 200, `${method} ${url}`, { etag });
    seen.statuses.push(response.statusCode);
  });
  return { ...server, limits, seen };
}

type GitHub = Awaited<ReturnType<typeof limitedGitHub>>;

async function startWorker(github: GitHub, index: number, job: Partial<Job>) {
  // With no waiting allowed, a limit that is tripped fails the call.
  const rateLimit = { ...github.limits, maxWait: 0 };
  const whole = { name: `worker-${index}`, baseUrl: github.url, library: LIBRARIES[index % 2], rateLimit, ...job };
  const child = fork(script, [JSON.stringify(whole)], { execArgv: [] });
  onTestFinished(() => void child.kill("SIGKILL"));
  await once(child, "message");
  const go = () => {
    github.seen.since ||= Date.now();
    child.send("go");
  };
  const run = async (): Promise<Report> => {
    go();
    const [[report], [code]] = await Promise.all([once(child, "message"), once(child, "exit")]);
    expect(code).toBe(0);
    return report;
  };
  return { child, go, run };
}

async function runFleet(github: GitHub, job: Partial<Job>): Promise<Report[]> {
  const workers = await Promise.all([0, 1, 2, 3].map((index) => startWorker(github, index, job)));
  return Promise.all(workers.map(({ run }) => run()));
}

const answers = (method: string, count: number) => Array.from({ length: count }, (_, n) => `${method} /things/${n}`);

test.each([
  ["concurrency", { reads: 20 }, answers("GET", 20)],
  ["write pace", { writes: 10 }, answers("POST", 10)],
])("four processes keep within the %s with Redis", async (_, calls, results) => {
  const [github, redis] = await Promise.all([limitedGitHub(), startRedis()]);

  const reports = await runFleet(github, { ...calls, redisUrl: redis.url });
  expect([...github.seen.broken]).toEqual([]);
  expect(reports).toEqual(Array(4).fill({ results, warnings: [] }));
  expect(github.requests).toHaveLength(4 * results.length);
});

test("four processes break the concurrency without Redis", async () => {
  // Requests are held until one is refused, so the workers overlap however slowly they start.
  const github: GitHub = await limitedGitHub({ delay: () => vi.waitUntil(() => github.seen.broken.size, 30_000) });

  const reports = await runFleet(github, { reads: 20 });
  expect([...github.seen.broken]).toEqual(["concurrency"]);
  expect(reports.flatMap(({ results }) => results)).toContain("SecondaryRateLimitError");
});

test("four processes break the write pace without Redis", async () => {
  // Each keeps within its own burst, and no machine is slow enough to earn the fleet another write.
  const limits = { ...LIMITS, concurrency: 100, writeInterval: 600_000 };
  const github = await limitedGitHub({ limits });

  const reports = await runFleet(github, { writes: limits.writeBurst });
  expect([...github.seen.broken]).toEqual(["write pace"]);
  expect(reports.flatMap(({ results }) => results)).toContain("SecondaryRateLimitError");
});

test("a reply cached by one process is a 304 for another", async () => {
  const [github, redis] = await Promise.all([limitedGitHub(), startRedis()]);
  const job = { reads: 1, redisUrl: redis.url, sharedCache: true };
  const workers = await Promise.all([0, 1].map((index) => startWorker(github, index, job)));

  for (const { run } of workers) expect((await run()).results).toEqual(["GET /things/0"]);
  expect(github.seen.statuses).toEqual([200, 304]);
  const [key = "", ...others] = await redis.admin.keys("*");
  expect([key, others]).toEqual([expect.stringMatching(/^[a-z:]*hubwright:v1:cache:[0-9a-f]{64}$/), []]);
  expect(await redis.admin.pttl(key)).toBeGreaterThan(0);
  expect(await redis.admin.get(key)).not.toContain("secret-token");
});

test.each(["kill", "freeze"] as const)("no call is lost or doubled when we %s Redis mid-run", async (fault) => {
  const redis = await startRedis();
  const github = await limitedGitHub({
    strict: false,
    delay: (_, count) => (count === 6 ? redis[fault]() : sleep(40)),
  });

  const job = { reads: 8, writes: 8, redisUrl: redis.url, sharedCache: true, store: { timeout: 2000 } };
  for (const { results, warnings } of await runFleet(github, job)) {
    expect(results).toEqual([...answers("GET", 8), ...answers("POST", 8)]);
    expect(warnings).toEqual([expect.stringContaining("Redis failed")]);
  }
  expect(github.requests).toHaveLength(4 * 16);
  expect(github.seen.peak).toBeLessThanOrEqual(4 * LIMITS.concurrency);
});

test("a killed worker's slots come back, and the others lose no call", async () => {
  const redis = await startRedis();
  const github = await limitedGitHub({ delay: (name) => (name === "worker-0" ? new Promise(() => {}) : sleep(20)) });
  const job = { reads: 10, redisUrl: redis.url, store: { lease: 3000 } };
  const [victim, ...others] = await Promise.all([0, 1, 2, 3].map((index) => startWorker(github, index, job)));
  victim?.go();
  await expect.poll(() => github.seen.inFlight).toBe(LIMITS.concurrency);
  const [line = ""] = await redis.admin.keys("*:line");

  const reports = Promise.all(others.map(({ run }) => run()));
  await expect.poll(() => redis.admin.zcard(line)).toBe(4 * LIMITS.concurrency);
  expect(github.requests).toHaveLength(LIMITS.concurrency);
  victim?.child.kill("SIGKILL");
  expect(await reports).toEqual(Array(3).fill({ results: answers("GET", 10), warnings: [] }));
  expect([...github.seen.broken]).toEqual([]);
});

test("no timer keeps a finished process alive", async () => {
  const [github, redis] = await Promise.all([limitedGitHub(), startRedis()]);
  const store = { lease: 3_600_000, timeout: 3_600_000 };

  // `run` waits for the process to end, which a timer of either length would put beyond the test's limit.
  const reports = await runFleet(github, { reads: 2, writes: 2, redisUrl: redis.url, store });
  expect(reports).toEqual(Array(4).fill({ results: [...answers("GET", 2), ...answers("POST", 2)], warnings: [] }));
});
