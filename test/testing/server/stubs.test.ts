import { BadRequestError, type Client } from "hubwright";
import { buildIssue, buildRepo, buildUser, FakeGitHub } from "hubwright/testing";
import { describe, expect, test } from "vitest";
import { catalog } from "../../../src/resources/generated/catalog/index.js";
import { each, refused, repo, setUp } from "../setting.js";

describe("what the fake does not know", () => {
  test.each<[string, string, (github: Client) => Promise<unknown>]>([
    ["gists.listPublic", "gists.listPublic", (github) => github.gists.listPublic().all()],
    ["gists.checkIsStarred", "gists.checkIsStarred", (github) => github.gists.checkIsStarred({ gist_id: "1" })],
    ["the route GET /new/thing", "GET /new/thing", (github) => github.request("GET /new/thing")],
    [
      "suggested labels",
      "issues.create",
      (github) => github.request(`POST /repos/${repo}/issues`, { title: "x", labels: [{ name: "a", suggest: true }] }),
    ],
    ['the media type "full"', "issues.listForRepo", (github) => github.issues.list(repo, { media: "full" }).all()],
    ['sorting by "colour"', "search.repos", (github) => github.search.repos({ q: "a", sort: "colour" as any }).all()],
    ['the search qualifier "linked:pr"', "search.issues", (github) => github.search.issues({ q: "linked:pr" }).all()],
    ['the search qualifier "is:queued"', "search.issues", (github) => github.search.issues({ q: "is:queued" }).all()],
    [
      'a second "created:"',
      "search.issues",
      (github) => github.search.issues({ q: "created:>2020 created:<2030" }).all(),
    ],
  ])("%s fails once, and says how to stub it", async (what, name, call) => {
    const { fake, github } = setUp();
    const error: any = await call(github).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(BadRequestError);
    expect(error.message).toContain(`FakeGitHub does not know ${what}`);
    expect(error.message).toContain(`fake.stub("${name}", reply)`);
    expect(fake.requests).toMatchObject([{ unsupported: error.body.message }]);
    expect(await github.issues.list(repo).all()).toEqual([]);
  });

  test("a fault after acting does not hide it", async () => {
    const { fake, github } = setUp();
    fake.fail("*", 502, { when: "after" });
    await refused(github.meta.get(), 400, "does not know meta.get");
  });
});

describe("stubs", () => {
  const start = () => {
    const fake = new FakeGitHub();
    return { fake, github: fake.client({ validation: "strict" }) };
  };

  test("an operation's id stands for its method", async () => {
    const { fake, seed, github } = setUp();
    const repository = { ...buildRepo(), score: 1 };
    seed.addPullRequest();
    fake.stub("search/repos", [repository]);
    fake.stub("pulls/get", Response.json({ message: "Gone" }, { status: 410 }));
    fake.stub("graphql", { data: { answer: 42 } });
    expect(await each(github.search.repos({ q: "a" }), "id")).toEqual([repository.id]);
    await refused(github.pulls.get({ repo, pull_number: 1 }), 410);
    expect(await github.pulls.getDiff({ repo, pull_number: 1 })).toContain("diff --git");
    expect(await github.graphql("{ answer }")).toEqual({ answer: 42 });
  });

  test("a list is wrapped and paged as its operation's is", async () => {
    const { fake, github } = start();
    const variables = Array.from({ length: 70 }, (_, index) => ({
      name: `V${index}`,
      value: "",
      created_at: "",
      updated_at: "",
    }));
    fake.stub("actions.listRepoVariables", variables);
    expect(await github.actions.listRepoVariables(repo).all()).toEqual(variables);
    expect(fake.requests).toHaveLength(3);
  });

  test("a check, text, a download and no content", async () => {
    const { fake, github } = start();
    fake.stub("repos.checkCollaborator", ({ params }) => params.username === "alice");
    fake.stub("pulls.getPatch", "From 1");
    fake.stub("actions.downloadJobLogsForWorkflowRun", "log");
    fake.stub("repos.createDispatchEvent", undefined);
    expect(await github.repos.checkCollaborator({ repo, username: "alice" })).toBe(true);
    expect(await github.repos.checkCollaborator({ repo, username: "bob" })).toBe(false);
    expect(await github.pulls.getPatch({ repo, pull_number: 1 })).toBe("From 1");
    expect(await (await github.actions.downloadJobLogsForWorkflowRun({ repo, job_id: 1 })).text()).toBe("log");
    expect((await github.repos.createDispatchEvent({ repo, event_type: "go" }).withResponse()).status).toBe(204);
  });

  test("a stub comes before the fake's own answer, and a later stub before an earlier", async () => {
    const { fake, github } = start();
    fake.addRepo(repo).addIssue({ title: "Seeded" });
    fake.stub("issues.list", [buildIssue({ title: "Stubbed" })]);
    expect(await each(github.issues.list(repo), "title")).toEqual(["Stubbed"]);
    fake.stub("repos.get", buildRepo());
    fake.stub("repos.get", Response.json({ message: "Blocked" }, { status: 451 }));
    await refused(github.repos.get(repo), 451, "Blocked");
    await refused(github.repos.get(repo), 451, "Blocked");
  });

  test("a route without a method", async () => {
    const { fake, github } = start();
    fake.stub("GET /orgs/{org}/new-thing", async ({ params }) => ({ org: params.org, id: 2n ** 60n }));
    expect(await github.request("GET /orgs/{org}/new-thing", { org: "a b" })).toEqual({ org: "a b", id: 2n ** 60n });
    fake.stub("POST /graphql", { data: { viewer: buildUser() } });
    expect(await github.request("POST /graphql", { query: "{ viewer { login } }" })).toHaveProperty(
      "data.viewer.login",
    );
  });

  test("a stub that throws, or gives the wrong kind of thing, fails once and says so", async () => {
    const { fake, github } = start();
    fake.stub("repos.get", () => Promise.reject(new Error("Oops")));
    fake.stub("issues.list", {} as any);
    await refused(github.repos.get(repo), 400, "The stub for repos.get failed: Error: Oops");
    await refused(github.issues.list(repo).all(), 400, "must be an array");
    expect(fake.requests).toHaveLength(2);
    expect(() => fake.stub("repos.listCommitFiles", [])).toThrow('"repos.getCommit"');
    expect(() => fake.stub("deployments.run" as any, {})).toThrow("not a method that sends one request");
  });

  test("every operation's request reaches its own stub", async () => {
    const missed: string[] = [];
    for (const [resource, methods] of Object.entries(catalog)) {
      const fake = new FakeGitHub();
      const own = Object.entries(methods).filter(([, { extra, accept }]) => !extra || accept);
      for (const [method, { route, accept = "*/*" }] of own) {
        fake.stub(`${resource}.${method}` as any, new Response(method));
        const [verb, path] = route
          .replace("{+basehead}", "a...b")
          .replace(/\{[^}]+\}/g, "1")
          .split(" ");
        const response = await fake.fetch(`https://api.github.com${path}`, { method: verb, headers: { accept } });
        if ((await response.text()) !== method) missed.push(`${resource}.${method}`);
      }
    }
    expect(missed).toEqual([]);
  });
});
