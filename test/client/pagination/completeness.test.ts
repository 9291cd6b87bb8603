// The ways in which a list could end short, or repeat, without a word.
import { type Client, PaginationError, type Paginator } from "hubwright";
import { describe, expect, test, vi } from "vitest";
import { empty, json, R, repo, stub } from "../../support/stub.js";
import { API, collect, idsOf, items, listServer, next, range, replies } from "./list-server.js";

describe("a failure on a later page", () => {
  test.each<[string, Response, string]>([
    ["404", empty(404), "NotFoundError"],
    ["422", empty(422), "UnprocessableEntityError"],
    ["500", empty(500), "InternalServerError"],
    ["an empty repository's 409", json({ message: "Git Repository is empty." }, {}, 409), "ConflictError"],
    ["an empty 200", new Response(""), "ResponseValidationError"],
    ["null", json(null), "ResponseValidationError"],
    ["an object", json({ message: "Hm" }), "ResponseValidationError"],
    ["half an array", new Response('[{"id":2}'), "ResponseValidationError"],
  ])("%s is thrown, even with validation off", async (_, reply, name) => {
    const { github } = replies(json(items(1), next("/x?page=2")), reply);
    await expect(github.repos.listCommits(repo).all()).rejects.toMatchObject({ name });
  });

  test("an envelope may lack its array only if it counts none", async () => {
    const list = replies(json({ total_count: 0 }), json({ total_count: 2 })).github.repos.getAllEnvironments(repo);
    expect(await list.all()).toEqual([]);
    await expect(list.all()).rejects.toThrow("environments is not a list");
  });
});

describe("links", () => {
  const page2 = `<${API}/x?page=2>`;

  test.each([
    `${page2};rel=next`,
    `${page2} ; REL = "Next"`,
    `${page2}; type="a, b"; rel="last next"`,
    `<https://docs.github.com/x>; rel="deprecation"; type="text/html", ${page2}; rel="next"`,
    `nonsense, ${page2}; rel="next"`,
    '</x?page=2>; rel="next"',
    '<?page=2>; rel="next"',
    '<http://evil.test:81/x?page=2>; rel="next"',
  ])("%s is followed, on the client's origin", async (link) => {
    const { github, sent } = replies(json(items(1), { link }), json(items(2)));
    expect(idsOf(await github.paginate("/x").all())).toEqual([1, 2]);
    expect(sent[1]?.url.href).toBe(`${API}/x?page=2`);
  });

  test.each([
    "nonsense",
    page2,
    `${API}/x?page=2; rel="next"`,
    `${page2}; rel='next'`,
    `<${API}/x?page=1>; rel="prev", ${page2}; rel="ne`,
    `<${API}/x?page=1>; rel="prev", <${API}/x?pa`,
    '<mailto:a@b.test>; rel="next"',
  ])("%s is an error, and not the last page", async (link) => {
    await expect(
      replies(json(items(1), { link }))
        .github.paginate("/x")
        .all(),
    ).rejects.toThrow(PaginationError);
  });

  test.each([
    ["https://gw.test/github", "https://api.github.com/x?page=2"],
    ["https://gw.test/github", "https://gw.test/github/x?page=2"],
    ["https://gw.test/github", "https://git.test/api/v3/x?page=2"],
    ["https://gw.test/api", "https://git.test/api/v3/x?page=2"],
    ["https://gw.test", "https://git.test/api/v3/x?page=2"],
  ])("with the base %s, %s has the prefix once", async (baseUrl, url) => {
    const { github, sent } = stub((_, count) => json([], count === 1 ? { link: `<${url}>; rel="next"` } : {}), {
      baseUrl,
    });
    await github.paginate("/x").all();
    expect(sent[1]?.url.href).toBe(`${baseUrl}/x?page=2`);
  });

  test.each([
    ["itself", "/repositories/1/tags?per_page=100&page=2"],
    ["itself, in another spelling", `${R}/tags?page=2&per_page=100`],
    ["the first, by the repository's id", "/repositories/1/tags?page=1&per_page=100"],
  ])("a page that links to %s is an error before any repeat", async (_, path) => {
    const { github, sent } = replies(
      json([1], next("/repositories/1/tags?per_page=100&page=2")),
      json([2], next(path)),
    );
    await expect(github.repos.listTags(repo).all()).rejects.toThrow(PaginationError);
    expect(sent).toHaveLength(2);
  });
});

describe("repeats", () => {
  test("a page that is all repeats does not end the walk", async () => {
    const ids = range(6);
    const { github } = listServer(ids, { perPage: 2, before: (page) => page === 2 && ids.unshift(-1, 0) });
    expect(idsOf(await github.issues.list(repo).all())).toEqual(range(6));
  });

  test("items without a node_id are all kept", async () => {
    const page = [{ id: 1 }, { node_id: "" }, "text", null];
    const { github } = replies(json(page, next("/x?page=2")), json(page));
    expect(await github.paginate("/x").all()).toEqual([...page, ...page]);
  });
});

