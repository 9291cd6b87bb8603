// Who spends the quota, and the reserve, on a fake clock against a server that keeps its own count.
import { ArgumentError, Client, type ClientOptions, RateLimitError } from "hubwright";
import { FakeGitHub } from "hubwright/testing";
import { beforeEach, describe, expect, test, vi } from "vitest";
import { MemoryPacingStore } from "../../../src/client/policies/memory-pacing-store.js";
import { Quotas } from "../../../src/client/policies/quota.js";
import { seededRandom } from "../../soak/random.js";
import {
  failureOf,
  json,
  never,
  quota,
  runOut,
  type Sent,
  START,
  scripted,
  useFakeClock,
} from "../../support/scripted.js";
import { thrown } from "../../support/stub.js";

const HOUR = 3_600_000;
const delay = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));
const read = (github: Client, n: number | string = 0, options = {}) =>
  github.request("GET /things/{n}", { n }, options);
const settle = (count: number, call: (n: number) => Promise<unknown>) =>
  runOut(Promise.allSettled(Array.from({ length: count }, (_, n) => call(n))));
const succeeded = (results: PromiseSettledResult<unknown>[]) =>
  results.filter(({ status }) => status === "fulfilled").length;

/** GitHub's own example of a query's price: 1 + 100 + 5,000 requests, which is 51 points. */
const COSTLY = `query { viewer { repositories(first: 100) { nodes {
  issues(first: 50) { nodes { labels(first: 60) { nodes { name } } } } } } } }`;

/** One bucket of 5,000 an hour. Requests and replies each take up to 50 ms, so they overtake each other. */
function meter(remaining: number, { resource = "core", price = 1, seed = 1 } = {}) {
  const server = { remaining, resetsAt: START + HOUR, lowest: remaining, loses: (_count: number) => false };
  const answer = async ({ path, headers }: Sent, count: number) => {
    await delay(50 * seededRandom(seed, count, "out"));
    if (Date.now() >= server.resetsAt) Object.assign(server, { remaining: 5000, resetsAt: server.resetsAt + HOUR });
    const isUnchanged = headers.get("if-none-match") === '"same"';
    if (!isUnchanged && path !== "/rate_limit") server.remaining -= price;
    server.lowest = Math.min(server.lowest, server.remaining);
    const sent = { ...quota(server.remaining, 0, resource), "x-ratelimit-reset": `${server.resetsAt / 1000}` };
    await delay(50 * seededRandom(seed, count, "back"));
    if (server.loses(count)) throw new TypeError("fetch failed");
    if (isUnchanged) return new Response(null, { status: 304, headers: sent });
    return json(200, { data: {} }, { ...sent, etag: '"same"' });
  };
  return { server, client: (options: ClientOptions = {}) => scripted(answer, options) };
}

beforeEach(useFakeClock);

describe("rateLimit.current", () => {
  test("is not set back by a reply that was overtaken, in its window or the one before", async () => {
    const replies = [
      [30, quota(90, 1)],
      [10, quota(89, 1)],
      [2500, quota(88, 1)],
      [2000, quota(4999, 3600, "core", START + 2000)],
    ] as const;
    const { github } = scripted(async (_, count) => {
      const [wait, headers] = replies[count - 1] as (typeof replies)[number];
      await delay(wait);
      return json(200, {}, headers);
    });
    await settle(2, (n) => read(github, n));
    expect(github.rateLimit.current()?.remaining).toBe(89);
    await settle(2, (n) => read(github, n));
    expect(github.rateLimit.current()?.remaining).toBe(4999);
  });

  test("learns every bucket from get(), but keeps a lower figure until its window ends", async () => {
    const { github } = scripted(({ path }) => {
      if (path !== "/rate_limit") return json(200, {}, quota(40, 600));
      const reset = Date.now() / 1000 + 3600;
      const core = { limit: 5000, remaining: 5000, used: 0, reset };
      const resources = { core, search: { limit: 30, remaining: 7, reset }, graphql: { limit: 5000 }, scim: null };
      return json(200, { resources }, quota(5000, 3600));
    });
    const ask = () => github.rateLimit.get({}, { validation: "off" });

    await ask();
    await read(github);
    await ask();
    expect(github.rateLimit.current("search")).toMatchObject({ remaining: 7, used: 23, resetsIn: HOUR });
    expect([github.rateLimit.current()?.remaining, github.rateLimit.current("graphql")]).toEqual([40, undefined]);
    expect(github.rateLimit.usage().quotas[0]).toMatchObject({ resource: "core", spent: 1, spentByOthers: 0 });
    vi.advanceTimersByTime(600_000);
    await ask();
    expect(github.rateLimit.current()?.remaining).toBe(5000);
  });
});

