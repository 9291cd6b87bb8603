import { ArgumentError, RateLimitError } from "hubwright";
import { FakeGitHub } from "hubwright/testing";
import { describe, expect, test, vi } from "vitest";
import { each, R, refused, repo, setUp } from "../setting.js";

const headers = { authorization: "Bearer one" };

describe("protocol", () => {
  test("numbered pages link by the repository's id, and a single page has no Link", async () => {
    const { fake, seed, github } = setUp();
    for (let count = 0; count < 130; count++) seed.addDeployment();
    const root = `https://api.github.com/repositories/${(await github.repos.get(repo)).id}/deployments`;
    const second = await fake.fetch(`${R}/deployments?page=2`);
    expect(await second.json()).toHaveLength(30);
    expect(second.headers.get("link")).toBe(
      `<${root}?page=1>; rel="prev", <${root}?page=3>; rel="next", <${root}?page=5>; rel="last", <${root}?page=1>; rel="first"`,
    );
    expect(await (await fake.fetch(`${R}/deployments?per_page=500`)).json()).toHaveLength(100);
    expect((await fake.fetch(`${R}/branches`)).headers.has("link")).toBe(false);
    expect(new Set(await github.deployments.list({ repo, per_page: 20 }).all({ concurrency: 3 })).size).toBe(130);
  });

  test("an ETag is per token, and a 304 is free only with one", async () => {
    const { fake, seed } = setUp();
    const ask = (extra: Record<string, string>) => fake.fetch(`${R}/issues`, { headers: extra });
    const summary = ({ status, headers }: Response) => [status, headers.get("x-ratelimit-remaining")];
    const etag = (await ask(headers)).headers.get("etag") ?? "";
    expect(summary(await ask({ ...headers, "if-none-match": etag }))).toEqual([304, "4999"]);
    expect(summary(await ask({ authorization: "Bearer two", "if-none-match": etag }))).toEqual([200, "4998"]);
    const open = (await ask({})).headers.get("etag") ?? "";
    expect(summary(await ask({ "if-none-match": open }))).toEqual([304, "58"]);
    seed.addIssue();
    expect((await ask({ ...headers, "if-none-match": etag })).status).toBe(200);
  });

  test("tokens tell users apart, and a caller without one only reads what is public", async () => {
    const { fake, client, anonymous } = setUp({}, { tokens: { "alice-token": "alice" } });
    fake.addRepo("acme/secret", { private: true });
    expect((await client({ auth: "alice-token" }).users.getAuthenticated()).login).toBe("alice");
    expect((await client().users.getByUsername({ username: "ACME" })).type).toBe("Organization");
    await refused(client({ auth: "other" }).repos.get(repo), 401, "Bad credentials");
    await refused(anonymous.issues.create({ repo, title: "x" }), 401, "Requires authentication");
    await refused(anonymous.repos.get("acme/secret"), 404, "Not Found");
    expect(await each(anonymous.repos.listForOrg({ org: "acme" }), "name")).toEqual(["widget"]);
    await refused(setUp({}, { user: "ci[bot]" }).github.users.getAuthenticated(), 403, "integration");
  });

  test("a malformed request gets GitHub's refusal, and changes nothing", async () => {
    const { fake, client, github } = setUp();
    const post = async (body: string) => (await fake.fetch(`${R}/issues`, { method: "POST", headers, body })).json();
    expect(await post("{")).toMatchObject({ status: "400", message: "Problems parsing JSON" });
    expect(await post("{}")).toMatchObject({ status: "422", message: `Invalid request.\n\n"title" wasn't supplied.` });
    expect((await post('{"title":"x","labels":"bug"}')).message).toContain("properties/labels");
    expect((await fake.fetch(`${R}/`)).status).toBe(404);
    expect((await fake.fetch(R, { headers: { "user-agent": "" } })).status).toBe(403);
    await refused(client({ apiVersion: "2020-01-01" }).repos.get(repo), 400, "not supported");
    expect(await github.issues.list(repo).all()).toEqual([]);
  });

  test("API version 2026-03-10 lacks the fields that it dropped", async () => {
    const { seed, client, github } = setUp();
    const params = { repo, issue_number: seed.addIssue({ assignees: ["alice"] }).number };
    expect(await github.issues.get(params)).toHaveProperty("assignee.login", "alice");
    expect(await client({ apiVersion: "2026-03-10" }).issues.get(params)).not.toHaveProperty("assignee");
  });

  test("it stands in for an Enterprise Server", async () => {
    const github = setUp().client({ baseUrl: "https://git.example.test/api/v3" });
    const release = await github.releases.publish({ repo, tag_name: "v1", assets: [{ name: "a.txt", data: "a" }] });
    expect(release.upload_url).toMatch(/^https:\/\/git\.example\.test\/api\/uploads\/repos/);
    expect(release.html_url).toBe("https://git.example.test/acme/widget/releases/tag/v1");
  });

  test("each bucket is counted apart, and none runs out unless a test sets it", async () => {
    const { github } = setUp();
    await github.repos.get(repo);
    for (let count = 0; count < 35; count++) await github.search.issues({ q: `word${count}` }).all();
    const { resources } = await github.rateLimit.get();
    expect(resources).toMatchObject({ core: { limit: 5000, used: 1 }, search: { limit: 30, used: 6 } });
  });

  test("a bucket that was set runs out, and fills again", async () => {
    vi.useFakeTimers({ toFake: ["Date"], now: Date.UTC(2025, 0, 1) });
    const { fake, client, github } = setUp();
    fake.setRateLimit({ limit: 100, remaining: 1 });
    await github.repos.get(repo);
    expect(github.rateLimit.current()).toMatchObject({ limit: 100, remaining: 0, used: 100 });
    const error = await client()
      .repos.get(repo)
      .catch((thrown) => thrown);
    expect(error).toBeInstanceOf(RateLimitError);
    expect(error).toMatchObject({ status: 403, resource: "core", resetsAt: new Date("2025-01-01T01:00:00Z") });
    vi.setSystemTime(error.resetsAt);
    expect((await client().repos.get(repo).withResponse()).rateLimit).toMatchObject({ limit: 100, remaining: 99 });
  });

  test("its client does not wait between retries", async () => {
    const { fake, client } = setUp();
    const delays: number[] = [];
    fake.fail("repos.get", 503, { times: 3 });
    fake.fail("repos.get", "secondary-rate-limit");
    await client({ hooks: { onRetry: ({ delay }) => void delays.push(delay) } }).repos.get(repo);
    expect(delays).toEqual([0, 0, 0, 0]);
  });

  test("its client does not pace writes, so it works on a clock that stands still", async () => {
    const { github } = setUp();
    vi.useFakeTimers();
    for (let count = 0; count < 25; count++) await github.issues.create({ repo, title: "x" });
    expect(await github.issues.list(repo).all()).toHaveLength(25);
  });

  test("it lists the requests that it got", async () => {
    const { fake, seed, github } = setUp();
    seed.addIssue();
    await github.issues.addLabels({ repo, issue_number: 1, labels: ["a/b"] });
    await github.issues.list({ repo, state: "all", per_page: 5 }).all();
    await refused(github.issues.getLabel({ repo, name: "c/d" }), 404);
    expect(fake.requests).toMatchObject([
      {
        operation: "issues.addLabels",
        method: "POST",
        path: "/repos/acme/widget/issues/1/labels",
        params: { owner: "acme", repo: "widget", issue_number: 1, labels: ["a/b"] },
        body: { labels: ["a/b"] },
        user: "test-user",
        status: 200,
      },
      { operation: "issues.listForRepo", params: { state: "all", per_page: 5 }, body: undefined },
      { path: "/repos/acme/widget/labels/c%2Fd", params: { name: "c/d" }, status: 404 },
    ]);
  });

  test.each<[string, (setting: ReturnType<typeof setUp>) => unknown]>([
    ['"user"', () => new FakeGitHub({ usr: "x" } as any)],
    ["acme/widget", ({ fake }) => fake.addRepo("widget")],
    ["already exists", ({ fake }) => fake.addRepo("ACME/widget")],
    ['"labels"', ({ seed }) => seed.addIssue({ label: ["x"] } as any)],
    ["created_at", ({ seed }) => seed.addIssue({ created_at: "soon" })],
    ["Not Found", ({ seed }) => seed.addComment({ issue_number: 9, body: "x" })],
    ["No commit found", ({ seed }) => seed.sha("nowhere")],
    ["README.md/inner", ({ seed }) => seed.addCommit({ files: { "README.md/inner": "x" } })],
    ["no file", ({ seed }) => seed.addCommit({ files: { absent: null } })],
    ['"issues.create"', ({ fake }) => fake.fail("issues.craete" as any, 500)],
    ["400 to 599", ({ fake }) => fake.fail("*", 200)],
    ["at most the limit", ({ fake }) => fake.setRateLimit({ limit: 1, remaining: 2 })],
  ])("a slip in a test's own set-up is an ArgumentError that mentions %s", (words, slip) => {
    expect(() => slip(setUp())).toThrow(ArgumentError);
    expect(() => slip(setUp())).toThrow(words);
  });
});