describe("truncated", () => {
  test("is set for a SCIM list, which counts more than it gives and has no links", async () => {
    const { github } = replies(json({ schemas: [], totalResults: 300, Resources: items(1, 2) }));
    const users = github.paginate("GET /scim/v2/Users", {}, { itemsKey: "Resources" });

    expect(idsOf(await users.all())).toEqual([1, 2]);
    expect(users.truncated).toBe(true);
  });

  const runs = (total_count: number, ...ids: number[]) => ({ total_count, workflow_runs: items(...ids) });
  const listRuns = (github: Client) => github.actions.listWorkflowRunsForRepo(repo);

  test.each<[string, () => Response[]]>([
    ["fewer items than the count", () => [json(runs(2, 1))]],
    ["an empty page that counts none", () => [json(runs(2, 1), next("/x?page=2")), json(runs(0))]],
    ["a 204 before the count is met", () => [json(runs(2, 1), next("/x?page=2")), empty()]],
    [
      "incomplete_results",
      () => [json({ ...runs(2, 1), incomplete_results: true }, next("/x?page=2")), json(runs(2, 2))],
    ],
    ["single sign-on", () => [json(runs(1, 1), { "x-github-sso": "partial-results; organizations=1" })]],
    ["a last page and no way to it", () => [json(runs(1, 1), { link: `<${API}/x?page=3>; rel="last"` })]],
  ])("is true after %s, until a whole walk", async (_, cut) => {
    const { github } = replies(...cut(), json(runs(1, 1)), json(runs(1, 1)));
    const list = listRuns(github);
    expect(list.truncated).toBe(false);
    await list.all();
    expect(list.truncated).toBe(true);
    await list.first();
    expect(list.truncated).toBe(true);
    await list.all();
    expect(list.truncated).toBe(false);
  });

  test("is true, and logged once, when a count falls and the pages are too short to overlap", async () => {
    const ids = range(8);
    const warn = vi.fn();
    const list = listRuns(listServer(ids, { wrap: "workflow_runs", largest: 2, logger: { warn } }).github);
    for await (const { id } of list) ids.splice(ids.indexOf(id), 1);

    expect([ids, list.truncated]).toEqual([[3, 4, 7, 8], true]);
    expect(warn.mock.calls).toEqual([[expect.stringContaining("is truncated: its pages may have moved")]]);
  });

  test("carries over a cursor", async () => {
    const { github } = replies(json({ ...runs(2, 1), incomplete_results: true }, next("/x?page=2")), json(runs(2, 2)));
    const page = await listRuns(github).page(1);
    const rest = listRuns(github);
    const [last] = await collect(rest.pages({ from: page.next }));
    expect([page.incomplete, last?.incomplete, rest.truncated]).toEqual([true, false, true]);
  });

  test.each([
    [249, false],
    [250, true],
    [251, true],
    [420, false],
  ])("for a pull request with %i commits is %s", async (count, truncated) => {
    const list = listServer(range(count)).github.pulls.listCommits({ repo, pull_number: 1 });
    expect([(await list.all()).length, list.truncated]).toEqual([count, truncated]);
  });

  test.each([
    [1000, false],
    [1001, true],
  ])("for a search with %i matches is %s, and nothing beyond the cap is asked for", async (count, truncated) => {
    const { github, pages } = listServer(range(count), { wrap: "items" });
    for (const list of [github.search.code({ q: "a" }), github.paginate("GET /search/code", { q: "a" })]) {
      expect([(await list.all({ concurrency: 20 })).length, list.truncated]).toEqual([1000, truncated]);
    }
    expect(pages()).toEqual([...range(10), ...range(10)]);
  });

  test.each<[string, number, (github: Client, page: number) => Paginator<unknown>]>([
    ["a pull request's files", 3000, (g, page) => g.pulls.listFiles({ repo, pull_number: 1, page })],
    ["a commit's files", 3000, (g, page) => g.repos.listCommitFiles({ repo, ref: "main", page })],
    ["events", 300, (g, page) => g.activity.listRepoEvents({ repo, page })],
    ["public gists", 3000, (g, page) => g.gists.listPublic({ page })],
    ["releases", 1000, (g, page) => g.releases.list({ repo, page })],
    ["issue comments", 30_000, (g, page) => g.issues.listCommentsForRepo({ repo, page })],
    ["issue events", 30_000, (g, page) => g.issues.listEventsForRepo({ repo, page })],
    ["stargazers", 40_000, (g, page) => g.activity.listStargazersForRepo({ repo, page })],
  ])("for %s is true at %i items, and false at one fewer", async (_, cap, listOf) => {
    for (const length of [cap, cap - 1]) {
      const list = listOf(listServer(range(length)).github, cap / 100);
      await list.all();
      expect(list.truncated).toBe(length === cap);
    }
  });

  test.each<[string, (github: Client, page: number) => Paginator<unknown>]>([
    ["a repository", (g, page) => g.actions.listWorkflowRunsForRepo({ repo, page })],
    ["a workflow", (g, page) => g.actions.listWorkflowRuns({ repo, workflow_id: 1, page })],
  ])(
    "for the runs of %s is true at 40,000, and the page that GitHub would refuse is not asked for",
    async (_, listOf) => {
      const { github, pages } = listServer(range(40_001), { wrap: "workflow_runs" });
      const list = listOf(github, 400);
      expect([(await list.all()).length, list.truncated, pages()]).toEqual([100, true, [400]]);
    },
  );

  test.each([
    [2, false],
    [3, true],
  ])("for events that come on %i short pages is %s", async (last, truncated) => {
    const { github } = stub((_, page) =>
      json(items(page), page < last ? next(`/events?per_page=100&page=${page + 1}`) : {}),
    );
    const list = github.activity.listPublicEvents();
    expect([idsOf(await list.all()), list.truncated]).toEqual([range(last), truncated]);
  });

  test("a search whose pages come short still stops at the cap", async () => {
    const { github, sent } = stub((_, page) =>
      json({ total_count: 5000, items: items(page) }, next(`/search/code?q=a&per_page=100&page=${page + 1}`)),
    );
    const list = github.search.code({ q: "a" });
    expect([idsOf(await list.all()), list.truncated, sent.length]).toEqual([range(10), true, 10]);
  });

  test("is false after a limit, a start page, and growth", async () => {
    const ids = range(5);
    const { github } = listServer(ids, {
      wrap: "workflow_runs",
      perPage: 2,
      before: (page) => page === 3 && ids.unshift(-ids.length),
    });
    const lists = [listRuns(github), github.actions.listWorkflowRunsForRepo({ repo, page: 2 }), listRuns(github)];
    await lists[0]?.all({ limit: 3 });
    await lists[1]?.all();
    await lists[2]?.all();
    expect(lists.map((list) => list.truncated)).toEqual([false, false, false]);
  });
});

