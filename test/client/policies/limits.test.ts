// GitHub's less known limits, on a fake clock: reads on one endpoint, content creation, GraphQL points and small buckets.
import {
  type Client,
  type ClientOptions,
  GraphQLError,
  type RateLimitStore,
  SecondaryRateLimitError,
  UnprocessableEntityError,
} from "hubwright";
import { beforeEach, describe, expect, test, vi } from "vitest";
import { failureOf, json, quota, repo, runOut, START, scripted, useFakeClock } from "../../support/scripted.js";

const many = <T>(count: number, call: (n: number) => Promise<T>) =>
  Promise.all(Array.from({ length: count }, (_, n) => call(n)));
const delay = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));
const getIssue = (github: Client, n = 0, options = {}) => github.issues.get({ repo, issue_number: n + 1 }, options);
const write = (github: Client) => github.request("POST /things");

/** A server that sends quota headers, as GitHub.com does. */
const metered = (options: ClientOptions) =>
  scripted(() => json(200, {}, quota(4000, 3600)), { validation: "off", ...options });

beforeEach(useFakeClock);

describe("readsPerMinute", () => {
  test("lets 4,000 reads through a server that allows 900 in any minute, whatever their time on the way", async () => {
    const arrivals: number[] = [];
    const onRateLimit = vi.fn();
    const { github } = scripted(
      async (_, count) => {
        if (count <= 10) await delay(800);
        const isOver = arrivals.push(Date.now()) > 900 && Date.now() - (arrivals.at(-901) as number) <= 60_000;
        return isOver ? json(403, { message: "secondary rate limit" }) : json(200, {}, quota(4000, 3600));
      },
      { validation: "off", cache: false, rateLimit: { maxWait: 0 }, hooks: { onRateLimit } },
    );

    await runOut(many(4000, (n) => getIssue(github, n)));
    expect(arrivals).toHaveLength(4000);
    expect(onRateLimit).not.toHaveBeenCalled();
    expect(Date.now() - START).toBeLessThan(250_000);
  });

  test("keeps the order, and holds back no other operation, credential or write", async () => {
    const { github, sent } = metered({ rateLimit: { readsPerMinute: 2, concurrency: 1 } });

    const held = many(5, (n) => getIssue(github, n));
    await vi.advanceTimersByTimeAsync(10);
    const other = { headers: { authorization: "Bearer another" } };
    await runOut(Promise.all([held, github.repos.get(repo), getIssue(github, 8, other), many(3, () => write(github))]));
    expect(sent.filter(({ at }) => at > 10).map(({ path, at }) => `${path.split("/").at(-1)} ${at}`)).toEqual([
      "3 61000",
      "4 61000",
      "5 122000",
    ]);
  });

  test("counts a method, its route and its URL as one endpoint", async () => {
    const { github, times } = metered({ rateLimit: { readsPerMinute: 1 } });

    await getIssue(github);
    await runOut(github.request("GET /repos/{owner}/{repo}/issues/{n}", { repo, n: 2 }));
    await runOut(github.request("GET /repos/acme/other/issues/3?a=b"));
    expect(times()).toEqual([0, 61_000, 122_000]);
  });

  test.each([10, Infinity])("is off on a server without quota headers, at a concurrency of %d", async (concurrency) => {
    const { github, times } = scripted(() => delay(100).then(() => json(200)), {
      validation: "off",
      rateLimit: { readsPerMinute: 2, concurrency },
    });

    await runOut(many(10, (n) => getIssue(github, n)));
    expect(times()).toEqual([0, 0, ...Array(8).fill(100)]);
    expect(Date.now() - START).toBe(200);
  });

  test("is off at Infinity, and refuses 0", async () => {
    const { github, times } = metered({ rateLimit: { readsPerMinute: Infinity } });

    await runOut(many(3, (n) => getIssue(github, n)));
    expect(times()).toEqual([0, 0, 0]);
    expect(() => metered({ rateLimit: { readsPerMinute: 0 } })).toThrow('"rateLimit.readsPerMinute" must be');
  });

  test("ends a waiting read on abort, and the next read takes its share", async () => {
    const { github, times } = metered({ rateLimit: { readsPerMinute: 1 } });
    const controller = new AbortController();
    await getIssue(github);
    const aborted = failureOf(getIssue(github, 1, { signal: controller.signal }));
    await vi.advanceTimersByTimeAsync(10);

    controller.abort("stop");
    expect([await aborted, vi.getTimerCount()]).toEqual(["stop", 0]);
    await runOut(getIssue(github));
    expect(times()).toEqual([0, 61_000]);
  });

  const firstReleaseStore = (): RateLimitStore => ({
    takeSlot: async () => () => {},
    takeWrite: () => 0,
    pause: () => {},
    pausedFor: (_, scopes) => scopes.map(() => 0),
  });

  test("is kept in memory for a store without takeRead", async () => {
    const { github, times } = metered({ rateLimit: { readsPerMinute: 2, store: firstReleaseStore() } });

    await runOut(many(3, (n) => getIssue(github, n)));
    expect(times()).toEqual([0, 0, 61_000]);
  });

  test("is kept by a store with takeRead", async () => {
    const takeRead = vi.fn().mockResolvedValueOnce(300).mockResolvedValueOnce(300).mockResolvedValue(0);
    const { github, times } = metered({ rateLimit: { store: { ...firstReleaseStore(), takeRead } } });

    await runOut(getIssue(github));
    expect(times()).toEqual([300]);
    expect(takeRead).toHaveBeenCalledWith(expect.stringMatching(/^\w{64}$/), "GET /repos/*/issues/*", 900, 61_000);
  });
});

