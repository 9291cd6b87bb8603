// The installed package behind a proxy that has a login, to an HTTPS host with a private CA.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:https";
import { join, resolve } from "node:path";
import { buildSync } from "esbuild";
import { FakeGitHub } from "hubwright/testing";
import { beforeAll, beforeEach, expect, inject, onTestFinished, test } from "vitest";
import { hubwright, launch, TOKEN, tempFile } from "../cli/process.js";
import { has, needs } from "../support/platform.js";
import { startProxy } from "../support/proxy.js";
import { run } from "./run.js";

const API = "https://ghe.test/api/v3";
const BYTES = Buffer.from(Array.from({ length: 2_000_000 }, (_, index) => index % 251));
const folder = join(inject("project"), "network");
const at = (name: string) => join(folder, name);

const PROGRAM = `
  import { Client } from "hubwright";
  import { hubwright } from "hubwright/octokit";
  const github = Client.fromEnv();
  const repo = "acme/widget";
  (async () => {
    const { id } = await github.releases.create({ repo, tag_name: "v1" });
    const asset = await github.releases.uploadAsset({ repo, release_id: id, path: process.argv[2] });
    const download = await github.releases.downloadAsset({ repo, asset_id: asset.id });
    process.stdout.write(typeof hubwright === "function" && (await download.bytes()));
  })();`;

beforeEach(() => needs("openssl", "shell"));

beforeAll(() => {
  if (!has("openssl")) return;
  mkdirSync(folder);
  const key = "-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout host.key";
  const command = `req -x509 -days 2 ${key} -out host.pem -subj /CN=ghe.test -addext subjectAltName=DNS:ghe.test`;
  execFileSync("openssl", command.split(" "), { cwd: folder, stdio: "pipe" });
  writeFileSync(at("program.mjs"), PROGRAM);
  buildSync({ entryPoints: ["test/support/loopback-only.ts"], format: "cjs", outfile: at("loopback-only.cjs") });
});

async function network() {
  const fake = new FakeGitHub();
  fake.addRepo("acme/widget");
  const tls = { key: readFileSync(at("host.key")), cert: readFileSync(at("host.pem")) };
  const server = createServer(tls, async (request, response) => {
    const { method, url, headers } = request;
    const body = method === "GET" ? null : Buffer.concat(await request.toArray());
    const reply = await fake.fetch(`https://${headers.host}${url}`, {
      method,
      headers,
      body,
      redirect: "manual",
    } as any);
    response.writeHead(reply.status, Object.fromEntries(reply.headers)).end(Buffer.from(await reply.arrayBuffer()));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  const proxy = await startProxy(server);
  const env = {
    HTTPS_PROXY: proxy.url.replace("//", "//me:password@"),
    NODE_EXTRA_CA_CERTS: at("host.pem"),
    NODE_OPTIONS: `--require ${JSON.stringify(at("loopback-only.cjs"))}`,
  };
  return { fake, proxy, env };
}

const bundled = (name: string, options: object) => {
  buildSync({ entryPoints: [at("program.mjs")], bundle: true, outfile: at(name), logLevel: "error", ...options });
  return at(name);
};

test.each<[string, () => string | Promise<string>]>([
  ["as installed", () => at("program.mjs")],
  ["bundled by esbuild as ESM", () => bundled("esbuild.mjs", { platform: "node", format: "esm", minify: true })],
  ["bundled by esbuild as CommonJS", () => bundled("esbuild.cjs", { platform: "node" })],
  [
    "bundled by ncc",
    async () => {
      await run(resolve("node_modules/.bin/ncc"), ["build", "program.mjs", "-o", "ncc", "--no-cache"], folder);
      return at("ncc/index.mjs");
    },
  ],
])("fromEnv uploads and downloads through the proxy, %s", { timeout: 180_000 }, async (_, prepare) => {
  const { proxy, env } = await network();
  const process = launch(API, "node", [await prepare(), tempFile("a.bin", BYTES)], { env });
  expect(await process.done).toMatchObject({ code: 0, stderr: "" });
  expect(process.bytes().equals(BYTES)).toBe(true);
  expect(new Set(proxy.tunnels)).toEqual(new Set(["ghe.test:443"]));
  expect(new Set(proxy.logins)).toEqual(new Set([`Basic ${btoa("me:password")}`]));
  expect(proxy.bytes).not.toContain(TOKEN);
});

test("the command uploads and downloads through the proxy", async () => {
  const { fake, proxy, env } = await network();
  const repo = "acme/widget";
  expect(await hubwright(API, ["release", "-R", repo, "v1", tempFile("a.txt", "hello")], { env })).toMatchObject({
    code: 0,
  });
  const [asset] = (await fake.client().releases.getByTag({ repo, tag: "v1" })).assets;
  const download = ["api", "releases.downloadAsset", `repo=${repo}`, `asset_id=${asset.id}`];
  expect(await hubwright(API, download, { env })).toMatchObject({ code: 0, stdout: "hello" });
  expect(proxy.bytes).not.toContain(TOKEN);
});

test("a certificate is still checked inside the tunnel", async () => {
  const { fake, env } = await network();
  const outcome = await hubwright(API, ["api", "users.getAuthenticated"], {
    env: { ...env, NODE_EXTRA_CA_CERTS: undefined },
  });
  expect(outcome).toMatchObject({ code: 1, stderr: expect.stringContaining("NODE_EXTRA_CA_CERTS") });
  expect(fake.requests).toEqual([]);
});

test("a browser bundle builds with no settings, and imports nothing", () => {
  const { metafile } = buildSync({ entryPoints: [at("program.mjs")], bundle: true, write: false, metafile: true });
  expect(Object.values(metafile.outputs).flatMap(({ imports }) => imports)).toEqual([]);
  expect(Object.keys(metafile.inputs).filter((path) => /undici/.test(path))).toEqual([]);
});
