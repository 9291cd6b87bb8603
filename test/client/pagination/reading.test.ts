import {
  ArgumentError,
  BadGatewayError,
  type Client,
  PaginationError,
  type Paginator,
  ResponseValidationError,
} from "hubwright";
import { describe, expect, test, vi } from "vitest";
import { z } from "zod";
import { empty, failure, json, R, repo } from "../../support/stub.js";
import { API, collect, idsOf, items, listServer, next, range, replies } from "./list-server.js";

describe("for await", () => {
  test.each<[string, (github: Client, signal: AbortSignal) => Paginator<unknown>]>([
    ["a method", (github, signal) => github.search.repos({ q: "x" }, { signal })],
    ["paginate", (github, signal) => github.paginate("/things", {}, { signal })],
    ["paginateGraphql", (github, signal) => github.paginateGraphql("query ($cursor: String) { a }", {}, { signal })],
  ])("over %s ends at an abort, in the middle of a page", async (_, list) => {
    const nodes = items(1, 2, 3);
    const { github } = replies(json({ items: nodes, data: { a: { nodes, pageInfo: { hasNextPage: false } } } }));
    const controller = new AbortController();
    const seen: unknown[] = [];
    const walk = async () => {
      for await (const item of list(github, controller.signal)) if (seen.push(item) === 2) controller.abort("enough");
    };

    expect(await failure(walk())).toBe("enough");
    expect(idsOf(seen)).toEqual([1, 2]);
  });

  test("sends nothing until it is read, and each page only when it is needed", async () => {
    const { github, sent } = listServer(range(5), { perPage: 2 });
    const list = github.issues.list(repo);
    list.pages();
    await new Promise((resolve) => setTimeout(resolve));
    expect(sent).toEqual([]);

    const requests = [];
    for await (const { id } of list) {
      requests.push(sent.length);
      if (id === 4) break;
    }
    expect([requests, sent.length]).toEqual([[1, 1, 2, 2], 2]);
  });

  test("reads afresh each time, also twice at once", async () => {
    const ids = range(3);
    const list = listServer(ids, { perPage: 2 }).github.issues.list(repo);
    expect(idsOf(await collect(list))).toEqual([1, 2, 3]);
    ids.push(4);
    expect((await Promise.all([collect(list), list.all()])).map(idsOf)).toEqual([range(4), range(4)]);
  });

  test("keeps the parameters that it was given", async () => {
    const { github, paths } = listServer([]);
    const params = { repo, path: "a", since: new Date("2020-01-01") };
    const list = github.repos.listCommits(params);
    params.path = "b";
    params.since.setTime(1e12);
    await list.all();
    expect(paths()).toEqual([`${R}/commits?path=a&since=2020-01-01T00%3A00%3A00Z&per_page=100`]);
  });

  test("a list by id follows its links, though a reply without items comes between", async () => {
    const first = `<${API}/users{?since}>; rel="first"`;
    const { github, paths } = replies(
      json(items(1, 2), { link: `<${API}/users?since=2>; rel="next", ${first}` }),
      json([], next("/users?since=9")),
      json(items(10), { link: first }),
    );
    expect(idsOf(await collect(github.users.list()))).toEqual([1, 2, 10]);
    expect(paths()).toEqual(["/users?per_page=100", "/users?since=2", "/users?since=9"]);
  });

  test("a list that says has_next_page goes on without a link", async () => {
    const { github, sent } = replies(
      json({ budgets: items(1), has_next_page: true }),
      json({ budgets: items(2), has_next_page: false }),
    );
    expect(idsOf(await collect(github.billing.getAllBudgetsOrg({ org: "acme" })))).toEqual([1, 2]);
    expect(sent[1]?.url.searchParams.get("page")).toBe("2");
  });

  test("a commit is a model, and listCommitFiles walks its inside", async () => {
    const { github } = listServer(range(3), { wrap: "files", perPage: 2 });
    expect(await github.repos.getCommit({ repo, ref: "main" })).toHaveProperty("files");
    expect(idsOf(await collect(github.repos.listCommitFiles({ repo, ref: "main" })))).toEqual([1, 2, 3]);
  });
});

