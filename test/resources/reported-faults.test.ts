// Small forms of the faults that users of other GitHub SDKs have met.
import {
  ArgumentError,
  BadRequestError,
  Client,
  ConflictError,
  DeploymentNotCreatedError,
  ResponseValidationError,
  UnauthorizedError,
  UnprocessableEntityError,
} from "hubwright";
import { describe, expect, test } from "vitest";
import { example } from "../support/examples.js";
import { api, nock } from "../support/nock.js";
import { failure, R, repo } from "../support/stub.js";

const github = new Client("secret-token", { cache: false });

/** The path and query that a call went to, letter for letter. */
async function pathOf(call: { withResponse(): Promise<{ url: string }> }) {
  return (await call.withResponse()).url.replace("https://api.github.com", "");
}

describe("URLs", () => {
  test("a ref with a # is deleted, and not the ref before the #", async () => {
    api().delete(`${R}/git/refs/heads/fix%2312`).reply(204);
    expect(await pathOf(github.git.deleteRef({ repo, ref: "heads/fix#12" }))).toBe(`${R}/git/refs/heads/fix%2312`);
  });

  test("an environment's slash is encoded", async () => {
    api().get(`${R}/environments/eu%2Fprod`).reply(200, example("repos/get-environment"));
    const call = github.repos.getEnvironment({ repo, environment_name: "eu/prod" });
    expect(await pathOf(call)).toBe(`${R}/environments/eu%2Fprod`);
  });

  test("a content path loses its trailing slash, and keeps its ref", async () => {
    api().get(`${R}/contents/docs?ref=dev`).reply(200, []);
    expect(await github.repos.getContent({ repo, path: "docs/", ref: "dev" })).toEqual([]);
  });

  test("a label named .. is refused, and a..b is not", async () => {
    await expect(github.issues.deleteLabel({ repo, name: ".." })).rejects.toThrow(ArgumentError);
    api().delete(`${R}/labels/a..b`).reply(204);
    expect(await github.issues.deleteLabel({ repo, name: "a..b" })).toBeUndefined();
  });

  test("both plus signs of C++ reach GitHub", async () => {
    api().get("/search/repositories").query(true).reply(200, { total_count: 0, incomplete_results: false, items: [] });
    const { response } = await github.search.repos({ q: "language:C++" }).page(1);
    expect(response.url).toContain("?q=language%3AC%2B%2B&");
  });
});

