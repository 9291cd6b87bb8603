import { Readable } from "node:stream";
import { ArgumentError, Client, ConnectionError, RedirectError, ResponseTooLargeError, TimeoutError } from "hubwright";
import { describe, expect, test } from "vitest";
import { dribble } from "../../support/dribble.js";
import { failureOf, json, quota, runOut, scripted, TOKEN, useFakeClock } from "../../support/scripted.js";
import { sendJson, serve } from "../../support/server.js";

const quick = { retry: { baseDelay: 1 } };

describe("client.fetch", () => {
  test("is bound, takes a path from baseUrl, and signs the request", async () => {
    const { url, requests } = await serve((_, response) => sendJson(response, 200, { id: "not validated" }));
    const { fetch } = new Client(TOKEN, { baseUrl: `${url}/api/v3` });
    const inputs = ["/user?a=1", "user?a=1", new URL(`${url}/api/v3/user?a=1`), new Request(`${url}/api/v3/user?a=1`)];
    for (const input of inputs) {
      const response = await fetch(input, { headers: [["Accept", "text/x"]] });
      expect(response).toMatchObject({
        status: 200,
        statusText: "OK",
        url: `${url}/api/v3/user?a=1`,
        redirected: false,
      });
      expect(response.clone().url).toBe(response.url);
      expect(await response.json()).toEqual({ id: "not validated" });
    }
    const sent = { url: "/api/v3/user?a=1", headers: { authorization: `Bearer ${TOKEN}`, accept: "text/x" } };
    expect(requests).toMatchObject(Array(4).fill(sent));
  });

  test("tells another host nothing of the client's, and that host's limits hold back no call", async () => {
    const other = await serve((_, response) => sendJson(response, 403, { message: "rate limit" }, quota(0, 3000)));
    const api = await serve((_, response) => sendJson(response, 200, {}));
    const github = new Client({ baseUrl: api.url, auth: TOKEN, headers: { "x-gateway": "key" } });
    const response = await github.fetch(other.url, { headers: { "x-mine": "1" } });
    expect([response.status, await response.json()]).toEqual([403, { message: "rate limit" }]);
    expect(other.requests[0].headers["x-mine"]).toBe("1");
    expect(JSON.stringify(other.requests)).not.toMatch(/a-secret-token|x-gateway/);
    expect(github.rateLimit.current()).toBeUndefined();
    expect((await github.fetch(`//${new URL(other.url).host}/x`)).status).toBe(200);
    expect([other.requests.length, api.requests.length]).toEqual([1, 1]);
  });

  test.each([
    [404, "Non trouv\xe9"],
    [999, "Denied"],
  ])("gives the status line %i %s as the global fetch does", async (status, reason) => {
    const { url } = await serve((_, response) => response.writeHead(status, reason).end(Buffer.from("No")));
    const { statusText } = await fetch(url);
    const response = await new Client(TOKEN, { baseUrl: url, retry: false }).fetch("/user");
    for (const one of [response.clone(), response]) {
      expect([one.status, one.statusText, one.ok, await one.text()]).toEqual([status, statusText, false, "No"]);
    }
  });

  test.each([
    ["/markdown", false],
    ["/markdown/raw", false],
    ["/applications/Iv1.8a/token", false],
    ["/orgs/acme/attestations/bulk-list?per_page=5", false],
    ["/users/mona/attestations/bulk-list", false],
    ["/repos/acme/widget/releases/generate-notes", false],
    ["/repositories/1/releases/generate-notes", false],
    ["/app/installations/7/access_tokens", false],
    ["/repos/acme/markdown", true],
    ["/markdown/other", true],
    ["/orgs/acme/attestations/delete-request", true],
  ])("and client.request know whether POST %s is a write: %s", async (path, isWrite) => {
    const failing = scripted(() => json(502), { retry: { limit: 1, baseDelay: 1 } });
    const refusing = scripted(() => json(200), { allowWrite: false });
    for (const { github } of [failing, refusing]) {
      await Promise.allSettled([github.fetch(path, { method: "POST" }), github.request(`POST ${path}`)]);
    }
    expect([failing.sent.length, refusing.sent.length]).toEqual(isWrite ? [2, 0] : [4, 2]);
  });

  test("takes a POST for a write on another host, and where a parameter could lead to another route", async () => {
    const { github } = scripted(() => json(200), { allowWrite: false });
    for (const call of [
      () => github.fetch("https://other.test/markdown", { method: "POST" }),
      () => github.request("POST /applications/{+rest}/token", { rest: "a/b" }),
    ]) {
      expect((await failureOf(call())).name).toBe("WriteRefusedError");
    }
  });

  test("shares one count of reads with the other ways to call an endpoint", async () => {
    const rateLimit = { readsPerMinute: 1 };
    const { github } = scripted(() => json(200, {}, quota(99, 3000)), { rateLimit, validation: "off" });
    await github.fetch("/repos/acme/widget/contents/docs/a.md");
    const signal = AbortSignal.timeout(100);
    const calls = await Promise.allSettled([
      github.request("GET /repos/acme/widget/contents/docs/b.md", {}, { signal }),
      github.repos.getContent({ repo: "acme/widget", path: "c.md" }, { signal }),
    ]);
    expect(calls).toEqual(Array(2).fill({ status: "rejected", reason: signal.reason }));
  });

  test("does not hold on to the chunks of a body that goes or comes one byte at a time", async () => {
    const text = JSON.stringify("é".repeat(2100));
    const [upload, reply] = [dribble(text), dribble(text)];
    const fetch = async (_, { body }) => {
      expect(await new Response(body).text()).toBe(text);
      return new Response(reply.stream, { headers: { "content-type": "application/json" } });
    };
    const response = await new Client({ fetch }).fetch("/things", { method: "POST", body: upload.stream });
    expect(await response.text()).toBe(text);
    expect([upload.held < 1100, reply.held < 1100]).toEqual([true, true]);
  });

  test.each([204, 304, 404, 422, 500])("resolves with a %i", async (status) => {
    const body = status < 400 ? null : '{"message":"No"}';
    const response = await scripted(() => new Response(body, { status }), quick).github.fetch("/user");
    expect([response.status, await response.text()]).toEqual([status, body ?? ""]);
  });

  test.each([
    ["GET", "/user", undefined, 4],
    ["POST", "/things", "{}", 1],
    ["POST", "/graphql", JSON.stringify({ query: "query { viewer { id } }" }), 4],
    ["POST", "/graphql", JSON.stringify({ query: "mutation { a }" }), 1],
    ["POST", "/graphql", JSON.stringify({ query: "query A { a } mutation B { b }", operationName: "B" }), 1],
    ["POST", "/graphql", "not JSON", 1],
  ])("after a 502, %s %s %s is sent %i times", async (method, path, body, times) => {
    const { github, sent } = scripted(() => json(502), quick);
    expect((await github.fetch(path, { method, body })).status).toBe(502);
    expect(sent.map((request) => request.body)).toEqual(Array(times).fill(body));
  });

  test("revalidates, and gives the cached body as a 200", async () => {
    const { github, sent } = scripted((_, count) =>
      count === 1 ? json(200, { a: 1 }, { etag: '"1"' }) : new Response(null, { status: 304 }),
    );
    await github.fetch("/user");
    const again = await github.fetch("/user");
    expect([again.status, await again.json(), sent[1].headers.get("if-none-match")]).toEqual([200, { a: 1 }, '"1"']);
  });

  test("waits out a short limit, and answers 429 for a long one that it knows of", async () => {
    useFakeClock();
    const { github, times } = scripted((_, count) =>
      count === 1 ? json(429, {}, { "retry-after": "5" }) : json(200, {}, quota(0, 3000)),
    );
    expect((await runOut(github.fetch("/user"))).status).toBe(200);
    const held = await github.fetch("/user");
    expect([held.status, held.headers.get("x-ratelimit-remaining"), times()]).toEqual([429, "0", [0, 5000]]);
  });

  test("follows a redirect without the token, or gives it, or refuses it", async () => {
    const bytes = Buffer.from([0xef, 0xbb, 0xbf, 0xff, 0]);
    const storage = await serve((_, response) =>
      response.writeHead(200, { "content-type": "application/json" }).end(bytes),
    );
    const location = `${storage.url}/f?sig=1`;
    const api = await serve((_, response) => response.writeHead(302, { location }).end());
    const github = new Client(TOKEN, { baseUrl: api.url });
    const response = await github.fetch("/file");
    expect([response.url, response.redirected, Buffer.from(await response.arrayBuffer())]).toEqual([
      location,
      true,
      bytes,
    ]);
    expect(storage.requests[0].headers).not.toHaveProperty("authorization");
    expect((await github.fetch("/file", { redirect: "manual" })).headers.get("location")).toBe(location);
    expect(await failureOf(github.fetch("/file", { redirect: "error" }))).toBeInstanceOf(RedirectError);
    expect(storage.requests).toHaveLength(1);
  });

  const big = Buffer.alloc(600_000, "abc");
  test.each([
    ["bytes", () => ({ body: big })],
    ["a Blob", () => ({ body: new Blob([big]) })],
    ["a web stream", () => ({ body: new Blob([big]).stream() })],
    ["a Node stream with a length", () => ({ body: Readable.from([big]), headers: { "content-length": "600000" } })],
  ])("sends %s with its length", async (_, init) => {
    const { url, requests } = await serve((_, response) => response.end());
    await new Client({ baseUrl: url }).fetch("/up", { method: "POST", ...(init() as RequestInit) });
    expect(requests[0].headers["content-length"]).toBe("600000");
    expect(requests[0].body.equals(big)).toBe(true);
  });

  test("sends a form, and a Request's own body", async () => {
    const { url, requests } = await serve((_, response) => response.end());
    const { fetch } = new Client({ baseUrl: url });
    const body = new FormData();
    body.set("a", "b");
    await fetch("/up", { method: "POST", body });
    await fetch(new Request(`${url}/up`, { method: "PUT", body: "plain" }));
    const form = await new Response(requests[0].body, { headers: requests[0].headers as any }).formData();
    expect([form.get("a"), requests[1].method, `${requests[1].body}`]).toEqual(["b", "PUT", "plain"]);
  });

  test.each([
    [
      ConnectionError,
      (response) => response.writeHead(200, { "content-length": "99" }).write("ab", () => response.destroy()),
    ],
    [ConnectionError, (response) => response.writeHead(200, { "content-type": "application/json" }).end('{"a":')],
    [TimeoutError, (response) => response.writeHead(200).write("ab")],
    [ResponseTooLargeError, (response) => response.end("x".repeat(101))],
  ])("rejects a reply that is not whole (%#)", async (Class, answer) => {
    const { url } = await serve((_, response) => answer(response));
    const timeout = Class === TimeoutError ? 50 : undefined;
    const github = new Client({ baseUrl: url, retry: false, timeout, maxResponseBytes: 100 });
    expect((await failureOf(github.fetch("/user"))).constructor).toBe(Class);
  });

  test("rejects with the signal's reason, and refuses what is no request", async () => {
    const { github, sent } = scripted(() => json(200));
    expect(await failureOf(github.fetch("/user", { signal: AbortSignal.abort("stop") }))).toBe("stop");
    for (const args of [
      [7],
      ["file:///a"],
      ["/user", { body: "x" }],
      ["/things", { method: "POST", body: { a: 1 } }],
    ]) {
      expect(await failureOf((github.fetch as any)(...args))).toBeInstanceOf(ArgumentError);
    }
    expect(sent).toEqual([]);
  });
});
