import { expect, test } from "vitest";
import { example, github, listing } from "./setup.js";

/** GitHub's example, counting the one hit that it shows. */
const result = (kind: string, fields: object = {}) => example(`search/${kind}`, { total_count: 1, ...fields });

test("repositories, by stars", async () => {
  const params = { q: "tetris language:assembly", sort: "stars", order: "desc" } as const;
  listing("/search/repositories", params).reply(200, result("repos"));

  const found = await github.search.repos(params).all();
  expect(found.map(({ name }) => name)).toEqual(["Tetris"]);
});

test("issues, with a query that keeps its quotes and signs", async () => {
  const params = {
    q: 'is:issue label:"a&b #1" created:>2026-01-01T00:00:00+07:00',
    sort: "created",
    order: "asc",
  } as const;
  listing("/search/issues", params).reply(200, result("issues-and-pull-requests"));

  const found = await github.search.issues(params).all();
  expect(found.map(({ number }) => number)).toEqual([132]);
});

test("commits, by date", async () => {
  const params = { q: "css repo:acme/widget", sort: "committer-date", order: "desc" } as const;
  listing("/search/commits", params).reply(200, result("commits"));

  const [hit] = await github.search.commits(params).all();
  expect(hit?.repository.name).toBe("Spoon-Knife");
});

test("users, counted with one request", async () => {
  const params = { q: "tom repos:>42", sort: "followers" } as const;
  listing("/search/users", { ...params, page: "1" }).reply(200, result("users", { total_count: 12 }));

  const { totalCount, items } = await github.search.users(params).page(1);
  expect([totalCount, items[0]?.login]).toEqual([12, "mojombo"]);
});

test("code, with the text that matched", async () => {
  const reply = result("code");
  reply.items[0].text_matches = [{ fragment: "addClass(name)", matches: [{ text: "addClass", indices: [0, 8] }] }];
  listing("/search/code", { q: "addClass" })
    .matchHeader("accept", "application/vnd.github.text-match+json")
    .reply(200, reply);

  const [hit] = await github.search.code({ q: "addClass" }, { media: "text-match" }).all();
  expect([hit?.name, hit?.text_matches?.[0]?.fragment]).toEqual(["classes.js", "addClass(name)"]);
});

test("a search that timed out gives its hits, and says so", async () => {
  listing("/search/repositories", { q: "a" }).reply(200, result("repos", { incomplete_results: true }));

  const hits = github.search.repos({ q: "a" });
  expect(await hits.all()).toHaveLength(1);
  expect(hits.truncated).toBe(true);
});
