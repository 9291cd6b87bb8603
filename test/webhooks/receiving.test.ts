import { generateKeyPairSync } from "node:crypto";
import { once } from "node:events";
import { createServer, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";
import { Readable } from "node:stream";
import express from "express";
import { ArgumentError, Client, ResponseValidationError, UnauthorizedError } from "hubwright";
import { appAuth } from "hubwright/auth";
import { FakeGitHub } from "hubwright/testing";
import { redeliverFailed, Webhooks } from "hubwright/webhooks";
import Keyv from "keyv";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { block } from "../support/block.js";
import { dribble } from "../support/dribble.js";
import { example } from "../support/examples.js";
import { sendJson, serve } from "../support/server.js";
import { createApp } from "./app.js";
import { dispatch, headersFor, post, SCENARIOS } from "./scenarios.js";

const secret = "new secret";
// Ninety copies that wait with jitter fire about 10,000 timers, which is the default limit.
const fakeTime = () => vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "Date"], loopLimit: 100_000 });
const delivery = (id?: string, fields?: object) => ({
  id,
  name: "repository_dispatch",
  payload: JSON.parse(dispatch({}, fields)),
});
const requestOf = (body = dispatch(), hookId?: string) =>
  new Request("http://localhost/", {
    method: "POST",
    body,
    headers: headersFor("1", body, { "x-github-hook-id": hookId }),
  });

