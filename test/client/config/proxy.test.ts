import { ArgumentError, Client, ConnectionError } from "hubwright";
import { beforeEach, describe, expect, test, vi } from "vitest";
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

  test("of a kind that cannot be used is refused, and not gone round", async () => {
    vi.stubEnv("https_proxy", "socks5://me:hunter2@127.0.0.1:1");
    const error = await failure(client("https://ghe.test").request("GET /user"));
    expect(error).toBeInstanceOf(ArgumentError);
    expect(error.message).toMatch(/^https_proxy must be an http or https URL/);
  });
});
