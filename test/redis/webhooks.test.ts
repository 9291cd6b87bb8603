// Real processes that share the ids of handled deliveries through a real Redis.
import { fork } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { build } from "esbuild";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { dispatch, post } from "../webhooks/scenarios.js";
import { startRedis } from "./redis-server.js";

let script: string;

beforeAll(async () => {
  const folder = mkdtempSync(join(tmpdir(), "hubwright-receivers-"));
  script = join(folder, "worker.cjs");
  // The package's `sideEffects: false` would drop the loopback guard.
  const options = { bundle: true, platform: "node", ignoreAnnotations: true } as const;
  await build({ ...options, entryPoints: ["test/redis/webhook-worker.ts"], outfile: script });
  return () => rmSync(folder, { recursive: true });
});

async function twoReceivers() {
  const redis = await startRedis();
  const runs: string[] = [];
  const start = async () => {
    const child = fork(script, [redis.url], { silent: true });
    onTestFinished(() => void child.kill("SIGKILL"));
    const [{ port }] = await once(child, "message");
    child.on("message", ({ ran }: any) => runs.push(ran));
    const deliver = (id: string, behaviour?: object) => post(`http://127.0.0.1:${port}`, id, dispatch(behaviour));
    return { child, deliver };
  };
  const [first, second] = await Promise.all([start(), start()]);
  return { redis, runs, first, second };
}

test("a delivery that reaches both at once is handled by one", async () => {
  const { runs, first, second } = await twoReceivers();
  const ids = Array.from({ length: 100 }, (_, index) => `delivery-${index}`);
  for (let start = 0; start < ids.length; start += 25) {
    const pairs = ids.slice(start, start + 25).map(async (id) => {
      const answers = await Promise.all([first, second].map(({ deliver }) => deliver(id, { wait: 20 })));
      expect(answers.map(({ text }) => text).sort()).toEqual(["", "Handled before."]);
    });
    await Promise.all(pairs);
  }
  await expect.poll(() => runs.toSorted()).toEqual(ids.toSorted());
});

test("a failure in one is handled by the other, and only then marked, for eight days", async () => {
  const { redis, runs, first, second } = await twoReceivers();
  const marks = () => redis.admin.keys("*hubwright:v1:delivery:a");
  expect((await first.deliver("a", { fails: true })).status).toBe(500);
  expect(await marks()).toEqual([]);
  expect((await second.deliver("a")).text).toBe("");
  expect((await first.deliver("a")).text).toBe("Handled before.");
  await expect.poll(() => runs).toEqual(["a", "a"]);
  const [key = ""] = await marks();
  expect((await redis.admin.ttl(key)) / 86_400).toBeCloseTo(8, 2);
});

test("when one is killed while it handles a delivery, the other takes over", async () => {
  const { runs, first, second } = await twoReceivers();
  const lost = first.deliver("a", { wait: 60_000 }).catch(() => "no answer");
  await expect.poll(() => runs).toEqual(["a"]);
  first.child.kill("SIGKILL");
  expect(await lost).toBe("no answer");
  expect((await second.deliver("a")).status).toBe(503);
  await expect.poll(() => runs).toEqual(["a", "a"]);
});

test("deliveries are handled while Redis hangs", async () => {
  const { redis, runs, first } = await twoReceivers();
  redis.freeze();
  expect([(await first.deliver("a")).text, (await first.deliver("a")).text]).toEqual(["", "Handled before."]);
  await expect.poll(() => runs).toEqual(["a"]);
});
