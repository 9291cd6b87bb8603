import { Client, NotFoundError } from "hubwright";
import { expect, test } from "vitest";
import { example } from "../support/examples.js";
import { api } from "../support/nock.js";

const R = "/repos/acme/widget";

test("gets a repository with a token, and remembers the quota", async () => {
  const repo = example("repos/get");
  const reset = Math.floor(Date.now() / 1000) + 600;
  api()
    .get(R)
    .matchHeader("authorization", "Bearer secret-token")
    .matchHeader("accept", "application/vnd.github+json")
    .matchHeader("x-github-api-version", "2022-11-28")
    .reply(200, repo, {
      "x-ratelimit-limit": "5000",
      "x-ratelimit-remaining": "4990",
      "x-ratelimit-reset": `${reset}`,
    });
  const github = new Client("secret-token");

  expect(await github.repos.get("acme/widget")).toEqual(repo);
  expect(github.rateLimit.current()).toMatchObject({
    limit: 5000,
    remaining: 4990,
    used: 10,
    resetsAt: new Date(reset * 1000),
  });
});

test("walks a repository's issues across pages", async () => {
  const issue = (number: number) => example("issues/get", { number, node_id: `I_${number}` });
  api()
    .get(`${R}/issues?per_page=100`)
    .reply(200, [issue(3), issue(2)], { link: '<https://api.github.com/repositories/1/issues?page=2>; rel="next"' })
    .get("/repositories/1/issues?page=2")
    .reply(200, [issue(1)]);

  const numbers = [];
  for await (const { number } of new Client().issues.list({ repo: "acme/widget" })) numbers.push(number);
  expect(numbers).toEqual([3, 2, 1]);
});

test("creates a deployment", async () => {
  const deployment = example("repos/get-deployment");
  api().post(`${R}/deployments`, { ref: "main" }).reply(201, deployment);

  expect(await new Client("secret-token").deployments.create({ repo: "acme/widget", ref: "main" })).toEqual(deployment);
});

test("turns a status into its error class", async () => {
  api().get(R).reply(404, { message: "Not Found" });

  const error = await new Client().repos.get("acme/widget").catch((thrown) => thrown);
  expect(error).toBeInstanceOf(NotFoundError);
  expect(error.message).toBe(`GET https://api.github.com${R} failed with 404: Not Found. No credentials were sent.`);
  expect(error.stack).toContain("quick-start.test.ts");
});