describe("rateLimit.usage", () => {
  test.each([1, 2, 3])("tells this client's spending from that of others, across a reset (seed %d)", async (seed) => {
    const { server, client } = meter(3000, { seed });
    const { github } = client();
    await settle(40, (n) => read(github, n));
    server.remaining -= 100;
    await settle(50, (n) => read(github, n));
    await runOut(github.request("POST /things"));
    vi.advanceTimersByTime(HOUR);
    await runOut(client().github.request("POST /things"));
    await settle(20, () => github.request("POST /things"));

    const row = { resource: "core", installationId: undefined };
    expect(github.rateLimit.usage()).toEqual({
      operations: [
        { ...row, operation: "GET /things/{n}", requests: 90, cached: 40, spent: 50 },
        { ...row, operation: "POST /things", requests: 21, cached: 0, spent: 21 },
      ],
      quotas: [{ ...github.rateLimit.current(), remaining: 4979, spent: 71, spentByOthers: 101 }],
    });
  });

  test("forgets a dip that a later reply takes back, as when a 304 is counted and then refunded", async () => {
    const { github } = scripted((_, count) => json(200, {}, quota([99, 95, 97][count - 1] as number, 60)));
    for (const n of [1, 2, 3]) await read(github, n);
    expect(github.rateLimit.usage().quotas).toMatchObject([{ remaining: 97, spent: 3, spentByOthers: 0 }]);
  });

  test("does not blame others for a request whose reply was lost", async () => {
    const { server, client } = meter(3000);
    const { github } = client();
    server.loses = (count) => count === 2;
    await runOut(read(github, 1).then(() => read(github, 2)));
    expect(github.rateLimit.usage()).toMatchObject({
      operations: [{ requests: 3, spent: 2 }],
      quotas: [{ spent: 3, spentByOthers: 0 }],
    });
  });

  test.each([
    ["an anonymous 304", 1, 304, quota(9, 60), { auth: undefined }],
    ["a 404", 1, 404, quota(9, 60), {}],
    ["a 401", 0, 401, quota(9, 60), {}],
    ["a refusal for the limit", 0, 403, quota(0, 3000), {}],
    ["a reply of a server without limits", 0, 200, {}, {}],
  ])("counts %s as %d, with rateLimit: false too", async (_, spent, status, headers, options) => {
    const { github } = scripted(() => new Response(null, { status, headers }), { ...options, rateLimit: false });
    await github.fetch("/user");
    await github.fetch("https://example.com/file");
    expect(github.rateLimit.usage().operations).toMatchObject([{ operation: "GET /user", requests: 1, spent }]);
  });

  const NESTED = "a(first: $n) { b(last: 10) { c(first: 1) { d } } }";
  test.each([
    ["GitHub's example", 51, COSTLY, {}],
    ["a query without connections", 1, "{ viewer { login } }", {}],
    ["a variable", 11, `query ($n: Int = 20) { ${NESTED} }`, { n: 100 }],
    ["a variable's default", 2, `query ($n: Int = 20) { ${NESTED} }`, {}],
    ["fragments", 22, `query ($n: Int) { x { ...F } ... on Y { ...F } } fragment F on X { ${NESTED} }`, { n: 100 }],
    [
      "what is skipped",
      1,
      `query ($n: Int, $all: Boolean) { x @include(if: $all) { ${NESTED} } }`,
      { n: 100, all: false },
    ],
    ["fragments without end", 1, "{ ...F } fragment F on X { ...F }", {}],
  ])("prices %s at %d points, by graphql and by fetch", async (_, points, query, variables) => {
    const { github } = scripted(() => json(200, { data: {} }, quota(9, 60, "graphql")));
    await github.graphql(query, variables);
    await github.fetch("/graphql", { method: "POST", body: JSON.stringify({ query, variables }) });
    expect(github.rateLimit.usage().operations).toMatchObject([{ resource: "graphql", spent: 2 * points }]);
  });

  test.each([
    ["the price that a query reports", 7, { data: { rateLimit: { limit: 5000, cost: 7 } } }],
    ["no price from a reply's text", 51, { data: { body: '"rateLimit":{"cost":7}' } }],
    ["one point for a query that was refused", 1, { errors: [{ message: "No such field" }] }],
  ])("takes %s", async (_, spent, body) => {
    const { github } = scripted(() => json(200, body, quota(9, 60, "graphql")));
    await Promise.allSettled([github.graphql(COSTLY)]);
    expect(github.rateLimit.usage().quotas).toMatchObject([{ resource: "graphql", spent }]);
  });

  test("keeps a bounded number of rows for 12,000 installations, and leaves no request out", () => {
    const quotas = new Quotas();
    const reply = { status: 200, apiHeaders: new Headers() };
    for (let id = 0; id < 12_000; id++) {
      for (const name of ["repos/get", `GET /repos/team-${id}/widget`]) {
        const request: any = { operation: { id: name, route: "GET /" } };
        const bucket = quotas.bucketOf(request, `${id}`, id);
        const quota = { resource: "core", installationId: id, remaining: 9, resetsAt: 0 };
        quotas.record({ request } as any, { reply, quota } as any, { key: `${id}`, bucket, known: undefined });
      }
    }
    const { operations, quotas: rows } = quotas.usage();
    expect([operations.length, rows.length, rows[0]?.installationId]).toEqual([21_001, 10_000, 2000]);
    expect(operations.reduce((sum, { spent }) => sum + spent, 0)).toBe(24_000);
    expect(operations.slice(0, 2)).toMatchObject([
      { operation: "repos/get", installationId: undefined, spent: 2000 },
      { operation: "other", spent: 1001 },
    ]);
  });

  test("sums the tokens that a function gives in turn", async () => {
    let token = 0;
    const { github } = meter(3000).client({ auth: () => `token-${++token}` });
    for (const n of [1, 2, 3]) await runOut(read(github, n));
    expect(github.rateLimit.usage().quotas).toMatchObject([{ remaining: 2997, spent: 3, spentByOthers: 0 }]);
  });
});

