import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type RedisRateLimitOptions, redisRateLimitStore } from "hubwright/redis";
import { Redis } from "ioredis";
import { onTestFinished } from "vitest";
import { type Library, open } from "./connect.js";

export async function freePort(): Promise<number> {
  const server = createServer();
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

function ready(child: ChildProcess): Promise<void> {
  let log = "";
  return new Promise((resolve, reject) => {
    child.stdout?.on("data", (text) => {
      log += text;
      if (log.includes("Ready to accept connections")) resolve();
    });
    child.on("error", (cause) => reject(new Error("These tests need redis-server 7 or later on PATH", { cause })));
    child.on("exit", () => reject(new Error(`redis-server did not start:\n${log}`)));
  });
}

/** A real Redis for one test, on a free loopback port. It saves nothing, so a restart empties it. */
export async function startRedis(...settings: string[]) {
  const port = await freePort();
  const url = `redis://127.0.0.1:${port}`;
  const cwd = mkdtempSync(join(tmpdir(), "hubwright-redis-"));
  let child: ChildProcess;
  const start = () => {
    child = spawn("redis-server", ["--bind", "127.0.0.1", "--port", `${port}`, "--save", "", ...settings], { cwd });
    return ready(child);
  };
  const kill = async () => {
    if (child.kill("SIGKILL")) await once(child, "exit");
  };
  onTestFinished(async () => {
    await kill();
    rmSync(cwd, { recursive: true });
  });
  await start();
  const admin = new Redis(url, { maxRetriesPerRequest: null }).on("error", () => {});
  onTestFinished(() => admin.disconnect());

  return {
    port,
    url,
    admin,
    start,
    kill,
    /** Leaves its connections open, and answers nothing. */
    freeze: () => child.kill("SIGSTOP"),
    thaw: () => child.kill("SIGCONT"),
    scriptsRun: async () => Number(/cmdstat_eval:calls=(\d+)/.exec(await admin.info("commandstats"))?.[1] ?? 0),
    /** One worker's store, on a connection of its own. By default a slow machine is not taken for an outage. */
    async worker(library: Library, options: RedisRateLimitOptions = {}) {
      const { client, close } = await open(library, url);
      onTestFinished(close);
      const log: string[] = [];
      const logger = { warn: (line: string) => log.push(line), info: (line: string) => log.push(line) };
      return { store: redisRateLimitStore(client, { timeout: 30_000, logger, ...options }), log, client };
    },
  };
}