describe("an urgent write", () => {
  const post = (github: Client, n: number, options = {}) =>
    github.issues.create({ repo, title: `${n}` }, { validation: "off", ...options });

  test("goes ahead of queued writes and reads, and keeps the pace", async () => {
    const { github, sent } = scripted(({ method }) => delay(method === "GET" ? 5000 : 0).then(() => json(200)));
    const writes = many(50, (n) => post(github, n));
    await vi.advanceTimersByTimeAsync(100);
    const reads = many(50, () => github.request("GET /user"));
    await vi.advanceTimersByTimeAsync(100);

    await runOut(Promise.all([writes, reads, many(2, (n) => post(github, -1 - n, { urgent: true }))]));
    const posts = sent.filter(({ method }) => method === "POST");
    expect(posts.slice(20, 22)).toMatchObject([
      { body: '{"title":"-1"}', at: 200 },
      { body: '{"title":"-2"}', at: 1000 },
    ]);
    expect(posts[22]?.at).toBeGreaterThanOrEqual(3000);
  });

  test("still waits for a secondary limit", async () => {
    const { github, times } = scripted((_, n) => json(n === 1 ? 429 : 200));

    await failureOf(github.request("GET /user", {}, { retry: false }));
    await runOut(post(github, 0, { urgent: true }));
    expect(times()).toEqual([0, 60_000]);
  });
});

test("a store whose pause is always about to end does not hold a call for ever", async () => {
  const store = { takeSlot: vi.fn(), takeWrite: vi.fn(), pause: vi.fn(), pausedFor: () => [3, 0] };
  const { github } = metered({ rateLimit: { store, maxWait: 100 } });

  expect(await runOut(failureOf(getIssue(github)))).toBeInstanceOf(SecondaryRateLimitError);
});