describe("the page size", () => {
  test("is the caller's, else the client's within the operation's largest, and is not sent unpaged", async () => {
    const { github, sent } = listServer([], { perPage: 500, wrap: "variables" });
    await github.actions.listRepoVariables(repo).all();
    await github.actions.listRepoVariables({ repo, per_page: 7 }).all({ limit: 2 });
    await github.paginate("/x").all();
    const unpaged = replies(json([]));
    await unpaged.github.repos.getTopPaths(repo).all();
    expect([...sent, ...unpaged.sent].map(({ url }) => url.search)).toEqual([
      "?per_page=30",
      "?per_page=7",
      "?per_page=100",
      "",
    ]);
  });

  test("does not shrink to a limit when a start page is given", async () => {
    const { github } = listServer(range(9), { perPage: 3 });
    expect(await github.issues.list({ repo, page: 2 }).first()).toMatchObject({ id: 4 });
  });
});

describe("pages", () => {
  test("have their items, counts, envelope and response", async () => {
    const { github } = listServer(range(3), { wrap: "artifacts", perPage: 2 });
    const common = {
      totalCount: 3,
      totalPages: 2,
      incomplete: false,
      response: expect.objectContaining({ status: 200 }),
    };
    expect(await collect(github.actions.listArtifactsForRepo(repo).pages())).toEqual([
      { ...common, items: items(1, 2), data: { total_count: 3, artifacts: items(1, 2) }, next: expect.any(String) },
      { ...common, items: items(3), data: { total_count: 3, artifacts: items(3) }, next: undefined },
    ]);
  });

  test("first and page are one request each", async () => {
    const { github, paths } = listServer(range(5), { perPage: 2 });
    const list = github.pulls.list(repo);
    expect(await list.first()).toMatchObject({ id: 1 });
    expect(await list.page(2)).toMatchObject({ items: items(3, 4), totalPages: 3, totalCount: undefined });
    expect(await list.page(9)).toMatchObject({ items: [], next: undefined });
    expect(paths()).toEqual([`${R}/pulls?per_page=1`, `${R}/pulls?per_page=2&page=2`, `${R}/pulls?per_page=2&page=9`]);
    expect(await listServer([]).github.pulls.list(repo).first()).toBeUndefined();
  });

  test("a list without page numbers does not pass off its first page as another", async () => {
    const { github, sent } = replies(json(items(1), next("/x?after=a")));
    await expect(github.dependabot.listAlertsForRepo(repo).page(2)).rejects.toThrow("has no numbered pages");
    expect(sent).toEqual([]);
    await expect(github.paginate("/x").page(2)).rejects.toThrow("has no numbered pages");
  });

  test.each<[string, (list: any) => Promise<unknown>]>([
    ["page", (list) => list.page(0)],
    ["page", (list) => list.page("2")],
    ["limit", (list) => list.all({ limit: -1 })],
    ["limit", (list) => list.all({ limit: 1.5 })],
    ["concurrency", (list) => list.all({ concurrency: 0 })],
    ["max", (list) => list.all({ max: 1 })],
    ["options", (list) => list.all(10)],
    ["form", (list) => collect(list.pages({ form: "x" }))],
  ])("a bad %s is refused", async (parameter, use) => {
    const { github, sent } = listServer([]);
    const error = await failure(use(github.pulls.list(repo)));
    expect(error).toBeInstanceOf(ArgumentError);
    expect([error.parameter, sent]).toEqual([parameter, []]);
  });
});