describe.each(["with links", "bare"] as const)("cached pages, where a 304 comes %s", (etags) => {
  const lists: [string, (github: Client) => AsyncIterable<unknown>][] = [
    ["a method", (github) => github.pulls.list(repo)],
    ["a raw route", (github) => github.paginate("/x")],
    ["a list without page numbers", (github) => github.dependabot.listAlertsForRepo(repo)],
  ];

  test.each(lists)("%s sees pages come and go after a full one", async (_, listOf) => {
    const ids: number[] = [];
    const { github } = listServer(ids, { perPage: 2, etags });
    for (const length of [2, 2, 3, 4, 4, 7, 2, 2, 5]) {
      ids.splice(0, ids.length, ...range(length));
      expect(idsOf(await collect(listOf(github)))).toEqual(ids);
    }
  });

  test("a raw route sees growth though GitHub gave a smaller page than was asked for", async () => {
    const ids = range(30);
    const list = listServer(ids, { largest: 30, etags }).github.paginate("/x");
    await list.all();
    ids.push(31);
    expect(idsOf(await list.all())).toEqual(ids);
  });

  test("polling an unchanged list costs no more quota", async () => {
    const { github, statuses } = listServer(range(4), { perPage: 2, etags });
    const list = github.pulls.list(repo);
    await list.all();
    await list.all();
    statuses.length = 0;
    expect(idsOf(await list.all())).toEqual(range(4));
    expect(new Set(statuses)).toEqual(new Set([304]));
  });

  test("no page is tried beyond a cap", async () => {
    const { github, pages } = listServer(range(300), { etags });
    const list = github.activity.listPublicEvents();
    await list.all();
    expect(await list.all()).toHaveLength(300);
    expect(pages()).toEqual([1, 2, 3, 1, 2, 3]);
  });
});

test("a cached raw list that ignores page numbers is not given twice", async () => {
  const { github } = stub(({ headers }) => (headers["if-none-match"] ? empty(304) : json([1, 2], { etag: '"a"' })), {
    perPage: 2,
  });
  const list = github.paginate("/x");
  expect([await list.all(), await list.all()]).toEqual([
    [1, 2],
    [1, 2],
  ]);
});

test.each(["id", "number", "sha"])("items that share a node_id, as in mocks, are told apart by %s", async (field) => {
  const page = (...values: number[]) => values.map((value) => ({ node_id: "MDA6RW50aXR5MQ==", [field]: value }));
  const { github, sent } = stub(({ url }) =>
    url.searchParams.has("page") ? json(page(2, 1)) : json(page(3, 2), next("/things?page=2")),
  );

  expect(await github.paginate("GET /things").all()).toEqual(page(3, 2, 1));
  expect(sent).toHaveLength(2);
});