describe("replies", () => {
  test("an HTML page with status 200 is an error", async () => {
    api().get(R).reply(200, "<html>Unicorn!</html>", { "content-type": "text/html" });
    const error = await failure(github.repos.get(repo));
    expect(error).toBeInstanceOf(ResponseValidationError);
    expect(error).toMatchObject({ data: "<html>Unicorn!</html>", message: expect.stringContaining("text/html") });
  });

  test("a deleted fork and a deleted user are null, as the types say", async () => {
    const pull = example("pulls/get");
    pull.head.repo = null;
    api().get(`${R}/pulls/1`).reply(200, pull);
    api()
      .get(`${R}/issues/comments/1`)
      .reply(200, example("issues/get-comment", { user: null }));
    const drift: string[] = [];
    const watched = new Client({ hooks: { onDrift: ({ path }) => drift.push(path) } });

    const { head } = await watched.pulls.get({ repo, pull_number: 1 });
    const { user } = await watched.issues.getComment({ repo, comment_id: 1 });
    expect([head.repo, user]).toEqual([null, null]);
    expect(drift.filter((path) => path === "head.repo" || path === "user")).toEqual([]);
  });

  test("states that the description does not list are returned", async () => {
    api()
      .get(`${R}/actions/runs/1`)
      .reply(200, example("actions/get-workflow-run", { conclusion: "startup_failure" }));
    api()
      .get(`${R}/releases/assets/1`)
      .reply(200, example("repos/get-release-asset", { state: "starter" }));

    expect((await github.actions.getWorkflowRun({ repo, run_id: 1 })).conclusion).toBe("startup_failure");
    expect((await github.releases.getAsset({ repo, asset_id: 1 })).state).toBe("starter");
  });

  test("a delivery's id is exact, and redelivers it", async () => {
    const [delivery] = example("repos/list-webhook-deliveries");
    api()
      .get(`${R}/hooks/1/deliveries?per_page=1`)
      .reply(200, JSON.stringify([{ ...delivery, id: "ID" }]).replace('"ID"', "3800000000000000123"))
      .post(`${R}/hooks/1/deliveries/3800000000000000123/attempts`)
      .reply(202, {});

    const found = await github.repos.listWebhookDeliveries({ repo, hook_id: 1 }).first();
    expect(found?.id).toBe(3800000000000000123n);
    await github.repos.redeliverWebhookDelivery({ repo, hook_id: 1, delivery_id: found?.id ?? 0 });
  });

  test.each([
    [400, "null", BadRequestError, "400"],
    [422, '{"message":"Validation Failed","errors":["bad line"]}', UnprocessableEntityError, "bad line"],
    [401, '{"message":"Bad credentials"}', UnauthorizedError, "Bad credentials"],
  ])("%i with the body %s and no headers has its class", async (status, body, Class, said) => {
    api().get(R).reply(status, body);
    const error = await failure(github.repos.get(repo));
    expect(error).toBeInstanceOf(Class);
    expect(error.message).toContain(said);
  });

  test("205 gives undefined", async () => {
    api().put("/notifications").reply(205);
    expect(await github.activity.markNotificationsAsRead()).toBeUndefined();
  });

  test("a workflow dispatch succeeds with 204, and with 200 gives the run's id", async () => {
    const path = `${R}/actions/workflows/ci.yml/dispatches`;
    const run = { workflow_run_id: 9, run_url: "https://api.github.com/r/9", html_url: "https://github.com/r/9" };
    api().post(path, { ref: "main" }).reply(204).post(path, { ref: "main" }).reply(200, run);
    const dispatch = () => github.actions.createWorkflowDispatch({ repo, workflow_id: "ci.yml", ref: "main" });

    expect(await dispatch()).toBeUndefined();
    expect((await dispatch())?.workflow_run_id).toBe(9);
  });

  test("a deployment that is answered 202 was not created", async () => {
    api().post(`${R}/deployments`).reply(202, { message: "Auto-merged main into topic on deployment." });
    const error = await failure(github.deployments.create({ repo, ref: "topic" }));
    expect(error).toBeInstanceOf(DeploymentNotCreatedError);
    expect(error.message).toContain("Auto-merged main into topic on deployment.");
  });

  test("a deployment that checks block names them, and the way out", async () => {
    const contexts = [
      { context: "ci/lint", state: "failure" },
      { context: "ci/test", state: "pending" },
    ];
    const errors = [{ resource: "Deployment", field: "required_contexts", code: "invalid", contexts }];
    api().post(`${R}/deployments`).reply(409, { message: "Conflict: Commit status checks failed for main.", errors });
    const error = await failure(github.deployments.create({ repo, ref: "main" }));
    expect(error).toBeInstanceOf(ConflictError);
    expect(error.message).toMatch(/ci\/lint.*ci\/test.*required_contexts/);
  });
});