describe("resuming", () => {
  const params = { repo, state: "all" } as const;
  const cursorOf = async () => (await listServer(range(5), { perPage: 2 }).github.issues.list(params).page(1)).next;
  const encode = (content: object) => `hw1.${Buffer.from(JSON.stringify(content)).toString("base64url")}`;
  const state = {
    query: "per_page=2&page=2",
    position: 2,
    total: null,
    previous: ["N_1 1", "N_2 2"],
    truncated: false,
  };
  const list = "0868f8bf5329dc34";
  // Users have stored cursors like this one, so it must work in every release.
  const STORED =
    "hw1.eyJsaXN0IjoiMDg2OGY4YmY1MzI5ZGMzNCIsInN0YXRlIjp7InF1ZXJ5IjoicGVyX3BhZ2U9MiZwYWdlPTIiLCJwb3NpdGlvbiI6MiwidG90YWwiOm51bGwsInByZXZpb3VzIjpbIk5fMSAxIiwiTl8yIDIiXSwidHJ1bmNhdGVkIjpmYWxzZX19";
  const STORED_2 = `hw2.${STORED.slice(4)}.a5ca18a50f29`;

  const STORED_WITH_LAP =
    "hw2.eyJsaXN0IjoiMDg2OGY4YmY1MzI5ZGMzNCIsInN0YXRlIjp7InF1ZXJ5IjoicGVyX3BhZ2U9MiZwYWdlPTIiLCJwcmV2aW91cyI6WyJOXzEgMSIsIk5fMiAyIl0sInBvc2l0aW9uIjoyLCJ0b3RhbCI6bnVsbCwibGVuZ3RoIjo2LCJzdHJldGNoIjp7InN0YXJ0IjowLCJlbmQiOjIsImxhcmdlc3QiOjEwMH0sImxhcCI6eyJudW1iZXIiOjEsImlzQXRTdGFydCI6ZmFsc2UsImZsb29yIjowLCJuZXh0Rmxvb3IiOm51bGwsImhhc01vdmVzIjpmYWxzZSwiaGFzR2l2ZW4iOnRydWV9LCJ0cnVuY2F0ZWQiOmZhbHNlLCJpc0NhcmVmdWwiOmZhbHNlfX0.a762419e6cf3";

  test("a cursor has the documented form", async () => {
    expect([await cursorOf(), encode({ list, state })]).toEqual([STORED_WITH_LAP, STORED]);
  });

  test.each([STORED, STORED_2, STORED_WITH_LAP])(
    "a stored cursor goes on elsewhere, at its own page size and without a repeat (%#)",
    async (from) => {
      const { github, paths } = listServer([0, ...range(5)]);
      const pages = await collect(github.issues.list(params).pages({ from }));
      expect(pages.map((page) => idsOf(page.items))).toEqual([[3], [4, 5]]);
      expect(paths()[0]).toBe(`${R}/issues?state=all&per_page=2&page=2`);
    },
  );

  test("a cursor of 0.2.0 goes on, though its time filter is no longer sent", async () => {
    const { github, paths } = listServer(range(5));
    const pages = await collect(
      github.repos.listCommits({ repo, since: new Date(0) }).pages({
        from: "hw2.eyJsaXN0IjoiMDIxZGEwZGFkZTgyMjRjMiIsInN0YXRlIjp7InF1ZXJ5IjoicGVyX3BhZ2U9MiZwYWdlPTIiLCJwb3NpdGlvbiI6MiwidG90YWwiOm51bGwsInByZXZpb3VzIjpbIk5fMSAxIiwiTl8yIDIiXSwidHJ1bmNhdGVkIjpmYWxzZX19.803a6775ff8c",
      }),
    );
    expect([pages.flatMap((page) => idsOf(page.items)), paths()[0]]).toEqual([
      [3, 4, 5],
      `${R}/commits?per_page=2&page=2`,
    ]);
  });

  test("GitHub's own cursor survives, whatever its characters", async () => {
    const from = (
      await replies(json(items(1), next("/x?after=a%2Bb%3D%C3%A9")))
        .github.paginate("/x")
        .page(1)
    ).next;
    const { github, sent } = replies(json(items(2)));
    await collect(github.paginate("/x").pages({ from }));
    expect([...(sent[0]?.url.searchParams ?? [])]).toEqual([["after", "a+b=é"]]);
  });

  test("a cursor holds no credential, and none of the caller's parameters", async () => {
    const { github, paths } = listServer(range(3), { auth: "s3cret", perPage: 2 });
    const list = github.issues.list(
      { repo, creator: "s3cret", since: new Date("2020-01-01") },
      { query: { key: "s3cret" } },
    );
    const from = (await list.page(1)).next ?? "";
    expect(Buffer.from(from.slice(4), "base64url").toString()).not.toMatch(/s3cret|acme|2020/);

    await collect(list.pages({ from }));
    expect(paths()[1]).toBe(`${R}/issues?creator=s3cret&since=2020-01-01T00%3A00%3A00Z&key=s3cret&per_page=2&page=2`);
  });

  test.each<[string, string, (github: Client) => Paginator<unknown>]>([
    ["an id", "/users?since=9&per_page=100", (github) => github.users.list({ since: 5 })],
    [
      "a cursor",
      `${R}/hooks/1/deliveries?cursor=v1_9`,
      (g) => g.repos.listWebhookDeliveries({ repo, hook_id: 1, cursor: "v1_5" }),
    ],
    ["a cursor that GitHub does not describe", `${R}/issues?page=2&after=Y3`, (github) => github.issues.list(repo)],
    ["a field of its own", "/x?a=1&offset=100", (github) => github.paginate("/x", { a: 1, offset: undefined })],
  ])("a list that pages by %s goes on where its link led", async (_, path, listOf) => {
    const { github, paths } = replies(json(items(9), next(path)), json(items(10)));
    const { value } = await listOf(github).pages().next();
    const [page] = await collect(listOf(github).pages({ from: value.next }));
    expect([page?.items, paths()[1]]).toEqual([items(10), path]);
  });

  test("an edited cursor changes neither the path nor the filters", async () => {
    const { github, paths } = listServer([]);
    const edited = {
      ...state,
      path: "/user/emails",
      query: "st%61te=closed&creator=mona&labels[]=a&since=2026-01-01&page=2#/../x",
    };
    await collect(github.issues.list(params).pages({ from: encode({ list, state: edited }) }));
    expect(paths()).toEqual([`${R}/issues?state=all&page=2%23%2F..%2Fx`]);
  });

  test.each<[string, object, unknown, string]>([
    ["another repository's", { ...params, repo: "acme/other" }, STORED, "belongs to another list"],
    ["another filter's", { repo, state: "open" }, STORED, "belongs to another list"],
    ["a cut", params, STORED.slice(0, -9), "is not the whole"],
    ["an empty", params, "", "is not the whole"],
    ["a null", params, null, "is not the whole"],
    ["a malformed", params, encode({ list, state: { ...state, previous: [null] } }), "is not the whole"],
    ["a later release's", params, STORED.replace("hw1", "hw3"), "newer release"],
  ])("%s cursor is refused", async (_, other, from, message) => {
    const { github, sent } = listServer([]);
    const error = await failure(collect(github.issues.list(other).pages({ from: from as string })));
    expect(error).toMatchObject({
      name: "ArgumentError",
      parameter: "from",
      message: expect.stringContaining(message),
    });
    expect(sent).toEqual([]);
  });

  test("a page that links to itself does not hand out its own cursor", async () => {
    const { github } = replies(json(items(3), next("/repositories/1/issues?state=all&per_page=2&page=2")));
    await expect(github.issues.list(params).pages({ from: STORED }).next()).rejects.toThrow(PaginationError);
  });
});

