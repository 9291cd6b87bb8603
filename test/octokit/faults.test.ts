import { generateKeyPairSync } from "node:crypto";
import { Octokit as Core } from "@octokit/core";
import { retry } from "@octokit/plugin-retry";
import { throttling } from "@octokit/plugin-throttling";
import { ArgumentError, Client, UnauthorizedError } from "hubwright";
import { hubwright } from "hubwright/octokit";
import { App, Octokit } from "octokit";
import { Probot, ProbotOctokit } from "probot";
import { describe, expect, test, vi } from "vitest";
import { failureOf, quota } from "../support/scripted.js";
import { sendJson, serve } from "../support/server.js";
import { thrown } from "../support/stub.js";
import { CLIENTS, common, TOKEN, withHandlers } from "./clients.js";

const WIDGET = { owner: "acme", repo: "widget" };
const GET = "GET /repos/{owner}/{repo}";
const POST = "POST /repos/{owner}/{repo}/issues";
const SECONDARY = { message: "You have exceeded a secondary rate limit." };

const loadedFirst = (options, plugin) =>
  new (Core.plugin(plugin, retry, throttling))({ auth: TOKEN, ...withHandlers(), ...options });

describe.each([...CLIENTS, ["a core that loads it before retry and throttling", loadedFirst]])(
  "on a bad day, %s",
  (_, make: any) => {
    async function start(answer: Parameters<typeof serve>[0], own = {}) {
      const { url, requests } = await serve(answer);
      const options = { retry: { baseDelay: 1 }, validation: "off", ...own };
      return { requests, octokit: make({ baseUrl: url, hubwright: options }, hubwright) };
    }

    test.each([
      ["a 502", 502, (response) => sendJson(response, 502, {})],
      ["a 409", 409, (response) => sendJson(response, 409, {})],
      ["a dropped connection", 500, (response) => response.destroy()],
    ])("sends a POST once after %s, and throws Octokit's error", async (_, status, answer) => {
      const { octokit, requests } = await start((_, response) => answer(response));
      expect(await failureOf(octokit.request(POST, { ...WIDGET, title: "a" }))).toMatchObject({
        name: "HttpError",
        status,
      });
      expect(requests).toHaveLength(1);
    });

    test("sends it once even if the call asks for retries", async () => {
      const { octokit, requests } = await start((_, response) => sendJson(response, 500, {}));
      await failureOf(octokit.request(POST, { ...WIDGET, request: { retries: 2 } }));
      expect(requests).toHaveLength(1);
    });

    test.each([
      { errors: [{ message: "Something went wrong while executing your query." }] },
      { data: { a: { id: 1 }, b: null }, errors: [{ type: "RATE_LIMITED", path: ["b"], message: "Limited" }] },
    ])("sends a mutation that may have run once: %j", async (body) => {
      const { octokit, requests } = await start((_, response) => sendJson(response, 200, body, quota(9, 0, "graphql")));
      await failureOf(octokit.graphql("mutation { a { id } b { id } }"));
      expect(requests).toHaveLength(1);
    });

    test("retries a read four times in all", async () => {
      const { octokit, requests } = await start((_, response) => sendJson(response, 503, { message: "Busy" }));
      expect(await failureOf(octokit.request(GET, WIDGET))).toMatchObject({
        status: 503,
        response: { data: { message: "Busy" } },
      });
      expect(requests).toHaveLength(4);
    });

    test.each(["application/json", "application/zip"])("takes no cut %s for a success", async (type) => {
      const { octokit, requests } = await start((_, response, count) => {
        response.writeHead(200, { "content-type": type, "content-length": "7" });
        if (count === 2) response.end('{"a":1}');
        else response.write('{"a"', () => response.destroy());
      });
      const { data } = await octokit.request(GET, WIDGET);
      expect(data instanceof ArrayBuffer ? JSON.parse(`${Buffer.from(data)}`) : data).toEqual({ a: 1 });
      expect((await failureOf(octokit.request(POST, WIDGET))).cause.outcomeUnknown).toBe(true);
      expect(requests).toHaveLength(3);
    });

    test("reads from the cache after a 304, but throws for a condition of the program's own", async () => {
      const { octokit, requests } = await start(({ headers }, response) =>
        headers["if-none-match"] ? response.writeHead(304).end() : sendJson(response, 200, { a: 1 }, { etag: '"1"' }),
      );
      await octokit.request(GET, WIDGET);
      expect(await octokit.request(GET, WIDGET)).toMatchObject({ status: 200, data: { a: 1 } });
      expect(requests[1].headers["if-none-match"]).toBe('"1"');
      expect((await failureOf(octokit.request(GET, { ...WIDGET, headers: { "if-none-match": '"1"' } }))).status).toBe(
        304,
      );
    });

    test("waits for a limit once, and the typed client waits with it", async () => {
      const typed: Promise<unknown>[] = [];
      const waits: string[] = [];
      const onRateLimit = ({ operation }) => {
        if (waits.push(operation) === 1) typed.push(octokit.hubwright.users.getAuthenticated());
      };
      const { octokit, requests } = await start(
        (_, response, count) => (count === 1 ? sendJson(response, 403, SECONDARY) : sendJson(response, 200, {})),
        { rateLimit: { secondaryWait: 250 }, hooks: { onRateLimit } },
      );
      expect((await octokit.request(POST, WIDGET)).status).toBe(200);
      await Promise.all(typed);
      expect(waits).toEqual([POST, "users/get-authenticated"]);
      expect(requests.map(({ headers }) => headers.authorization)).toEqual(Array(3).fill(`token ${TOKEN}`));
    });

    test("streams a body that Octokit is told not to parse", async () => {
      const { octokit } = await start((_, response) => response.writeHead(200).write("start"));
      const { data } = await octokit.request(GET, { ...WIDGET, request: { parseSuccessResponseBody: false } });
      const reader = data.getReader();
      expect(`${Buffer.from((await reader.read()).value)}`).toBe("start");
      await reader.cancel();
    });
  },
);

