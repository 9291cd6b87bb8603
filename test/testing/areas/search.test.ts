import { describe, expect, test } from "vitest";
import { each, refused, repo, setUp } from "../setting.js";

function seeded() {
  const setting = setUp({ language: "TypeScript", created_at: "2023-01-01" });
  const { fake, seed } = setting;
  seed.addIssue({
    title: "Loud squeak",
    labels: ["good first", "bug"],
    user: "alice",
    created_at: "2024-01-01T12:00:00Z",
  });
  seed.addIssue({ title: "Rattle", body: "No squeak", state: "closed", assignees: ["bob"], created_at: "2024-02-01" });
  seed.addPullRequest({ title: "Oil it", state: "merged", user: "ci[bot]", created_at: "2024-03-01" });
  fake.addRepo("other/gadget", { private: true }).addIssue({ title: "Squeaky", created_at: "2024-04-01" });
  return setting;
}

describe("search", () => {
  test.each([
    ["squeak", ["Rattle", "Loud squeak"]],
    ["squeak in:title", ["Loud squeak"]],
    ['"no squeak"', ["Rattle"]],
    ['label:"good first" author:alice', ["Loud squeak"]],
    ["label:absent,BUG", ["Loud squeak"]],
    ["is:issue -label:bug", ["Squeaky", "Rattle"]],
    ["repo:acme/widget org:other is:open", ["Squeaky", "Loud squeak"]],
    ["repo:acme/widget repo:acme/absent assignee:bob", ["Rattle"]],
    ["is:pr is:merged author:app/ci", ["Oil it"]],
    ["author:@me no:assignee", ["Squeaky"]],
    ["created:2024-01-01", ["Loud squeak"]],
    ["created:2024-01-01T13:00:01+01:00..2024-03-01", ["Oil it", "Rattle"]],
    ["closed:<2024-03-01", ["Rattle"]],
    ["created:2024-02", ["Rattle"]],
    ["created:>2024-03", ["Squeaky"]],
    ["created:>=2024-03-01", ["Squeaky", "Oil it"]],
    ["created:<=2024-01-01T12:00:00Z", ["Loud squeak"]],
    ["created:<2024-01-01T12:00:00Z", []],
    ["created:*..2024-01-31T19:00-05:00", ["Rattle", "Loud squeak"]],
    ["created:2024-03-02..*", ["Squeaky"]],
    ["created:>@today-1w", []],
    ["created:<@today is:pr", ["Oil it"]],
    ["is:closed loud OR rattle OR oil", ["Oil it", "Rattle"]],
    ["(label:bug OR is:pr) AND NOT oil", ["Loud squeak"]],
    ["squeak -loud", ["Rattle"]],
    ["involves:bob comments:<1 no:milestone", ["Rattle"]],
    ["review:none", ["Oil it"]],
    ["squeak sort:created-asc", ["Loud squeak", "Rattle"]],
  ])("issues by %s", async (q, titles) => {
    expect(await each(seeded().github.search.issues({ q }), "title")).toEqual(titles);
  });

  test("repositories, commits and users", async () => {
    const { github, anonymous } = seeded();
    expect(await each(github.search.allRepos({ q: "language:typescript created:<2024" }), "full_name")).toEqual([repo]);
    expect(await anonymous.search.repos({ q: "gadget" }).all()).toEqual([]);
    expect(await github.search.allCommits({ q: `repo:${repo} oil merge:false` }).all()).toMatchObject([
      { commit: { message: "Oil it" } },
    ]);
    expect(await each(github.search.allUsers({ q: "type:org", order: "asc" }), "login")).toEqual(["acme", "other"]);
  });

  test("code, labels, and a pull request by its commit", async () => {
    const { seed, github } = seeded();
    expect(await each(github.search.issues({ q: `type:pr ${seed.sha("change-3")}` }), "title")).toEqual(["Oil it"]);
    seed.addCommit({ files: { "src/a.ts": "const oil = 1;", "src/a.md": "oil" } });
    expect(await each(github.search.code({ q: "oil path:src extension:ts" }), "path")).toEqual(["src/a.ts"]);
    const { id: repository_id } = await github.repos.get(repo);
    expect(await each(github.search.labels({ repository_id, q: "first" }), "name")).toEqual(["good first"]);
  });

  test("what GitHub refuses is a 422", async () => {
    const { github, anonymous } = seeded();
    await refused(anonymous.search.issues({ q: "repo:other/gadget" }).all(), 422, "cannot be searched");
    for (const date of ["yesterday", "2024-02-30", "2024-13", ">2024..2025", "2024-01-01T25:00"]) {
      await refused(github.search.issues({ q: `created:${date}` }).all(), 422, "not a recognized date");
    }
    await refused(github.search.issues({ q: "a OR ".repeat(6).concat("b") }).all(), 422, "More than five");
    await refused(github.search.issues({ q: "x".repeat(257) }).all(), 422, "256");
  });

  test("one query stops at 1,000 hits", async () => {
    const { fake, seed, github } = setUp();
    for (let count = 0; count < 1001; count++) seed.addCommit();
    const hits = github.search.commits({ q: `repo:${repo}` });
    expect(await hits.page(10)).toMatchObject({ totalCount: 1002, next: undefined });
    expect((await fake.fetch("https://api.github.com/search/commits?q=update&per_page=100&page=11")).status).toBe(422);
  });
});