describe("all", () => {
  test.each([
    [0, []],
    [2, ["2"]],
    [3, ["3"]],
    [4, ["3", "3"]],
    [99, ["3", "3", "3"]],
  ])("with a limit of %i asks for pages of %o", async (limit, sizes) => {
    for (const concurrency of [1, 5]) {
      const { github, sent } = listServer(range(8), { perPage: 3 });
      expect(idsOf(await github.pulls.list(repo).all({ limit, concurrency }))).toEqual(range(8).slice(0, limit));
      expect(sent.map(({ url }) => url.searchParams.get("per_page"))).toEqual(sizes);
    }
  });

  test.each([
    [undefined, 1],
    [3, 3],
  ])("with concurrency %o has %i in flight, and keeps the order", async (concurrency, widest) => {
    vi.useFakeTimers();
    const flight = { now: 0, most: 0 };
    const before = async (page: number) => {
      flight.most = Math.max(flight.most, ++flight.now);
      await new Promise((resolve) => setTimeout(resolve, 100 - page * 10));
      flight.now--;
    };
    const { github, pages } = listServer(range(15), { perPage: 2, before });
    const all = github.pulls.list(repo).all({ concurrency });
    await vi.advanceTimersByTimeAsync(1000);

    expect(idsOf(await all)).toEqual(range(15));
    expect([flight.most, pages()]).toEqual([widest, range(8)]);
  });

  test("stays serial where a cursor leads to the next page", async () => {
    const link = `<${API}/x?after=a&page=2>; rel="next", <${API}/x?page=3>; rel="last"`;
    const { github, paths } = replies(
      json(items(1), { link }),
      json(items(2), next("/x?after=b&page=3")),
      json(items(3)),
    );
    expect(idsOf(await github.paginate("/x").all({ concurrency: 5 }))).toEqual([1, 2, 3]);
    expect(paths().slice(1)).toEqual(["/x?after=a&page=2", "/x?after=b&page=3"]);
  });

  test("fails with a page, and aborts those in flight", async () => {
    const before = (page: number) => (page === 3 ? empty(502) : page > 3 ? new Promise(() => {}) : undefined);
    const { github, sent } = listServer(range(9), { perPage: 1, retry: false, before });
    await expect(github.pulls.list(repo).all({ concurrency: 3 })).rejects.toThrow(BadGatewayError);
    expect(sent.length).toBeLessThanOrEqual(5);
    expect(sent[3]?.signal.aborted).toBe(true);
  });

  test.each([1, 3])("with concurrency %i rejects with an abort's reason", async (concurrency) => {
    const controller = new AbortController();
    const before = (page: number) => page === 2 && new Promise(() => controller.abort("enough"));
    const { github } = listServer(range(9), { perPage: 1, before });
    await expect(github.pulls.list(repo, { signal: controller.signal }).all({ concurrency })).rejects.toBe("enough");
  });

  test("finds pages that were added while it read ahead", async () => {
    const ids = range(6);
    const { github } = listServer(ids, { perPage: 2, before: (page) => page === 2 && ids.push(7, 8, 9) });
    expect(idsOf(await github.pulls.list(repo).all({ concurrency: 4 }))).toEqual(range(9));
  });

  test("leaves no gap when a later page was served before an insertion, and an earlier one after", async () => {
    const ids = range(8);
    const before = async (page: number) => {
      if (page !== 2) return;
      await new Promise((resolve) => setTimeout(resolve));
      ids.unshift(0);
    };
    const { github } = listServer(ids, { perPage: 2, before });
    expect(idsOf(await github.pulls.list(repo).all({ concurrency: 4 }))).toEqual(range(8));
  });

  test("ends with a list that lost its tail meanwhile", async () => {
    const ids = range(8);
    const { github } = listServer(ids, { perPage: 2, before: (page) => page === 2 && ids.splice(3) });
    expect(idsOf(await github.pulls.list(repo).all({ concurrency: 4 }))).toEqual([1, 2, 3]);
  });
});