describe("rateLimit.reserve", () => {
  test.each([
    [4, 10],
    [25, 10],
    [25, Infinity],
  ])("is met exactly by 300 calls from a cold start, with %d above it and %d at a time", async (above, concurrency) => {
    const { server, client } = meter(1000 + above);
    const { github } = client({ rateLimit: { reserve: 1000, concurrency } });
    const results = await settle(300, (n) => read(github, n));
    expect([server.remaining, succeeded(results)]).toEqual([1000, above]);
    expect(results.findIndex(({ status }) => status === "rejected")).toBe(above);
  });

  test("throws as an empty bucket does, names itself, and lets get() and a last status through", async () => {
    const { server, client } = meter(1000);
    const { github } = client({ rateLimit: { reserve: 1000 } });
    await runOut(github.request("GET /rate_limit"));
    const error = await failureOf(read(github));
    expect(error).toBeInstanceOf(RateLimitError);
    expect(error).toMatchObject({ resource: "core", attempts: 0, resetsAt: new Date(START + HOUR) });
    expect(error.message).toContain("to leave the 1000 of rateLimit.reserve");
    await runOut(github.request("GET /rate_limit"));
    await runOut(github.issues.lock({ repo: "a/b", issue_number: 1 }, { urgent: true }));
    expect(server.remaining).toBe(999);
  });

  test("is not used up by 304s", async () => {
    const { server, client } = meter(1003);
    const { github } = client({ rateLimit: { reserve: 1000 } });
    expect([succeeded(await settle(100, () => read(github))), server.remaining]).toEqual([100, 1002]);
  });

  test("counts a query's points before it is sent", async () => {
    const { server, client } = meter(800, { resource: "graphql", price: 51 });
    const { github } = client({ rateLimit: { reserve: { graphql: 500 } } });
    expect([succeeded(await settle(30, () => github.graphql(COSTLY))), server.remaining]).toEqual([5, 545]);
  });

  test("waits for the reset, and holds in the next window too", async () => {
    const { server, client } = meter(4990);
    const { github, times } = client({ rateLimit: { reserve: 4980, maxWait: Infinity } });
    expect([succeeded(await settle(45, (n) => read(github, n))), server.lowest]).toEqual([45, 4980]);
    expect([0, 1, 2].map((hour) => times().filter((at) => Math.floor(at / HOUR) === hour).length)).toEqual([
      10, 20, 15,
    ]);
  });

  test("looks again before a burst, since others may have spent meanwhile", async () => {
    const { server, client } = meter(4000);
    const { github } = client({ rateLimit: { reserve: 1000 } });
    await runOut(read(github, "first"));
    vi.advanceTimersByTime(5000);
    server.remaining = 1002;
    await settle(50, (n) => read(github, n));
    expect(server.remaining).toBe(1000);
  });

  test.each([1, 2, 3])("is not passed when a third of the replies are lost (seed %d)", async (seed) => {
    const { server, client } = meter(1040, { seed });
    server.loses = (count) => seededRandom(seed, count) < 1 / 3;
    const { github } = client({ rateLimit: { reserve: 1000 } });
    await settle(100, (n) => read(github, n));
    expect(server.lowest).toBeGreaterThanOrEqual(1000);
    expect(server.lowest).toBeLessThanOrEqual(1010);
  });

  test("holds back no other client of its store, no other credential and no other bucket", async () => {
    const store = new MemoryPacingStore();
    const { client } = meter(1001);
    let token = "one";
    const modest = client({ auth: () => token, rateLimit: { store, reserve: 1000 } }).github;
    expect(succeeded(await settle(20, (n) => read(modest, n)))).toBe(1);
    const other = client({ auth: token, rateLimit: { store } }).github;
    expect(succeeded(await settle(20, (n) => read(other, n)))).toBe(20);
    await runOut(modest.request("GET /search/issues"));
    token = "two";
    await runOut(read(modest));
  });

  test("lets calls go together on a server without limits", async () => {
    const { github, times } = scripted(() => delay(100).then(() => json(200)), { rateLimit: { reserve: 1000 } });
    await settle(4, (n) => read(github, n));
    expect(times()).toEqual([0, 100, 100, 100]);
  });

  test("goes on when the first call, or one that waits for it, is aborted", async () => {
    const { github, sent } = scripted((_, count) => (count === 1 ? never() : json(200, {}, quota(4000, 60))), {
      rateLimit: { reserve: 1000, concurrency: 2 },
    });
    const controllers = Array.from({ length: 4 }, () => new AbortController());
    for (const [n, controller] of controllers.slice(0, 2).entries()) setTimeout(() => controller.abort(), 20 - 10 * n);
    await settle(4, (n) => read(github, n, { signal: controllers[n]?.signal }));
    expect(sent.map(({ path, at }) => `${path} ${at}`)).toEqual(["/things/0 0", "/things/2 20", "/things/3 20"]);
  });

  test.each([-1, 0.5, "1000", null, [1], { core: -1 }, { graphql: "1" }])("refuses %o", (reserve) => {
    const error = thrown(() => new Client({ rateLimit: { reserve } as never }));
    expect(error).toBeInstanceOf(ArgumentError);
    expect(error.parameter).toMatch(/^rateLimit\.reserve/);
  });
});

