// A fake on loopback, and a way to run a program against it that lets it reach nothing else.
import { execFile, execFileSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
import { FakeGitHub, type RepoSeed } from "hubwright/testing";
import type { TestContext } from "vitest";

export const repo = "acme/widget";
export const TOKEN = "token-of-the-program";

export const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

function certificateIn(folder: string): { key: Buffer; cert: Buffer } {
  const command =
    "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 1 -subj /CN=fake -addext subjectAltName=IP:127.0.0.1 -keyout key.pem -out cert.pem";
  execFileSync("openssl", command.split(" "), { cwd: folder, stdio: "pipe" });
  return { key: readFileSync(join(folder, "key.pem")), cert: readFileSync(join(folder, "cert.pem")) };
}

export async function freePort(): Promise<number> {
  const { server } = await deadEnd();
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

/** A proxy that passes nothing on. Python and Go send it whatever is not for loopback. */
async function deadEnd() {
  const attempts: string[] = [];
  const server = createServer((socket) =>
    socket.once("data", (data) => {
      attempts.push(String(data).split("\r")[0] as string);
      socket.destroy();
    }),
  ).listen(0, "127.0.0.1");
  await once(server, "listening");
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return { server, attempts, env: { http_proxy: url, https_proxy: url, no_proxy: "127.0.0.1" } };
}

export async function setUp({ expect, onTestFinished }: TestContext, seedFields: RepoSeed = {}, { tls = false } = {}) {
  const folder = mkdtempSync(join(tmpdir(), "hubwright-programs-"));
  const fake = new FakeGitHub({ user: "maya", tokens: { [TOKEN]: "robin" } });
  const seed = fake.addRepo(repo, seedFields);
  const server = await fake.listen({ tls: tls ? certificateIn(folder) : undefined });
  const proxy = await deadEnd();
  const guard = join(folder, "loopback-only.cjs");
  buildSync({ entryPoints: [here("../support/loopback-only.ts")], format: "cjs", outfile: guard });
  const stop = new AbortController();
  onTestFinished(async () => {
    stop.abort();
    proxy.server.close();
    await server.close();
    rmSync(folder, { recursive: true });
    expect(proxy.attempts).toEqual([]);
    // A program may swallow an error, and still have been told something that GitHub would not say.
    expect(fake.requests.flatMap(({ unsupported }) => unsupported ?? [])).toEqual([]);
  });

  const guards: Record<string, object> = {
    [process.execPath]: { NODE_OPTIONS: `--require "${guard}"` },
    ruby: { RUBYLIB: here("."), RUBYOPT: "-rloopback-only" },
  };

  /** Runs a program with none of the caller's environment, and gives what it printed. It ends with the test. */
  const run = (program: string, args: string[], env: Record<string, string> = {}): Promise<string> =>
    new Promise((resolve, reject) => {
      const confined = guards[program] ?? proxy.env;
      const options = {
        cwd: folder,
        signal: stop.signal,
        env: { PATH: process.env.PATH, HOME: folder, LANG: "C.UTF-8", ...confined, ...env },
      };
      const child = execFile(program, args, options, (error, stdout, stderr) =>
        error
          ? reject(new Error(`${args.join(" ")} failed:\n${stderr.slice(-3000)}${stdout.slice(-3000)}`))
          : resolve(stdout),
      );
      child.stdin?.end();
    });

  return {
    fake,
    seed,
    folder,
    url: server.url,
    github: fake.client({ validation: "strict" }),
    run,
    node: (script: string, args: string[], env?: Record<string, string>) =>
      run(process.execPath, [here(script), ...args], env),
    write: (name: string, content: string) => writeFileSync(join(folder, name), content),
  };
}