describe("a long wait in a queue", () => {
  const slow = () => delay(1000).then(() => json(200));

  test.each<[string, ClientOptions, (github: Client, n: number) => Promise<unknown>]>([
    ["writeInterval", {}, write],
    ["readsPerMinute", { rateLimit: { readsPerMinute: 10 } }, (github, n) => getIssue(github, n)],
    ["concurrency", { fetch: slow, rateLimit: { concurrency: 1 } }, (github, n) => getIssue(github, n)],
    ["concurrency", { fetch: slow, rateLimit: { concurrency: 1 } }, write],
  ])("is logged once, with rateLimit.%s", async (option, options, call) => {
    const warn = vi.fn();
    const { github } = metered({ ...options, logger: { warn } });

    await runOut(many(3, (n) => call(github, n)));
    expect(warn).not.toHaveBeenCalled();
    await runOut(many(60, (n) => call(github, n)));
    expect(warn.mock.calls).toEqual([[expect.stringMatching(`^hubwright: (GET|POST) https.* rateLimit.${option}`)]]);
  });
});

describe("content that is created too quickly", () => {
  const TOO_QUICK = "was submitted too quickly";

  test.each([
    { message: "Validation Failed", errors: [{ resource: "IssueComment", code: "abuse", field: "base" }] },
    { message: "Validation Failed", errors: [{ code: "custom", message: `Pull request ${TOO_QUICK}` }] },
    { message: "Unprocessable Entity", errors: [TOO_QUICK] },
    { message: `Validation Failed: ${TOO_QUICK}` },
  ])("is a secondary limit in REST, which holds the queue (%#)", async (body) => {
    const { github, times } = scripted((_, n) => (n === 1 ? json(422, body, quota(4000, 900)) : json(201)), {
      rateLimit: { concurrency: 1 },
    });

    await runOut(many(2, () => write(github)));
    expect(times()).toEqual([0, 60_000, 60_000]);
  });

  test("is not read into a value of the caller's", async () => {
    const errors = [{ code: "invalid", field: "abuse", value: TOO_QUICK }];
    const { github } = scripted(() => json(422, { message: "Validation Failed", errors }));

    expect(await runOut(failureOf(write(github)))).toBeInstanceOf(UnprocessableEntityError);
  });

  const ONE = "mutation ($input: X!) { a: createIssue(input: $input) { issue { id } } }";
  const TWO = "mutation { a: createIssue(input: {}) { issue { id } } b: createIssue(input: {}) { issue { id } } }";
  const refused = (...path: string[]) => ({ type: "UNPROCESSABLE", message: TOO_QUICK, ...(path[0] && { path }) });
  const graphql = (first: object, options = {}) =>
    scripted((_, n) => json(200, n === 1 ? first : { data: { ok: true } }), options);

  test.each([
    [ONE, { data: { a: null }, errors: [refused("a")] }],
    [ONE, { data: { a: { issue: null, clientMutationId: "1" }, __typename: "Mutation" }, errors: [refused("a")] }],
    [ONE, { data: null, errors: [refused("a")] }],
    [ONE, { data: { a: null }, errors: [refused()] }],
    [TWO, { errors: [refused()] }],
    [TWO, { data: { a: null, b: null }, errors: [refused("a"), refused("b")] }],
  ])("has a mutation sent again if no part of it ran (%#)", async (mutation, reply) => {
    const { github, times } = graphql(reply);

    expect(await runOut(github.graphql(mutation))).toEqual({ ok: true });
    expect(times()).toEqual([0, 60_000]);
    const impatient = graphql(reply, { rateLimit: { maxWait: 0 } }).github;
    expect(await failureOf(impatient.graphql(mutation))).toBeInstanceOf(SecondaryRateLimitError);
  });

  test.each([
    [TWO, { data: { a: { issue: { id: "I_1" } }, b: null }, errors: [refused("b")] }],
    [TWO, { data: { a: null, b: null }, errors: [refused("b")] }],
    [TWO, { data: { a: null, b: null }, errors: [{ message: "Timed out", path: ["a"] }, refused("b")] }],
    [TWO, { data: { a: null, b: null }, errors: [refused()] }],
    [TWO, { data: null, errors: [refused("b")] }],
    [ONE, { data: { a: { issue: { id: "I_1" } } }, errors: [refused("a")] }],
    [ONE, { data: { a: { issue: null } }, errors: [refused("a", "issue")] }],
  ])("holds the queue, but never repeats a mutation that may partly have run (%#)", async (mutation, reply) => {
    const { github, times } = graphql(reply);

    const error = await runOut(failureOf(github.graphql(mutation)));
    expect(error).toBeInstanceOf(GraphQLError);
    expect(error.data).toEqual(reply.data ?? undefined);
    await runOut(write(github));
    expect(times()).toEqual([0, 60_000]);
  });
});