async function listen(listener: RequestListener): Promise<string> {
  const server = createServer(listener);
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

const SERVERS: Record<string, (app: ReturnType<typeof createApp>) => RequestListener> = {
  Node:
    ({ webhooks, log }) =>
    (request, response) =>
      request.url === "/log" ? response.end(JSON.stringify(log)) : webhooks.node(request, response),
  Express: ({ webhooks, log }) =>
    express()
      .use(webhooks.node)
      .use(express.json())
      .get("/log", (_, response) => void response.json(log)),
};

describe.each(Object.keys(SERVERS))("on %s", (kind) => {
  test.each(SCENARIOS)("$name", async ({ run }) => {
    fakeTime();
    await run({
      url: await listen(SERVERS[kind]?.(createApp()) as RequestListener),
      pass: vi.advanceTimersByTimeAsync,
    });
  });
});

describe("mounting", () => {
  test("after a JSON or form parser, the answer and onError say how to mount", async () => {
    const { webhooks, log } = createApp();
    const url = await listen(express().use(express.json(), express.urlencoded()).post("/webhook", webhooks.node));
    const form = { "content-type": "application/x-www-form-urlencoded" };
    for (const answer of [await post(url, "1", dispatch()), await post(url, "2", "payload=%7B%7D", form)]) {
      expect(answer).toEqual({
        status: 500,
        text: expect.stringContaining("Mount the handler before any body parser"),
      });
    }
    expect(log).toEqual([expect.stringMatching(/^1 error: The body was read/), expect.stringMatching(/^2 error/)]);
  });

  test.each([
    ["express.raw()", express.raw({ type: "*/*" })],
    [
      "a parser that keeps rawBody",
      express.json({ verify: (request, _, rawBody) => Object.assign(request, { rawBody }) }),
    ],
    ["a parser of another type", express.urlencoded()],
    ["middleware that pauses and waits", (request: any, _: any, next: any) => request.pause() && setTimeout(next, 20)],
  ])("it works after %s", async (_, middleware) => {
    const { webhooks, log } = createApp();
    const url = await listen(express().use(middleware).post("/webhook", webhooks.node));
    expect((await post(url, "1", dispatch())).status).toBe(200);
    expect(log).toEqual(["1 started", "1 ended"]);
  });

  test("fetch refuses a used body and other methods, and stops reading an endless body", async () => {
    const { fetch } = createApp().webhooks;
    const used = requestOf();
    await used.json();
    expect(await (await fetch(used)).text()).toContain("a Request whose body is unread");
    const get = await fetch(new Request("http://localhost/"));
    expect([get.status, get.headers.get("allow")]).toEqual([405, "POST"]);

    const megabyte = new Uint8Array(2 ** 20);
    const source = { pull: vi.fn((stream) => stream.enqueue(megabyte)), cancel: vi.fn() };
    const body = new ReadableStream(source, { highWaterMark: 0 });
    const endless = new Request("http://localhost/", { method: "POST", body, duplex: "half" } as RequestInit);
    expect((await fetch(endless)).status).toBe(413);
    expect([source.pull.mock.calls.length, source.cancel.mock.calls.length]).toEqual([26, 1]);
  });

  test("a body that comes one byte at a time is not held as its chunks", async () => {
    const { webhooks, log } = createApp();
    const body = dispatch({ note: "é".repeat(2100) });
    const [forFetch, forNode, forFake] = [dribble(body), dribble(body), dribble(body)];
    const init = { method: "POST", headers: headersFor("1", body), duplex: "half" };
    await webhooks.fetch(new Request("http://localhost/", { ...init, body: forFetch.stream }));
    const request = Object.assign(Readable.from(forNode.stream), { method: "POST", headers: headersFor("2", body) });
    await webhooks.node(request, { headersSent: false, writeHead() {}, write() {}, end() {} });
    await new FakeGitHub().fetch("https://api.github.com/user/repos", {
      method: "POST",
      duplex: "half",
      body: forFake.stream,
    } as RequestInit);
    expect(log.filter((line) => line.endsWith("ended"))).toEqual(["1 ended", "2 ended"]);
    expect([forFetch, forNode, forFake].map(({ held }) => held < 1100)).toEqual([true, true, true]);
  });

  test("waitUntil covers a failure after the 202, and a redelivery then runs", async () => {
    fakeTime();
    const { webhooks, log } = createApp();
    const kept: Promise<unknown>[] = [];
    const body = dispatch({ wait: 10_000, failures: 1 });
    const response = webhooks.fetch(requestOf(body), {}, { waitUntil: (work: Promise<unknown>) => kept.push(work) });
    await vi.waitFor(() => expect(log).toEqual(["1 started"]));
    await vi.advanceTimersByTimeAsync(9000);
    expect((await response).status).toBe(202);
    void vi.advanceTimersByTimeAsync(1000);
    await kept[0];
    expect(log).toEqual(["1 started", "1 error: private"]);
    expect(await (await webhooks.fetch(requestOf())).text()).toBe("");
    expect(vi.getTimerCount()).toBe(0);
  });

  test("the wrong kind of request is refused by name", async () => {
    const { webhooks } = createApp();
    await expect(webhooks.fetch({ headers: {} } as any)).rejects.toThrow("c.req.raw");
    await expect(webhooks.node(requestOf() as any, {} as any)).rejects.toThrow("webhooks.fetch");
  });

  test.each([[undefined], [""], [[]], [["a", ""]], [7]])("the secret %j is refused at once", (bad) => {
    expect(() => new Webhooks({ secret: bad as any })).toThrow(ArgumentError);
  });
});

describe("handlers", () => {
  test("each runs once for its event, its action or any, until it is removed", async () => {
    const seen: string[] = [];
    const note =
      (label: string) =>
      ({ name, payload }: any) =>
        seen.push(`${label}: ${name}.${payload.action}`);
    const removed = note("removed");
    const webhooks = new Webhooks({ secret })
      .on(["star", "star.created"], note("both"))
      .on("star.deleted", note("deleted"))
      .on("repository_dispatch.deploy.v2", note("dotted"))
      .on("star", removed)
      .onAny(note("any"))
      .off(removed);
    await webhooks.receive({ name: "star", payload: { action: "created" } });
    await webhooks.receive(delivery(undefined, { action: "deploy.v2" }));
    await webhooks.receive({ name: "constructor", payload: { action: "new" } });
    expect(seen).toEqual([
      "both: star.created",
      "any: star.created",
      "dotted: repository_dispatch.deploy.v2",
      "any: repository_dispatch.deploy.v2",
      "any: constructor.new",
    ]);
  });

  test("a name that is not known gets a warning, and a malformed one an error", () => {
    const warn = vi.fn();
    const webhooks = new Webhooks({ secret, logger: { warn } }).on("issue.opened" as any, () => {});
    expect(warn.mock.calls).toEqual([[expect.stringContaining('Did you mean "issues.opened"?')]]);
    for (const name of ["*", "pull-request", "", [], undefined]) {
      expect(() => webhooks.on(name as any, () => {})).toThrow(ArgumentError);
    }
  });

  test("all end before a failure is told, and receive rejects with it", async () => {
    const order: string[] = [];
    const webhooks = new Webhooks({ secret, onError: (_, { id, name }) => order.push(`told of ${name} ${id}`) })
      .onAny(() => {
        throw new Error("first");
      })
      .onAny(async () => {
        await new Promise(setImmediate);
        order.push("second ended");
        throw new Error("second");
      });
    const error = await webhooks.receive(delivery("1")).catch((caught) => caught);
    expect(error.errors.map(({ message }: Error) => message)).toEqual(["first", "second"]);
    expect(order).toEqual(["second ended", "told of repository_dispatch 1"]);
    await expect(webhooks.receive(delivery("2", { branch: 7 }))).rejects.toThrow(ResponseValidationError);
  });

  test("a failure goes to the console without onError, or when onError fails", async () => {
    const logged = vi.spyOn(console, "error").mockImplementation(() => {});
    onTestFinished(() => logged.mockRestore());
    const failure = new Error("private");
    for (const onError of [undefined, () => Promise.reject(new Error("worse"))]) {
      const webhooks = new Webhooks({ secret, onError }).onAny(() => Promise.reject(failure));
      expect((await webhooks.fetch(requestOf())).status).toBe(500);
      expect(logged.mock.lastCall).toContain(failure);
      logged.mockClear();
    }
  });

  test("an onError that hangs still gives 500, and an onDrift that fails stops nothing", async () => {
    fakeTime();
    const [warn, onError] = [vi.fn(), vi.fn(() => new Promise(() => {}))];
    const onDrift = () => Promise.reject(new Error("broken"));
    const webhooks = new Webhooks({ secret, onError, onDrift, logger: { warn } });
    const response = webhooks.onAny(() => Promise.reject(new Error("private"))).fetch(requestOf());
    await vi.waitFor(() => expect(onError).toHaveBeenCalledWith(new Error("private"), expect.anything()));
    await vi.advanceTimersByTimeAsync(9000);
    expect((await response).status).toBe(500);
    expect(warn).toHaveBeenCalledWith("hubwright: onDrift failed: Error: broken");
  });

  test("github signs in as the event's installation, and keeps its token", async () => {
    const { url, requests } = await serve(({ url }, response) => {
      const id = /installations\/(\d+)/.exec(url)?.[1];
      if (!id) return sendJson(response, 200, {});
      sendJson(response, 201, { token: `token-${id}`, expires_at: new Date(Date.now() + 3_600_000).toISOString() });
    });
    const privateKey = generateKeyPairSync("rsa", { modulusLength: 2048 }).privateKey.export({
      type: "pkcs1",
      format: "pem",
    });
    const webhooks = new Webhooks({ secret, baseUrl: url, auth: appAuth({ appId: 7, privateKey }) });
    webhooks.onAny(({ github, repo }) => github.request(`GET /repos/${repo}`));
    for (const id of [5, 6, 5]) {
      await webhooks.receive(delivery(undefined, { installation: { id }, repository: { full_name: "acme/widget" } }));
    }
    expect(
      requests.map(({ url, headers }) => (url.startsWith("/app") ? url : `${url} ${headers.authorization}`)),
    ).toEqual([
      "/app/installations/5/access_tokens",
      "/repos/acme/widget Bearer token-5",
      "/app/installations/6/access_tokens",
      "/repos/acme/widget Bearer token-6",
      "/repos/acme/widget Bearer token-5",
    ]);
  });
});

describe("handled ids", () => {
  const KEY = "hubwright:v1:delivery:72d3162e";

  test("the stored format is frozen, and is written only after success", async () => {
    const store = new Keyv();
    const during: unknown[] = [];
    const webhooks = new Webhooks({ secret, store }).onAny(async () => {
      if (during.push(await store.get(KEY)) === 1) throw new Error("once");
    });
    await expect(webhooks.receive(delivery("72d3162e"))).rejects.toThrow("once");
    expect(await store.get(KEY)).toBeUndefined();
    await webhooks.receive(delivery("72d3162e"));
    expect(during).toEqual(
      Array(2).fill({ version: 1, state: "running", token: expect.any(String), until: expect.any(Number) }),
    );
    expect(await store.get(KEY)).toEqual({ version: 1, state: "done" });

    const handler = vi.fn();
    const frozen = new Map([[KEY, JSON.parse('{"version":1,"state":"done"}')]]);
    await new Webhooks({ secret, store: frozen }).onAny(handler).receive(delivery("72d3162e"));
    expect(handler).not.toHaveBeenCalled();
  });

  test("receivers on one slow store never overlap or repeat, in any of many timings", async () => {
    fakeTime();
    let seed = 1;
    const delay = () => {
      seed = (seed * 48271) % 2147483647;
      return new Promise((resolve) => setTimeout(resolve, seed % 8));
    };
    const keyv = new Keyv();
    const slow =
      (method: "get" | "set" | "delete") =>
      async (...args: any[]) => {
        await delay();
        return (keyv[method] as any)(...args).finally(delay);
      };
    const store = { get: slow("get"), set: slow("set"), delete: slow("delete") };
    const logs = new Map<string, string[]>();
    const receivers = [1, 2, 3].map(() =>
      new Webhooks({ secret, store }).onAny(async ({ id }) => {
        const log = logs.get(id) ?? [];
        logs.set(id, log);
        log.push("start");
        await delay();
        if (log.push("end") === 2) throw new Error("the first run fails");
      }),
    );
    const ids = Array.from({ length: 30 }, (_, index) => String(index));
    const all = Promise.allSettled(ids.flatMap((id) => receivers.map((one) => one.receive(delivery(id)))));
    await vi.runAllTimersAsync();
    expect((await all).filter(({ status }) => status === "rejected")).toHaveLength(30);
    expect([...logs.values()]).toEqual(ids.map(() => ["start", "end", "start", "end"]));
  });

  test("a lease outlives a slow handler, and a copy waits five minutes at most", async () => {
    fakeTime();
    const store = new Keyv();
    const handler = vi.fn(() => new Promise((resolve) => setTimeout(resolve, 400_000)));
    const [first, second] = [1, 2].map(() => new Webhooks({ secret, store }).onAny(handler)) as [Webhooks, Webhooks];
    const running = first.receive(delivery("1"));
    await vi.advanceTimersByTimeAsync(10);
    const copies = [first, second].map((one) =>
      expect(one.receive(delivery("1"))).rejects.toThrow("still being handled"),
    );
    await vi.runAllTimersAsync();
    await Promise.all([running, ...copies]);
    expect(handler).toHaveBeenCalledTimes(1);
  });

  test("the lease of a process that died ends by itself", async () => {
    fakeTime();
    const store = new Keyv();
    await store.set(KEY, { version: 1, state: "running", token: "6f1c" }, 30_000);
    const handler = vi.fn();
    const received = new Webhooks({ secret, store }).onAny(handler).receive(delivery("72d3162e"));
    await vi.advanceTimersByTimeAsync(29_000);
    expect(handler).not.toHaveBeenCalled();
    await vi.advanceTimersByTimeAsync(3000);
    await received;
    expect(handler).toHaveBeenCalledTimes(1);
  });

  test("a copy that waits for a dead process's lease gets 503, so that it can be asked for again", async () => {
    fakeTime();
    const store = new Keyv();
    await store.set("hubwright:v1:delivery:1", { version: 1, state: "running", token: "6f1c" }, 30_000);
    const [get, handler] = [vi.spyOn(store, "get"), vi.fn()];
    const response = new Webhooks({ secret, store }).onAny(handler).fetch(requestOf(dispatch(), "12"));
    await vi.waitFor(() => expect(get).toHaveBeenCalled());
    await vi.advanceTimersByTimeAsync(9000);
    expect([(await response).status, handler.mock.calls.length]).toEqual([503, 0]);
    await vi.advanceTimersByTimeAsync(23_000);
    expect(handler).toHaveBeenCalledTimes(1);
  });

  test("a lease that ran out long ago is taken over before GitHub stops waiting", async () => {
    fakeTime();
    const store = new Keyv();
    void new Webhooks({ secret, store }).onAny(() => new Promise(() => {})).receive(delivery("1"));
    await vi.advanceTimersByTimeAsync(10);
    vi.clearAllTimers();
    await vi.advanceTimersByTimeAsync(60_000);
    const handler = vi.fn();
    void new Webhooks({ secret, store }).onAny(handler).receive(delivery("1"));
    await vi.advanceTimersByTimeAsync(7000);
    expect(handler).toHaveBeenCalledTimes(1);
  });

  test.each([
    ["the same receiver", false, 0],
    ["another receiver", true, 0],
    ["another receiver, and waits already", true, 500],
  ])("a clock that jumps ends no lease, for a copy that reaches %s", async (_, isOther, waited) => {
    fakeTime();
    const store = isOther ? new Keyv() : undefined;
    const handler = vi.fn(() => new Promise((resolve) => setTimeout(resolve, 20_000)));
    const [first, other] = [1, 2].map(() => new Webhooks({ secret, store }).onAny(handler)) as [Webhooks, Webhooks];
    const runs = [first.receive(delivery("1"))];
    await vi.advanceTimersByTimeAsync(10);
    if (!waited) vi.setSystemTime(Date.now() + 31_000);
    runs.push((isOther ? other : first).receive(delivery("1")));
    await vi.advanceTimersByTimeAsync(waited);
    if (waited) vi.setSystemTime(Date.now() + 400_000);
    await Promise.all([...runs, vi.runAllTimersAsync()]);
    expect(handler).toHaveBeenCalledTimes(1);
  });

  test("a blocked event loop is not taken for a store that hangs", async () => {
    const [handler, warn] = [vi.fn(), vi.fn()];
    const get = async () => {
      await new Promise(setImmediate);
      block(1200);
      await new Promise((resolve) => setTimeout(resolve, 1));
      return { version: 1, state: "done" };
    };
    await new Webhooks({ secret, store: { get, set() {}, delete() {} }, logger: { warn } })
      .onAny(handler)
      .receive(delivery("1"));
    expect([handler.mock.calls, warn.mock.calls]).toEqual([[], []]);
  });

  test("a store that ignores lifetimes cannot shut a delivery out for good", async () => {
    fakeTime();
    const store = new Map<string, unknown>();
    const never = new Webhooks({ secret, store }).onAny(() => new Promise(() => {}));
    void never.receive(delivery("1"));
    await vi.advanceTimersByTimeAsync(10);
    // The process dies, and its renewals with it.
    vi.clearAllTimers();
    const handler = vi.fn();
    const received = new Webhooks({ secret, store }).onAny(handler).receive(delivery("1"));
    await vi.advanceTimersByTimeAsync(37_000);
    await received;
    expect(handler).toHaveBeenCalledTimes(1);
  });

  test.each([
    ["fails", () => Promise.reject(new Error("down"))],
    ["hangs", () => new Promise(() => {})],
    ["forgets", () => undefined],
  ])("with a store that %s, a delivery is still handled, and once", async (_, answer) => {
    fakeTime();
    const [handler, warn] = [vi.fn(), vi.fn()];
    const store = { get: answer, set: answer, delete: answer };
    const webhooks = new Webhooks({ secret, store, logger: { warn } }).onAny(handler);
    const both = Promise.all([webhooks.receive(delivery("1")), webhooks.receive(delivery("1"))]);
    await vi.advanceTimersByTimeAsync(3000);
    await both;
    expect(handler).toHaveBeenCalledTimes(1);
    expect(warn).toHaveBeenCalledWith(expect.stringContaining("may be handled twice"));
  });

  test("memory keeps the latest 50,000", async () => {
    let runs = 0;
    const webhooks = new Webhooks({ secret, validation: "off" }).onAny(() => runs++);
    const receive = (id: number) => webhooks.receive({ id: String(id), name: "ping", payload: {} });
    for (let id = 0; id <= 51_000; id++) await receive(id);
    await receive(1001);
    expect(runs).toBe(51_001);
    await receive(0);
    expect(runs).toBe(51_002);
  });
});

describe("hooks that share a delivery's id", () => {
  const textOf = async (webhooks: Webhooks, hookId?: string) =>
    (await webhooks.fetch(requestOf(dispatch(), hookId))).text();

  test.each(["memory", "a store"])("are each handled once, by %s", async (kind) => {
    const store = kind === "a store" ? new Keyv() : undefined;
    const hooks: unknown[] = [];
    const make = () => new Webhooks({ secret, store }).onAny(({ hookId }) => hooks.push(hookId));
    const only = make();
    const receiver = () => (store ? make() : only);
    expect(await Promise.all(["12", "13"].map((hookId) => textOf(receiver(), hookId)))).toEqual(["", ""]);
    // The header is not signed, so one that is missing or malformed must not make a delivery new.
    for (const hookId of ["12", "13", "012", undefined, "12:gate", "9".repeat(300)]) {
      expect(await textOf(receiver(), hookId)).toBe("Handled before.");
    }
    for (const hookId of [13, 14, 14, undefined]) await receiver().receive({ ...delivery("1"), hookId });
    expect(hooks).toEqual([12, 13, 14]);
    await expect(only.receive({ ...delivery("1"), hookId: "a" as any })).rejects.toThrow(ArgumentError);
  });

  test("what 0.2.0 stored counts for every hook", async () => {
    const store = new Map([["hubwright:v1:delivery:1", JSON.parse('{"version":1,"state":"done"}')]]);
    const webhooks = new Webhooks({ secret, store }).onAny(() => {});
    expect([await textOf(webhooks, "12"), await textOf(webhooks, "13")]).toEqual(Array(2).fill("Handled before."));
  });

  test("the stored format is frozen", async () => {
    const frozen = JSON.parse(`{
      "hubwright:v1:delivery:1:hook:12": { "version": 1, "state": "done" },
      "hubwright:v1:delivery:1": { "version": 1, "state": "done", "hook": 12 }
    }`);
    const store = new Map();
    await textOf(
      new Webhooks({ secret, store }).onAny(() => {}),
      "12",
    );
    expect(Object.fromEntries([...store].filter(([key]) => !/:(turn|gate)$/.test(key)))).toEqual(frozen);
    const webhooks = new Webhooks({ secret, store: new Map(Object.entries(frozen)) }).onAny(() => {});
    expect([await textOf(webhooks, "12"), await textOf(webhooks, "13")]).toEqual(["Handled before.", ""]);
  });

  test("on the fake, one hook's failure is sent again and handled, though the others succeeded", async () => {
    const fake = new FakeGitHub();
    const runs: unknown[] = [];
    const webhooks = new Webhooks({ secret, onError() {} }).on("issues.opened", ({ hookId }) => {
      if (runs.push(hookId) <= 3 && hookId === second) throw new Error("once");
    });
    const widget = fake.addRepo("acme/widget");
    const [first, second] = [1, 2].map(() => widget.addWebhook({ to: webhooks, secret }).id);
    const app = fake.addApp({ slug: "triage", permissions: { issues: "write" } });
    app.install("acme");
    app.setWebhook({ to: webhooks, secret });
    await fake.waitForDeliveries();
    const github = fake.client();
    await github.issues.create({ repo: "acme/widget", title: "a" });
    const sent = await fake.waitForDeliveries();
    expect([sent.length, new Set(sent.map(({ guid }) => guid)).size]).toEqual([3, 1]);
    for (const hook_id of [first, second]) await redeliverFailed(github, { repo: "acme/widget", hook_id });
    expect(await fake.waitForDeliveries()).toMatchObject([{ guid: sent[0].guid, redelivery: true, status_code: 200 }]);
    expect([runs.length, new Set(runs).size]).toEqual([4, 3]);
  });
});

describe("redeliverFailed", () => {
  const BASE = 3_800_000_000_000_000_000n;
  const [item] = example("repos/list-webhook-deliveries");

  /** A hook whose `attempts` are given oldest first, as `guid status`, one minute apart. It lists two to a page. */
  async function hookWith(attempts: string[], statusOf = (_id: number) => 202) {
    const rows = attempts.map((attempt, index) => {
      const [guid, status] = attempt.split(" ");
      const delivered_at = new Date(Date.UTC(2026, 0, 1, 0, index)).toISOString();
      const redelivery = attempts.slice(0, index).some((earlier) => earlier.startsWith(`${guid} `));
      return JSON.stringify({ ...item, id: 0, guid, status_code: Number(status), delivered_at, redelivery }).replace(
        '"id":0',
        `"id":${BASE + BigInt(index)}`,
      );
    });
    const server = await serve(({ method, url }, response) => {
      const id = /(\d{19})\/attempts$/.exec(url)?.[1];
      if (method === "POST") return sendJson(response, statusOf(Number(BigInt(id ?? 0) - BASE)), {});
      const next = new URL(url, server.url);
      const start = Number(next.searchParams.get("cursor"));
      next.searchParams.set("cursor", String(start + 2));
      const link = start + 2 < rows.length ? { link: `<${next}>; rel="next"` } : {};
      response.writeHead(200, { "content-type": "application/json", ...link });
      response.end(`[${rows.toReversed().slice(start, start + 2)}]`);
    });
    const client = () => new Client("token", { baseUrl: server.url, rateLimit: false });
    const posts = () => server.requests.filter(({ method }) => method === "POST").map(({ url }) => url);
    return { client, posts, requests: server.requests };
  }
  const guids = (deliveries: { guid: string }[]) => deliveries.map(({ guid }) => guid);

  test.each([
    [{ repo: "acme/widget", hook_id: 1 }, "/repos/acme/widget/hooks/1"],
    [{ org: "acme", hook_id: 2 }, "/orgs/acme/hooks/2"],
    ["app" as const, "/app/hook"],
  ])("asks once for what never succeeded, by its exact id: %j", async (hook, path) => {
    const attempts = [
      "early 200",
      "twice 500",
      "mended 502",
      "timeout 0",
      "fine 202",
      "twice 500",
      "mended 200",
      "early 500",
      "moved 301",
    ];
    const { client, posts } = await hookWith(attempts);
    const result = await redeliverFailed(client(), hook);
    expect(posts()).toEqual([3n, 8n, 5n].map((index) => `${path}/deliveries/${BASE + index}/attempts`));
    expect(result).toMatchObject({
      redelivered: [{ id: BASE + 3n }, { guid: "moved" }, { guid: "twice" }],
      refused: [],
      remaining: 0,
    });
  });

  test("runs at once, on one client or one store, ask once between them", async () => {
    const { client, posts } = await hookWith(["a 500", "b 500", "c 500"]);
    const github = client();
    const results = await Promise.all([1, 2].map(() => redeliverFailed(github, "app")));
    expect(results.flatMap(({ redelivered }) => guids(redelivered)).sort()).toEqual(["a", "b", "c"]);
    expect(posts()).toHaveLength(3);

    // Two Keyvs on one backend, as two processes would have.
    const backend = new Map();
    await Promise.all([1, 2].map(() => redeliverFailed(client(), "app", { store: new Keyv({ store: backend }) })));
    expect(new Set(posts().slice(3)).size).toBe(3);
    expect(posts()).toHaveLength(6);
    const frozen = await new Keyv({ store: backend }).get(`hubwright:v1:redelivery:a:${BASE}`);
    expect(frozen).toEqual({ version: 1, state: "done" });
  });

  test("limit leaves the rest for the next run, and since leaves out the old", async () => {
    const { client, requests } = await hookWith(["a 500", "b 500", "c 500", "d 500", "e 500"]);
    const github = client();
    const first = await redeliverFailed(github, "app", { limit: 2 });
    const second = await redeliverFailed(github, "app", { limit: 2 });
    expect([first, second].map((run) => [guids(run.redelivered), run.remaining])).toEqual([
      [["a", "b"], 3],
      [["c", "d"], 1],
    ]);
    const recent = await redeliverFailed(client(), "app", { since: "2026-01-01T00:03:00Z" });
    expect(guids(recent.redelivered)).toEqual(["d", "e"]);

    requests.length = 0;
    await redeliverFailed(client(), "app", { since: new Date("2026-02-01") });
    expect(requests).toHaveLength(1);
  });

  test("reads past since only as far as the first attempt of what has failed", async () => {
    const old = ["a 200", "b 200", "c 200", "d 200", "e 200", "f 200"];
    const since = "2026-01-01T00:07:00Z";
    const fresh = await hookWith([...old, "g 200", "new 500"]);
    expect(guids((await redeliverFailed(fresh.client(), "app", { since })).redelivered)).toEqual(["new"]);
    expect(fresh.requests.map(({ method }) => method)).toEqual(["GET", "POST"]);

    const repeated = await hookWith([...old, "g 200", "c 500"]);
    expect((await redeliverFailed(repeated.client(), "app", { since })).redelivered).toEqual([]);
    expect(repeated.requests.map(({ method }) => method)).toEqual(["GET", "GET", "GET"]);
  });

  test("gives up on a list that never ends, and asks for nothing", async () => {
    let reads = 0;
    const fetch = async () => {
      if (++reads > 1100) throw new Error("The walk has no bound");
      const link = `<https://api.github.com/app/hook/deliveries?cursor=${reads}>; rel="next"`;
      return Response.json([{ ...item, id: reads, guid: `g${reads}`, status_code: 500 }], { headers: { link } });
    };
    const github = new Client("token", { fetch, rateLimit: false, retry: false });
    await expect(redeliverFailed(github, "app")).rejects.toThrow(/does not end within 100000 .*"since"/);
    expect(reads).toBe(1000);
  });

  test("one refusal stops no other, a POST is not repeated, and a bad credential stops all", async () => {
    const { client, posts } = await hookWith(["a 500", "b 500", "c 500"], (index) => [422, 502, 202][index] as number);
    const { redelivered, refused } = await redeliverFailed(client(), "app");
    expect(guids(redelivered)).toEqual(["c"]);
    expect(refused.map(({ delivery, error }) => [delivery.guid, error.status])).toEqual([
      ["a", 422],
      ["b", 502],
    ]);
    expect(posts()).toHaveLength(3);

    const denied = await hookWith(["a 500", "b 500"], () => 401);
    await expect(redeliverFailed(denied.client(), "app")).rejects.toThrow(UnauthorizedError);
    expect(denied.posts()).toHaveLength(1);
  });

  test("bad arguments send nothing", async () => {
    const { client, requests } = await hookWith([]);
    const calls: [any, any?][] = [
      [12],
      [{}],
      [{ org: "a", repo: "a/b", hook_id: 1 }],
      ["app", { since: "03/04/2026" }],
      ["app", { limit: 0 }],
    ];
    for (const [hook, options] of calls)
      await expect(redeliverFailed(client(), hook, options)).rejects.toThrow(ArgumentError);
    const octokit: any = { apps: { listWebhookDeliveries: async () => ({ data: [] }) } };
    await expect(redeliverFailed(octokit, "app")).rejects.toThrow(/"github" must be a Client/);
    expect(requests).toEqual([]);
  });
});