describe("lists", () => {
  const issue = example("issues/get");
  const issues = (...numbers: number[]) => numbers.map((number) => ({ ...issue, number, node_id: `I_${number}` }));
  const numbers = async (client = github) => (await client.issues.list(repo).all()).map(({ number }) => number);
  const next = (url: string) => ({ link: `<${url}>; rel="next"` });
  const FIRST = `${R}/issues?per_page=100`;

  test("204 and an empty repository's 409 are no items, and any other 409 throws", async () => {
    api().get(`${R}/contributors`).query(true).reply(204);
    api().get(`${R}/commits`).query(true).reply(409, { message: "Git Repository is empty." });
    api().get(`${R}/commits`).query(true).reply(409, { message: "Repository is being migrated." });

    expect(await github.repos.listContributors(repo).all()).toEqual([]);
    expect(await github.repos.listCommits(repo).all()).toEqual([]);
    await expect(github.repos.listCommits(repo).all()).rejects.toThrow(ConflictError);
  });

  test("a wrapped list gives its items, with the rest on the page", async () => {
    const body = example("apps/list-repos-accessible-to-installation", { repository_selection: "selected" });
    api().get("/installation/repositories").query(true).reply(200, body);
    const page = await github.apps.listReposAccessibleToInstallation().page(1);
    expect(page).toMatchObject({ items: body.repositories, totalCount: 1, data: { repository_selection: "selected" } });
  });

  test.each([
    ["a cursor and no last page", "after=Y3Vyc29y"],
    ["2,100 characters", `after=${"x".repeat(2100)}`],
  ])("a link with %s is followed", async (_, query) => {
    api()
      .get(FIRST)
      .reply(200, issues(2), next(`https://api.github.com/repositories/1/issues?${query}`));
    api().get(`/repositories/1/issues?${query}`).reply(200, issues(1));
    expect(await numbers()).toEqual([2, 1]);
  });

  test("behind a gateway, a link is fetched from the gateway, with the prefix once", async () => {
    nock("https://gw.example.test")
      .get(`/api/v3${FIRST}`)
      .reply(200, issues(2), next("https://git.example.test/api/v3/repositories/1/issues?page=2"))
      .get("/api/v3/repositories/1/issues?page=2")
      .reply(200, issues(1));
    expect(await numbers(new Client({ baseUrl: "https://gw.example.test/api/v3" }))).toEqual([2, 1]);
  });

  test("an item that slides on to the next page is given once", async () => {
    api()
      .get(FIRST)
      .reply(200, issues(3, 2), next(`https://api.github.com${R}/issues?page=2`));
    api().get(`${R}/issues?page=2`).reply(200, issues(2, 1));
    expect(await numbers()).toEqual([3, 2, 1]);
  });

  test("a comparison of 500 commits gives 500", async () => {
    const comparison = example("repos/compare-commits", { total_commits: 500 });
    const path = `${R}/compare/v1...v2?per_page=100`;
    const shas = Array.from({ length: 500 }, (_, index) => `sha${index}`);
    for (const page of [1, 2, 3, 4, 5]) {
      const commits = shas
        .slice(page * 100 - 100, page * 100)
        .map((sha) => ({ ...comparison.commits[0], sha, node_id: sha }));
      api()
        .get(page === 1 ? path : `${path}&page=${page}`)
        .reply(200, { ...comparison, commits }, page < 5 ? next(`https://api.github.com${path}&page=${page + 1}`) : {});
    }
    const list = github.repos.listComparedCommits({ repo, base: "v1", head: "v2" });

    expect((await list.all()).map(({ sha }) => sha)).toEqual(shas);
    expect(list.truncated).toBe(false);
  });

  test("a search with 3,000 matches ends at the cap, truncated", async () => {
    const [user] = example("search/users").items;
    const path = "/search/users?q=a&per_page=100";
    for (let page = 1; page <= 10; page++) {
      const items = Array.from({ length: 100 }, (_, index) => ({ ...user, node_id: `U_${page}_${index}` }));
      api()
        .get(page === 1 ? path : `${path}&page=${page}`)
        .reply(
          200,
          { total_count: 3000, incomplete_results: false, items },
          next(`https://api.github.com${path}&page=${page + 1}`),
        );
    }
    const list = github.search.users({ q: "a" });

    expect(await list.all()).toHaveLength(1000);
    expect(list.truncated).toBe(true);
  });
});