describe("client.paginate", () => {
  test("takes a route with parameters, or a URL from a reply", async () => {
    const { github, paths } = listServer(range(3), { wrap: "things", perPage: 2 });
    expect(idsOf(await github.paginate("GET /repos/{owner}/{repo}/things", { repo, a: 1 }).all())).toEqual([1, 2, 3]);
    expect(idsOf(await github.paginate(`${API}/x{/id}?page=9`, { page: 2 }).all())).toEqual([3]);
    expect(paths()).toEqual([
      `${R}/things?a=1&per_page=2`,
      "/repositories/1/things?a=1&per_page=2&page=2",
      "/x?page=2&per_page=2",
    ]);
  });

  test("needs itemsKey to choose between arrays", async () => {
    const body = { parents: items(1), files: items(2) };
    const { github } = replies(json(body), json(body), json(body));
    await expect(github.paginate("/x").all()).rejects.toThrow('Name the list in the option "itemsKey"');
    expect(await github.paginate("/x", {}, { itemsKey: "files" }).all()).toEqual(items(2));
    await expect(github.paginate("/x", {}, { itemsKey: "filez" }).all()).rejects.toThrow("filez is not a list");
  });

  test("checks each item with a schema, and drops repeats though the schema drops node_id", async () => {
    const schema = z.object({ id: z.number() });
    const { github } = replies(json(items(3, 2), next("/x?page=2")), json(items(2, 1)), json({ all: [{ id: 1 }, {}] }));
    const list = github.paginate("/x", {}, { schema });
    expect(await list.all()).toEqual([{ id: 3 }, { id: 2 }, { id: 1 }]);
    const error = await failure(list.all());
    expect(error).toBeInstanceOf(ResponseValidationError);
    expect(error.paths).toEqual(["all[1].id"]);
  });

  test.each(["POST /x", "GET https://uploads.github.com/x", "GET https://evil.test/x"])("refuses %s", async (route) => {
    const { github, sent } = listServer([]);
    await expect(github.paginate(route).all()).rejects.toMatchObject({ parameter: "route" });
    expect(sent).toEqual([]);
  });
});