describe("on the fake", () => {
  const repo = "acme/widget";
  function setUp() {
    vi.useRealTimers();
    const fake = new FakeGitHub();
    fake.addRepo(repo);
    fake.setRateLimit({ remaining: 120 });
    return { fake, client: () => fake.client({ rateLimit: { reserve: 100 } }) };
  }
  const drain = (github: Client) =>
    Promise.allSettled(Array.from({ length: 30 }, (_, n) => github.issues.get({ repo, issue_number: n + 1 })));

  test("a deployment whose work meets the reserve still gets its last status", async () => {
    const { client } = setUp();
    const github = client();
    const { id: deployment_id } = await github.deployments.start({ repo, ref: "main", environment: "preview" });
    const result = await github.deployments.run({ repo, ref: "main" }, async () => void (await drain(github)));
    expect(result).toMatchObject({ status: { state: "success" }, reportError: undefined });
    expect(await client().deployments.finish({ repo, deployment_id, state: "failure" })).toMatchObject({
      state: "failure",
    });
    expect(await failureOf(github.repos.get(repo))).toBeInstanceOf(RateLimitError);
  });

  test("304s at once are not taken for the spending of others", async () => {
    const github = setUp().client();
    await github.repos.get(repo);
    await Promise.all(Array.from({ length: 30 }, () => github.repos.get(repo)));
    expect(github.rateLimit.usage().quotas).toMatchObject([{ remaining: 119, spent: 1, spentByOthers: 0 }]);
  });
});
