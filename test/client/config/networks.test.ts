// Runs the samples of docs/networks.md as they are printed.
import { execFile, execFileSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:https";
import { createRequire } from "node:module";
import { type AddressInfo, connect } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { build, transformSync } from "esbuild";
import * as hubwright from "hubwright";
import { afterAll, beforeAll, beforeEach, expect, onTestFinished, test, vi } from "vitest";
import { failure } from "../../auth/support.js";
import { has, needs } from "../../support/platform.js";
import { serve } from "../../support/server.js";

const page = readFileSync("docs/networks.md", "utf8");
const folder = mkdtempSync(join(tmpdir(), "hubwright-tls-"));
const read = (name) => readFileSync(join(folder, name), "utf8");

beforeAll(() => {
  if (!has("openssl")) return;
  const make = (name, more) => {
    const key = `-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout ${name}.key`;
    const command = `req -x509 -days 2 ${key} -out ${name}.pem -subj /CN=${name} ${more}`;
    execFileSync("openssl", command.split(" "), { cwd: folder, stdio: "pipe" });
  };
  make("company-ca", "-addext keyUsage=keyCertSign");
  make("server", "-CA company-ca.pem -CAkey company-ca.key -addext subjectAltName=IP:127.0.0.1");
});
afterAll(() => rmSync(folder, { recursive: true }));

beforeEach(() => {
  needs("openssl");
  for (const name of ["GH_HOST", "HTTP_PROXY", "HTTPS_PROXY", "NO_PROXY", "http_proxy", "https_proxy", "no_proxy"]) {
    vi.stubEnv(name, undefined);
  }
  vi.stubEnv("GITHUB_TOKEN", "secret-token");
});

const sampleUnder = (heading) => /```ts\n(.*?)```/s.exec(page.slice(page.indexOf(`## ${heading}\n`)))?.[1] as string;

/** The client that the sample under `heading` makes. */
function clientFrom(heading: string): hubwright.Client {
  const modules = { hubwright, "node:fs": { readFileSync: read } };
  const module = { exports: {} as any };
  const { code } = transformSync(sampleUnder(heading), { loader: "ts", format: "cjs" });
  new Function("module", "require", code)(module, (name) => modules[name] ?? createRequire(import.meta.url)(name));
  return module.exports.github;
}

/** An Enterprise Server with a certificate from the private CA. It answers with what it was sent. */
async function startServer() {
  const server = createServer({ key: read("server.key"), cert: read("server.pem") }, async (request, response) => {
    const size = Buffer.concat(await request.toArray()).length;
    const { authorization: by, "content-length": length } = request.headers;
    response.end(JSON.stringify({ id: 1, name: "a", state: "uploaded", size, by, length }));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  const { port } = server.address() as AddressInfo;
  vi.stubEnv("GITHUB_API_URL", `https://127.0.0.1:${port}/api/v3`);
  return port;
}

/** A proxy that tunnels to one loopback port, and notes what it is asked and what passes. */
async function startProxy(port: number) {
  const { url, server } = await serve((_, response) => response.writeHead(405).end());
  const seen = { tunnels: [] as unknown[], bytes: "" };
  server.on("connect", (request, socket) => {
    seen.tunnels.push([request.url, request.headers["proxy-authorization"]]);
    const upstream = connect(port, "127.0.0.1", () => {
      socket.write("HTTP/1.1 200 OK\r\n\r\n");
      socket.on("data", (chunk) => (seen.bytes += chunk));
      socket.pipe(upstream).pipe(socket);
    });
    for (const end of [socket, upstream]) end.on("error", () => end.destroy());
  });
  vi.stubEnv("HTTPS_PROXY", url.replace("//", "//user:password@"));
  return seen;
}

const SIGNED = { by: "Bearer secret-token" };

test("without the CA, the error says how to trust it, and nothing is retried", async () => {
  await startServer();
  const onRequest = vi.fn();
  const error = await failure(hubwright.Client.fromEnv({ hooks: { onRequest } }).request("GET /user"));
  expect(error).toBeInstanceOf(hubwright.ConnectionError);
  expect(error.message).toContain("NODE_EXTRA_CA_CERTS");
  expect(onRequest).toHaveBeenCalledOnce();
});

test("a private CA for one client", async () => {
  await startServer();
  expect(await clientFrom("A private CA").request("GET /user")).toMatchObject(SIGNED);
});

test("a private CA and a proxy: reads and uploads are tunnelled, but for NO_PROXY", async () => {
  const port = await startServer();
  const seen = await startProxy(port);
  const github = clientFrom("Both");
  expect(await github.request("GET /user")).toMatchObject(SIGNED);
  const data = new Uint8Array(100_000);
  const path = join(folder, "asset.bin");
  writeFileSync(path, data);
  for (const source of [{ data }, { path }]) {
    const upload = { repo: "acme/widget", release_id: 1, name: "a", ...source };
    const asset = await github.releases.uploadAsset(upload, { validation: "off" });
    expect(asset).toMatchObject({ ...SIGNED, size: 100_000, length: "100000" });
  }
  expect(seen.tunnels[0]).toEqual([`127.0.0.1:${port}`, `Basic ${btoa("user:password")}`]);
  expect(seen.bytes).not.toContain("secret-token");

  seen.tunnels = [];
  vi.stubEnv("NO_PROXY", "127.0.0.1");
  expect(await clientFrom("Both").request("GET /user")).toMatchObject(SIGNED);
  expect(seen.tunnels).toEqual([]);
});

test("a proxy, in a process that trusts the CA through NODE_EXTRA_CA_CERTS", async () => {
  const seen = await startProxy(await startServer());
  const program = `import "./test/support/loopback-only.ts"; ${sampleUnder("Your own fetch")}
    const direct = Client.fromEnv();
    console.log(JSON.stringify([await github.request("GET /user"), await direct.request("GET /user")]));
    await dispatcher.close();`;
  const outfile = join(folder, "program.mjs");
  const banner = { js: 'import { createRequire } from "node:module"; const require = createRequire(import.meta.url);' };
  await build({
    stdin: { contents: program, loader: "ts", resolveDir: "." },
    bundle: true,
    platform: "node",
    format: "esm",
    alias: { hubwright: "./src/index.ts" },
    // Or the import that keeps it on loopback would be dropped as having no effect.
    ignoreAnnotations: true,
    banner,
    outfile,
  });
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: join(folder, "company-ca.pem") };
  const { stdout } = await promisify(execFile)(process.execPath, [outfile], { env });
  expect(JSON.parse(stdout)).toMatchObject([SIGNED, SIGNED]);
  expect(seen.tunnels).toHaveLength(1);
});
