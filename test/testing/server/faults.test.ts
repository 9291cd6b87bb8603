import { BadGatewayError, type Client, ConnectionError, SecondaryRateLimitError, TimeoutError } from "hubwright";
import { describe, expect, test } from "vitest";
import { each, refused, repo, setUp } from "../setting.js";

describe("faults", () => {
  test.each([
    [502, "before", BadGatewayError, 0],
    [502, "after", BadGatewayError, 1],
    ["disconnect", "before", ConnectionError, 0],
    ["disconnect", "after", ConnectionError, 1],
  ] as const)("%s %s acting", async (fault, when, Class, stored) => {
    const { fake, github } = setUp();
    fake.fail("issues.create", fault, { when });
    const error = await github.issues.create({ repo, title: "x" }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(Class);
    expect(error.outcomeUnknown).toBe(true);
    expect(await github.issues.list(repo).all()).toHaveLength(stored);
  });

  test("a reply that never comes ends with the client's timeout", async () => {
    const { fake, github } = setUp();
    fake.fail("*", "timeout");
    await expect(github.repos.get(repo, { timeout: 5, retry: false })).rejects.toThrow(TimeoutError);
  });

  test("faults meet only their own requests, in turn", async () => {
    const { fake, seed, github } = setUp();
    for (let count = 0; count < 3; count++) seed.addIssue();
    fake.fail("issues.list", 500, { skip: 1, times: 2 });
    fake.fail("GET /repos/{owner}/{repo}/issues", 403, { skip: 2, times: Number.POSITIVE_INFINITY, message: "No" });
    await github.repos.get(repo);
    await refused(github.issues.list({ repo, per_page: 1 }).all(), 403, "No");
    expect(fake.requests.map(({ status }) => status)).toEqual([200, 200, 500, 500, 200, 403]);
  });

  test.each<[string, (github: Client) => Promise<unknown>]>([
    ["repos/list-deployments", (github) => github.deployments.list(repo).all()],
    ["issues/list-for-repo", (github) => github.issues.list(repo).all()],
    ["pulls/get", (github) => github.pulls.getDiff({ repo, pull_number: 1 })],
    ["graphql", (github) => github.graphql("{ viewer { login } }")],
  ])("the id %s, which hooks give, names the same requests", async (id, call) => {
    const { fake, client } = setUp();
    const ids: string[] = [];
    const github = client({ retry: false, hooks: { onRequest: ({ operation }) => void ids.push(operation) } });
    fake.fail("issues/list", 500);
    fake.fail(id, 409);
    await github.repos.get(repo);
    await refused(call(github), 409);
    expect(ids).toEqual(["repos/get", id]);
    expect(fake.requests.map(({ operationId }) => operationId)).toEqual(ids);
  });

  test.each([
    ["apps/find-installation", "GET", "https://api.github.com/orgs/acme/installation"],
    ["repos/compare-commits-with-basehead", "GET", "https://api.github.com/repos/acme/widget/compare/a...b"],
    ["oauth/refresh-token", "POST", "https://github.com/login/oauth/access_token"],
  ])("the id %s names a request too", async (id, method, url) => {
    const { fake } = setUp();
    fake.fail(id, 409);
    expect((await fake.fetch(url, { method })).status).toBe(409);
  });

  test("a misspelt id is refused, with the nearest", () => {
    expect(() => setUp().fake.fail("issues/craete", 500)).toThrow('Did you mean "issues/create"?');
  });

  test("a secondary limit says how long to wait", async () => {
    const { fake, github } = setUp();
    fake.fail("*", "secondary-rate-limit", { retryAfter: 600_000 });
    const error = await github.repos.get(repo).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(SecondaryRateLimitError);
    expect(error.retryAfter).toBe(600_000);
  });

  test("the SDK's jobs do each thing once when replies are lost", async () => {
    const { fake, seed, github } = setUp();
    seed.addIssue();
    const writes = [
      "deployments.create",
      "deployments.createStatus",
      "releases.create",
      "releases.uploadAsset",
      "releases.update",
      "issues.createComment",
      "repos.createOrUpdateFileContents",
    ] as const;
    for (const operation of writes) fake.fail(operation, 502, { when: "after" });
    const { deployment } = await github.deployments.run({ repo, ref: "main" }, async () => {});
    await github.releases.publish({ repo, tag_name: "v1", assets: [{ name: "a", data: "a" }] });
    await github.issues.upsertComment({ repo, issue_number: 1, marker: "m", body: "x" });
    await github.repos.writeFile({ repo, path: "a", content: "a", message: "Write" });

    expect(fake.requests.filter(({ status }) => status === 502).map(({ operation }) => operation)).toEqual(writes);
    expect(await each(github.deployments.list(repo), "id")).toEqual([deployment.id]);
    expect(await github.releases.list(repo).all()).toMatchObject([{ draft: false, assets: [{ name: "a" }] }]);
    expect((await github.issues.get({ repo, issue_number: 1 })).comments).toBe(1);
    expect(await github.repos.listCommits(repo).all()).toHaveLength(2);
  });
});
