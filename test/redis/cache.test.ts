import KeyvRedis from "@keyv/redis";
import { Client } from "hubwright";
import { appAuth } from "hubwright/auth";
import Keyv from "keyv";
import { expect, onTestFinished, test } from "vitest";
import { privateKey } from "../auth/app-server.js";
import { serveEtags } from "../support/etag-server.js";
import { startRedis } from "./redis-server.js";

const PATHS = Array.from({ length: 1000 }, (_, index) => `/repos/acme/r${index}`);

test("two workers of one installation, each with its own token, pay once for what has not changed", async () => {
  const [server, redis] = await Promise.all([serveEtags(), startRedis()]);
  async function startWorker(installationId: number) {
    const adapter = new KeyvRedis(redis.url);
    await adapter.getClient();
    onTestFinished(() => adapter.disconnect(true));
    const auth = appAuth({ appId: 7, privateKey, installationId });
    const github = new Client(auth, { baseUrl: server.url, cache: new Keyv(adapter) });
    return (paths: string[]) => Promise.all(paths.map((path) => github.request<any>(`GET ${path}`)));
  }
  const [first, second, stranger] = await Promise.all([1, 1, 2].map(startWorker));

  const replies = await first(PATHS);
  expect(server.takeSpent()).toHaveLength(1000);
  server.change(PATHS[500]);
  expect(await second(PATHS)).toEqual(replies.with(500, { ...replies[500], stars: 1 }));
  expect(server.takeSpent()).toEqual([PATHS[500]]);
  expect((await first([PATHS[500]]))[0].stars).toBe(1);
  expect(server.takeSpent()).toEqual([]);
  await stranger([PATHS[0]]);
  expect([server.takeSpent(), server.tokens.length]).toEqual([[PATHS[0]], 3]);

  const keys = await redis.admin.keys("*");
  expect(keys).toHaveLength(1001);
  expect(`${keys} ${await redis.admin.mget(keys)}`).not.toContain("secret");
});