describe("a GraphQL query that costs more points than are left", () => {
  const LIMITED = { errors: [{ type: "RATE_LIMITED", message: "API rate limit exceeded" }] };

  test.each([200, 403])("is told the reset in the headers of a %d, and later queries are not sent", async (status) => {
    const { github, sent } = scripted(() => json(status, LIMITED, quota(4, 2400, "graphql")));
    const limit = { name: "RateLimitError", retryAfter: 2_400_000, resetsAt: new Date(START + 2_400_000) };

    expect(await runOut(failureOf(github.graphql("{ a }")))).toMatchObject(limit);
    expect(await runOut(failureOf(github.graphql("{ b }")))).toMatchObject(limit);
    expect(sent).toHaveLength(1);
  });

  test("does not keep cheaper queries from the many points that are left", async () => {
    const { github, times } = scripted((_, n) =>
      json(200, n === 1 ? LIMITED : { data: {} }, quota(900, 2400, "graphql")),
    );

    expect(await runOut(failureOf(github.graphql("{ a }")))).toMatchObject({ retryAfter: 2_400_000 });
    await runOut(github.graphql("{ b }"));
    expect(times()).toEqual([0, 60_000]);
  });
});

describe("an operation with a bucket of its own", () => {
  test.each([
    ["GET /repos/a/b/dependency-graph/sbom", "dependency_sbom"],
    ["GET /repos/a/b/dependency-graph/sbom/generate-report", "dependency_sbom"],
    ["POST /repos/a/b/dependency-graph/snapshots", "dependency_snapshots"],
    ["POST /repos/a/b/actions/runners/registration-token", "actions_runner_registration"],
    ["POST /orgs/a/actions/runners/generate-jitconfig", "actions_runner_registration"],
    ["POST /enterprises/a/actions/runners/registration-token", "actions_runner_registration"],
    ["POST /repos/a/b/code-scanning/sarifs", "code_scanning_upload"],
    ["POST /repos/a/b/code-scanning/alerts/1/autofix", "code_scanning_autofix"],
    ["GET /orgs/a/audit-log?phrase=b", "audit_log"],
    ["GET /enterprises/a/audit-log/streams", "audit_log_streaming"],
    ["GET /enterprises/a/copilot/usage-records", "copilot_usage_records"],
    ["GET /scim/v2/organizations/a/Users", "scim"],
    ["POST /app-manifests/a/conversions", "integration_manifest"],
  ])("%s is sent while core is empty, and held once %s is", async (route, resource) => {
    const headers = (n: number) => ({ ...quota(0, 3000), "x-ratelimit-resource": n === 1 ? "core" : "" });
    const { github, sent } = scripted((_, n) => json(200, {}, headers(n)));

    await github.request("GET /user");
    await github.request(route);
    expect(await failureOf(github.request(route))).toMatchObject({ resource, attempts: 0 });
    expect(sent).toHaveLength(2);
  });

  test("is known by its method too, and its neighbours stay in core", async () => {
    const { github, sent } = scripted((_, n) => json(200, {}, n === 1 ? quota(0, 3000) : {}), { validation: "off" });

    await github.request("GET /user");
    await github.dependencyGraph.exportSbom(repo);
    await github.actions.createRegistrationTokenForRepo(repo);
    for (const route of ["GET /repos/a/b/code-scanning/sarifs/1", "GET /repos/a/audit-log", "GET /rate_limits"]) {
      expect(await failureOf(github.request(route))).toMatchObject({ resource: "core", attempts: 0 });
    }
    expect(sent).toHaveLength(3);
  });
});