describe("the plugin", () => {
  const Plugged = Octokit.plugin(hubwright);

  test("leaves a limit beyond maxWait to the throttling plugin", async () => {
    const { url, requests } = await serve((_, response, count) =>
      count === 1 ? sendJson(response, 403, SECONDARY, { "retry-after": "1" }) : sendJson(response, 200, {}),
    );
    const onSecondaryRateLimit = vi.fn(() => true);
    const throttle = { ...withHandlers().throttle, retryAfterBaseValue: 1010, onSecondaryRateLimit };
    const octokit = new Plugged({ ...common, baseUrl: url, throttle, hubwright: { rateLimit: { maxWait: 500 } } });
    expect((await octokit.request(POST, WIDGET)).status).toBe(200);
    expect([requests.length, onSecondaryRateLimit.mock.calls.length]).toEqual([2, 1]);
  });

  test("keeps the retries that a call asks for while it waits for a 404 to end", async () => {
    const { url, requests } = await serve((_, response, count) => sendJson(response, count < 3 ? 404 : 200, {}));
    const octokit = new Plugged({ ...withHandlers(), baseUrl: url });
    expect((await octokit.request(GET, { ...WIDGET, request: { retries: 2 } })).status).toBe(200);
    expect(requests).toHaveLength(3);
  });

  test("sends with Octokit's fetch, a call's own first, and takes an error's request as a new call", async () => {
    const [general, own] = [
      vi.fn(async () => Response.json({})),
      vi.fn(async () => Response.json({}, { status: 502 })),
    ];
    const octokit = new Plugged({ ...withHandlers(), request: { fetch: general } });
    await octokit.request(GET, WIDGET);
    await octokit.hubwright.request("GET /user");
    const error = await failureOf(octokit.request(POST, { ...WIDGET, request: { fetch: own } }));
    await failureOf(octokit.request(error.request));
    expect([general.mock.calls.length, own.mock.calls.length]).toEqual([2, 2]);
    expect(octokit.hubwright).toBeInstanceOf(Client);
  });

  test.each([{ auth: "x" }, { baseUrl: "http://127.0.0.1" }, { timeuot: 1 }, 5])("refuses the option %j", (own) => {
    expect(thrown(() => new Plugged({ hubwright: own }))).toBeInstanceOf(ArgumentError);
  });
});

