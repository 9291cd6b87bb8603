import { randomBytes } from "node:crypto";
import { gzipSync } from "node:zlib";
import { Client, ConnectionError } from "hubwright";
import {
  Agent,
  type Dispatcher,
  getGlobalDispatcher,
  interceptors,
  MockAgent,
  ProxyAgent,
  RetryAgent,
  setGlobalDispatcher,
} from "undici";
import { beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { startProxy } from "../../support/proxy.js";
import { sendJson, serve } from "../../support/server.js";
import { failure, json } from "../../support/stub.js";

describe("the proxy of the environment", () => {
  beforeEach(() => {
    for (const name of ["http_proxy", "https_proxy", "no_proxy", "gh_host"]) {
      vi.stubEnv(name, undefined);
      vi.stubEnv(name.toUpperCase(), undefined);
    }
  });
  const client = (baseUrl: string, options = {}) =>
    Client.fromEnv({ baseUrl, auth: "a-token", retry: false, ...options });
  const startServer = () => serve((_, response) => sendJson(response, 200, { ok: true }));

  test.each(["http_proxy", "HTTP_PROXY"])("%s carries the calls, on one tunnel, with its login", async (name) => {
    const { server, requests } = await startServer();
    const proxy = await startProxy(server);
    vi.stubEnv(name, proxy.url.replace("http://", "me:p%40ss@"));
    const github = client("http://ghe.test/api/v3");
    expect(await github.request("GET /user")).toEqual({ ok: true });
    await new Promise(setImmediate);
    expect(await github.request("POST /things", { a: 1 })).toEqual({ ok: true });
    expect(proxy).toMatchObject({ tunnels: ["ghe.test:80"], logins: [`Basic ${btoa("me:p@ss")}`] });
    expect(requests[0].headers).toMatchObject({ host: "ghe.test", authorization: "Bearer a-token" });
    expect(requests[0].headers).not.toHaveProperty("proxy-authorization");
  });

  test.each([
    ["https://git.corp.test", "", true],
    ["https://git.corp.test", "*", false],
    ["https://git.corp.test", "a.test, CORP.test", false],
    ["https://git.corp.test", ".corp.test", false],
    ["https://git.corp.test", "*.corp.test", false],
    ["https://git.corp.test", "orp.test", true],
    ["https://git.corp.test", "git.corp.test:443", false],
    ["https://git.corp.test:8443", "git.corp.test:443", true],
    ["https://192.0.2.7", "192.0.2.0/24", false],
    ["https://192.0.2.7", "192.0.2.8/29", true],
    ["https://[2001:db8::1]", "2001:db8::1", false],
    ["https://localhost:1", "", false],
    ["https://127.0.0.2:1", "", false],
    ["https://[::1]:1", "", false],
    ["http://git.corp.test", "", false],
  ])("https_proxy, for %s with no_proxy=%s: %s", async (baseUrl, noProxy, isProxied) => {
    const fetch = vi.fn(async (_url, init) => json({ isProxied: "dispatcher" in init }));
    vi.stubGlobal("fetch", fetch);
    vi.stubEnv("https_proxy", "http://127.0.0.1:1");
    vi.stubEnv("NO_PROXY", noProxy);
    expect(await client(baseUrl).request("GET /user")).toEqual({ isProxied });
  });

  test("is not used by a client with its own fetch, or one that is not from the environment", async () => {
    const fetch = vi.fn(async (_url, init) => json({ isProxied: "dispatcher" in init }));
    vi.stubEnv("https_proxy", "http://127.0.0.1:1");
    expect(await client("https://ghe.test", { fetch }).request("GET /user")).toEqual({ isProxied: false });
    vi.stubGlobal("fetch", fetch);
    expect(await new Client().request("GET /user")).toEqual({ isProxied: false });
  });

  test("that refuses is named without its password, and the write is known not to have left", async () => {
    const proxy = await startProxy((await startServer()).server, 407);
    vi.stubEnv("https_proxy", proxy.url.replace("//", "//me:hunter2@"));
    const error = await failure(client("https://ghe.test").request("POST /things"));
    expect(error).toBeInstanceOf(ConnectionError);
    expect(error.message).toMatch(/through the proxy 127\.0\.0\.1:\d+: it refused a tunnel to ghe\.test:443 with 407/);
    expect(error.message).not.toContain("hunter2");
    expect(error.outcomeUnknown).toBe(false);
  });

  test.each(["socks5://me:hunter2@127.0.0.1:1", "socks5h://127.0.0.1:1", "http://me:hunter2@:x"])(
    "that is %s cannot be used, so calls go direct, with one warning",
    async (value) => {
      vi.stubGlobal("fetch", async (_url, init) => json({ isProxied: "dispatcher" in init }));
      vi.stubEnv("https_proxy", value);
      const warn = vi.fn();
      const github = client("https://ghe.test", { logger: { warn } });
      for (const _ of [1, 2]) expect(await github.request("GET /user")).toEqual({ isProxied: false });
      expect(warn).toHaveBeenCalledExactlyOnceWith(expect.stringMatching(/https_proxy is not an http or https URL/));
      expect(String(warn.mock.calls)).not.toContain("hunter2");
    },
  );

  test("carries a stream each way, compressed replies, and the end of a cut one", async () => {
    const file = randomBytes(600_000);
    const { server, requests } = await serve(({ url }, response) => {
      if (url === "/cut") response.writeHead(200, { "content-length": 9 }).write("{", () => response.destroy());
      else if (url === "/file") response.end(file);
      else response.writeHead(201, { "content-encoding": "gzip", link: ["a", "b"] }).end(gzipSync("done"));
    });
    vi.stubEnv("http_proxy", (await startProxy(server)).url);
    const github = client("http://ghe.test");
    const response = await github.fetch("/upload", { method: "POST", body: file });
    expect([response.status, response.headers.get("link"), await response.text()]).toEqual([201, "a, b", "done"]);
    expect([requests[0].headers["content-length"], file.equals(requests[0].body)]).toEqual(["600000", true]);
    expect(file.equals(await (await github.request("GET /file", {}, { as: "download" })).bytes())).toBe(true);
    expect(await failure(github.request("GET /cut"))).toBeInstanceOf(ConnectionError);
  });

  test("has its tunnel closed when a call times out", async () => {
    let isClosed = false;
    const { server } = await serve((_, response) => response.on("close", () => (isClosed = true)));
    vi.stubEnv("http_proxy", (await startProxy(server)).url);
    expect((await failure(client("http://ghe.test", { timeout: 300 }).request("GET /user"))).name).toBe("TimeoutError");
    await expect.poll(() => isClosed).toBe(true);
  });

  describe("beside a global dispatcher", () => {
    function useDispatcher(dispatcher: Dispatcher) {
      const before = getGlobalDispatcher();
      setGlobalDispatcher(dispatcher);
      onTestFinished(() => setGlobalDispatcher(before));
    }

    test.each<[string, () => Dispatcher]>([
      ["a composed agent", () => new Agent().compose(interceptors.retry())],
      ["a RetryAgent", () => new RetryAgent(new Agent())],
      ["an agent whose class has a misleading name", () => new (class NoProxyAgent extends Agent {})()],
    ])("is used after %s", async (_, make) => {
      const proxy = await startProxy((await startServer()).server);
      vi.stubEnv("http_proxy", proxy.url);
      useDispatcher(make());
      expect(await client("http://ghe.test").request("GET /user")).toEqual({ ok: true });
      expect(proxy.tunnels).toEqual(["ghe.test:80"]);
    });

    test("gives way to the program's own proxy and mocks, whatever their classes are named", async () => {
      const { server } = await startServer();
      const [ours, theirs] = [await startProxy(server), await startProxy(server)];
      vi.stubEnv("http_proxy", ours.url);
      const mocks = new (class A extends MockAgent {})();
      mocks.disableNetConnect();
      mocks.get("http://ghe.test").intercept({ path: "/user" }).reply(200, { ok: true });
      for (const dispatcher of [new (class B extends ProxyAgent {})(theirs.url), mocks]) {
        useDispatcher(dispatcher);
        expect(await client("http://ghe.test").request("GET /user")).toEqual({ ok: true });
      }
      // From Node 26, `fetch` ignores a dispatcher of the undici that is installed here, so the variables must count.
      const isIgnored = Number.parseInt(process.versions.node, 10) >= 26;
      expect([ours.tunnels.length, theirs.tunnels.length]).toEqual(isIgnored ? [2, 0] : [0, 1]);
    });
  });
});