describe("with the plugin, an app", () => {
  const privateKey = () =>
    generateKeyPairSync("rsa", { modulusLength: 2048 }).privateKey.export({ type: "pkcs1", format: "pem" }) as string;
  const startServer = () =>
    serve(({ url, headers }, response) => {
      const token = { token: "installation-token", expires_at: new Date(Date.now() + 3_600_000), permissions: {} };
      if (url === "/app/installations/7/access_tokens") sendJson(response, 201, token);
      else if (headers["if-none-match"]) response.writeHead(304).end();
      else sendJson(response, 200, { by: headers.authorization?.replace(/ eyJ.*/, " JWT") }, { etag: '"1"' });
    });
  const [AS_APP, AS_INSTALLATION] = [{ by: "bearer JWT" }, { by: "token installation-token" }];

  test("of octokit's signs typed calls with its JWT or its one token", async () => {
    const { url, requests } = await startServer();
    const app = new App({
      appId: 1,
      privateKey: privateKey(),
      Octokit: Octokit.plugin(hubwright).defaults({ ...withHandlers(), baseUrl: url }),
    });
    const octokit = await app.getInstallationOctokit(7);
    expect(await octokit.hubwright.request(GET, WIDGET)).toEqual(AS_INSTALLATION);
    expect((await octokit.request(GET, WIDGET)).data).toEqual(AS_INSTALLATION);
    expect(await octokit.hubwright.request("GET /repos/acme/widget/installation")).toEqual(AS_APP);
    expect(await app.octokit.hubwright.request("GET /app")).toEqual(AS_APP);
    expect(requests.filter(({ method }) => method === "POST")).toHaveLength(1);
  });

  /** An app on a GitHub that refuses what `refusal` has a message for. Its clock is `behind` ours. */
  async function appOn(refusal: (authorization: string) => string | false, behind = 0) {
    const { url, requests } = await serve(({ url, headers: { authorization = "" } }, response) => {
      const now = Date.now() - behind;
      const message = refusal(authorization);
      const token = { token: "installation-token", expires_at: new Date(now + 3_600_000), permissions: {} };
      if (message) sendJson(response, 401, { message }, { date: new Date(now).toUTCString() });
      else
        sendJson(
          response,
          200,
          url.endsWith("/access_tokens") ? token : { by: authorization.replace(/ eyJ.*/, " JWT") },
        );
    });
    const defaults = { ...withHandlers(), baseUrl: url, hubwright: { validation: "off" } };
    const app = new App({
      appId: 1,
      privateKey: privateKey(),
      log: common.log,
      Octokit: Octokit.plugin(hubwright).defaults(defaults),
    });
    return { requests, github: (await app.getInstallationOctokit(7)).hubwright };
  }

  test("signs a typed call by its route, and not by the names in it", async () => {
    const { github } = await appOn(() => false);
    const calls = [
      github.repos.getContent({ ...WIDGET, path: "docs/installation" }),
      github.repos.getBranch({ ...WIDGET, branch: "installation" }),
      github.request(`${GET}/labels/{name}`, { ...WIDGET, name: "installation" }),
      github.fetch("/repos/acme/widget/contents/installation").then((response) => response.json()),
    ];
    expect(await Promise.all(calls)).toEqual(Array(4).fill(AS_INSTALLATION));
    expect(await github.apps.getRepoInstallation(WIDGET)).toEqual(AS_APP);
  });

  test("lets a typed call outlast a new token that is refused at first", async () => {
    let refusals = 0;
    const { github, requests } = await appOn(
      (header) => header.startsWith("token") && refusals++ === 0 && "Bad credentials",
    );
    expect(await github.request(POST, WIDGET)).toEqual(AS_INSTALLATION);
    expect(requests).toHaveLength(3);
  });

  test("lets typed calls correct a clock that is five minutes fast", async () => {
    const isTooLong = (jwt = "") => JSON.parse(atob(jwt.split(".")[1] ?? "e30")).exp * 1000 > Date.now() + 300_000;
    const message = "'Expiration time' claim ('exp') is too far in the future";
    const { github } = await appOn((header) => isTooLong(header) && message, 300_000);
    expect(await github.apps.getAuthenticated()).toEqual(AS_APP);
    expect(await github.repos.get(WIDGET)).toEqual(AS_INSTALLATION);
  });

  test("gives a typed call the 401 that its strategy cannot mend, after one request", async () => {
    const { github, requests } = await appOn(() => "Bad credentials");
    expect(await failureOf(github.apps.getAuthenticated({}, { retry: false }))).toBeInstanceOf(UnauthorizedError);
    expect(requests).toHaveLength(1);
  });

  test("of Probot's keeps one cache from event to event", async () => {
    const { url, requests } = await startServer();
    const Octokit = ProbotOctokit.plugin(hubwright);
    const probot = new Probot({ appId: 1, privateKey: privateKey(), baseUrl: url, Octokit, logLevel: "fatal" });
    const seen: unknown[] = [];
    await probot.load((app) =>
      app.on("issues.opened", async ({ octokit }: any) => {
        seen.push((await octokit.rest.repos.get(WIDGET)).data, await octokit.hubwright.request("GET /meta"));
      }),
    );
    for (const id of ["1", "2"])
      await probot.receive({ id, name: "issues", payload: { action: "opened", installation: { id: 7 } } } as any);
    expect(seen).toEqual(Array(4).fill(AS_INSTALLATION));
    expect(requests.slice(1).map(({ headers }) => headers["if-none-match"])).toEqual([
      undefined,
      undefined,
      '"1"',
      '"1"',
    ]);
  });
});
