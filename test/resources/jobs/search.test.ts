import { ArgumentError, PaginationError, ServerError } from "hubwright";
import { describe, expect, test, vi } from "vitest";
import { checkBounds } from "../../../src/resources/jobs/search/bounds.js";
import { at, type Doc, LEAST_REQUESTS, SPREADS, searchStage, seeded, spread, YEAR } from "./support/search.js";
import { json, rejection, stage } from "./support/stage.js";

const METHODS = ["allIssues", "allCommits", "allUsers", "allRepos"] as const;
const q = "is:public";
const ids = (hits: any[]) => hits.map(({ id }) => id).sort((a, b) => a - b);
const even = (count: number) => spread([[count, "2020-01-01", YEAR]]);

const UNEVEN = spread(Object.values(SPREADS)[0], 2);

describe("25,000 unevenly spread hits come once each, in at most 1.5 times the least 250 requests", () => {
  async function expectAll(world: ReturnType<typeof searchStage>, list: any) {
    const hits = await list.all();
    expect(ids(hits).join()).toBe(ids(UNEVEN).join());
    expect(list.truncated).toBe(false);
    expect(world.staged.requests.length).toBeLessThanOrEqual(1.5 * LEAST_REQUESTS);
    return hits;
  }

  test.for([
    ["allIssues", "desc"],
    ["allUsers", "asc"],
  ] as const)("%s, in %s order", async ([method, order]) => {
    const world = searchStage(UNEVEN);
    const hits = await expectAll(world, world.search[method]({ q, order }));
    const times = hits.map(({ id }: Doc) => UNEVEN[id - 1].time * (order === "asc" ? 1 : -1));
    expect(times.every((time: number, index: number) => index === 0 || time >= times[index - 1])).toBe(true);
  });

  test.for([
    ["a fair sample", undefined],
    ["the newest", ({ time }: Doc) => -time],
  ] as const)("allRepos, when the best matches are %s", async ([, rank]) => {
    const world = searchStage(UNEVEN);
    world.rank = rank ?? world.rank;
    await expectAll(world, world.search.allRepos({ q }));
  });
});

test.for([
  ["at random", undefined],
  ["oldest first", ({ time }: Doc) => time],
] as const)(
  "gives every hit, and can be resumed, where the server ranks them %s and not as asked",
  async ([, rank]) => {
    const world = searchStage(even(1500));
    Object.assign(world, { sorts: false, rank: rank ?? world.rank });
    const list = world.search.allIssues({ q, per_page: 30 });
    const { value: first } = await list.pages().next();
    const hits = [...first.items];
    for await (const { items } of list.pages({ from: first.next })) hits.push(...items);
    expect([ids(hits), list.truncated]).toEqual([ids(world.docs), false]);
  },
);

test.for([
  ["at random", undefined],
  ["oldest first", ({ time }: Doc) => time],
] as const)("allUsers gives every hit where the server ranks them %s and not as asked", async ([, rank]) => {
  const world = searchStage(even(1500));
  Object.assign(world, { sorts: false, rank: rank ?? world.rank });
  const list = world.search.allUsers({ q });
  expect([ids(await list.all()), list.truncated]).toEqual([ids(world.docs), false]);
});

describe("a server that keeps a search going", () => {
  const endlessSearch = (reply: (count: number) => object) => {
    const world = stage(
      { "GET /search/\\w+": () => json(reply(world.requests.length)) },
      { validation: "off", cache: false },
    );
    return world;
  };

  test("with counts and no hits is given up", async () => {
    const world = endlessSearch(() => ({ total_count: 1e9, items: [] }));
    await expect(world.github.search.allRepos({ q }).all()).rejects.toThrow(PaginationError);
    expect(world.requests).toHaveLength(200);
  });

  test("with far more hits than it counted is given up", async () => {
    const hit = (id: number) => ({ id, created_at: new Date(2e12 - id * 1000).toISOString() });
    const page = (count: number) => Array.from({ length: 100 }, (_, index) => hit(count * 100 + index));
    const world = endlessSearch((count) => ({ total_count: 200, items: page(count) }));
    await expect(world.github.search.allIssues({ q }).all()).rejects.toThrow(PaginationError);
    expect(world.requests).toHaveLength(21);
  });

  test("cannot lift the bound by what it counts or gives", () => {
    const checkAt = (reads: number) => () =>
      checkBounds("search.allIssues", { reads, given: 100 * reads, total: 1e15 });
    expect(checkAt(99_999)).not.toThrow();
    expect(checkAt(100_000)).toThrow(PaginationError);
  });
});

describe.each(METHODS)("%s", (method) => {
  test.each([
    [950, true],
    [1200, true],
    [1200, false],
  ])("repeats nothing of %i hits on a server that ignores the date (sorted: %s)", async (count, sorts) => {
    const world = Object.assign(searchStage(even(count)), { sorts, filtersByDate: false });
    const hits: any[] = [];
    const error = await (async () => {
      for await (const hit of world.search[method]({ q })) hits.push(hit);
    })().catch((thrown) => thrown);
    // These two need no date for what fits under the cap.
    if (count <= 1000 && /Users|Repos/.test(method)) expect([error, hits.length]).toEqual([undefined, count]);
    else expect(error).toMatchObject({ name: "PaginationError", message: expect.stringContaining("ignored the date") });
    expect(new Set(ids(hits)).size).toBe(hits.length);
    expect(world.staged.requests.length).toBeLessThan(40);
  });

  test("sends nothing until read, and one request for a small search", async () => {
    const world = searchStage(even(100));
    const list = world.search[method]({ q: "language:C++" });
    expect(world.staged.requests).toEqual([]);
    expect(await list.all()).toHaveLength(100);
    expect(world.staged.requests).toMatchObject([{ query: { q: "language:C++", per_page: "100" } }]);
    world.docs = [];
    expect(await list.all()).toEqual([]);
  });

  test.each([
    [1000, false],
    [1001, true],
  ])("goes on past a second with %i hits (truncated: %s)", async (count, truncated) => {
    const world = searchStage(
      spread([
        [150, "2019-01-01", YEAR],
        [count, "2020-06-01", 1],
        [150, "2021-01-01", YEAR],
      ]),
    );
    const list = world.search[method]({ q });
    const hits = ids(await list.all());
    expect([hits.length, new Set(hits).size, list.truncated]).toEqual([1300, 1300, truncated]);
    expect(world.staged.warnings).toHaveLength(Number(truncated));
  });

  test("loses no lasting hit and repeats none while others come and go", async () => {
    for (let seed = 1; seed <= 2; seed++) {
      const docs = spread(
        [
          [1700, "2020-01-01", YEAR],
          [800, "2020-06-01", 10],
        ],
        seed,
      );
      const world = searchStage(docs);
      const random = seeded(seed);
      world.staged.fault = (_, count) => {
        const index = Math.floor(random() * world.docs.length);
        if (count % 7 === 0) world.docs = world.docs.toSpliced(index, 1);
        if (count % 7 === 3) world.docs = [...world.docs, { id: 9000 + count, time: world.docs[index].time }];
        return undefined;
      };
      const list = world.search[method]({ q });
      const hits = ids(await list.all());
      const given = new Set(hits);
      expect(given.size).toBe(hits.length);
      expect(world.docs.filter(({ id }) => id < 9000 && !given.has(id))).toEqual([]);
    }
  });

  test("reads again when hits change places between pages, and says so if they never settle", async () => {
    const world = searchStage(spread([[450, "2020-01-01", 1]]));
    const shuffle = (count: number) => {
      world.rank = ({ id }) => Math.imul(id * id + count * id, 2654435761) >>> 0;
    };
    world.staged.fault = (_, count) => void (count === 3 && shuffle(count));
    const list = world.search[method]({ q });
    expect([ids(await list.all()), list.truncated]).toEqual([ids(world.docs), false]);

    world.staged.fault = (_, count) => void shuffle(count);
    const hits = ids(await list.all());
    expect([new Set(hits).size, list.truncated]).toEqual([hits.length, true]);
  });

  test("gives no further hit after an abort", async () => {
    const controller = new AbortController();
    const items = searchStage(even(10)).search[method]({ q }, { signal: controller.signal })[Symbol.asyncIterator]();
    await items.next();
    controller.abort("stop");
    await expect(items.next()).rejects.toBe("stop");
  });

  test("asks again after incomplete_results, and is truncated if that lasts", async () => {
    const world = searchStage(even(10));
    const list = world.search[method]({ q });
    world.isIncomplete = () => world.staged.requests.length === 1;
    expect([(await list.all()).length, list.truncated]).toEqual([10, false]);
    world.isIncomplete = () => true;
    expect([(await list.all()).length, list.truncated]).toEqual([10, true]);
  });

  test("resumes from any page's cursor in another client", async () => {
    const docs = spread([
      [900, "2020-01-01", YEAR],
      [500, "2020-06-01", 3],
    ]);
    const hits = [];
    let from: string | undefined;
    do {
      const { value: page } = await searchStage(docs).search[method]({ q }).pages({ from }).next();
      expect(page.totalCount).toBe(1400);
      hits.push(...page.items);
      from = page.next;
      if (from && hits.length <= 100) {
        await expect(searchStage(docs).search[method]({ q: "other" }).pages({ from }).next()).rejects.toThrow(
          /another list/,
        );
      }
    } while (from);
    expect(ids(hits)).toEqual(ids(docs));
  });

  test("fails, and does not end early, when a request does", async () => {
    const world = searchStage(even(1500));
    world.staged.fault = (_, count) => (count > 5 ? "502 before" : undefined);
    await expect(world.search[method]({ q }).all()).rejects.toThrow(ServerError);
  });

  test("keeps the caller's range while it splits", async () => {
    const world = searchStage(even(3000));
    const field = method === "allCommits" ? "committer-date" : "created";
    const hits = await world.search[method]({ q: `${field}:2020-03-01..2020-10-31 ${q}` }).all();
    expect(ids(hits)).toEqual(
      ids(world.docs.filter(({ time }) => time >= at("2020-03-01") && time < at("2020-11-01"))),
    );
    expect(hits.length).toBeGreaterThan(1000);
  });
});

test("opens cursors that were stored by the first release", async () => {
  const world = searchStage(spread([[3, "2020-01-01", 1]]));
  const resume = async (method: "allIssues" | "allRepos", from: string) =>
    ids((await world.search[method]({ q }).pages({ from }).next()).value.items);
  expect(
    await resume(
      "allIssues",
      "hw1.eyJsaXN0Ijoic2VhcmNoLmFsbElzc3VlcyM5NzcxMjY0YjNlYWJkMjUyIiwic3RhdGUiOnsiYXQiOnsiZnJvbSI6LTkwMDcxOTkyNTQ3NDA5OTEsInRvIjoxNTc3ODM2ODAwLCJwYWdlIjoxLCJ0b3RhbCI6MCwicmVhZCI6W10sImVhcmxpZXIiOlsiMiJdLCJyZXJlYWRzIjowfSwidG90YWwiOjMsImN1dCI6ZmFsc2V9fQ",
    ),
  ).toEqual([1, 3]);
  expect(
    await resume(
      "allRepos",
      "hw1.eyJsaXN0Ijoic2VhcmNoLmFsbFJlcG9zIzlhMjM1YWY2ZjViYTEzNDQiLCJzdGF0ZSI6eyJhdCI6eyJmcm9tIjotOTAwNzE5OTI1NDc0MDk5MSwidG8iOjkwMDcxOTkyNTQ3NDA5OTEsImVuZCI6OTAwNzE5OTI1NDc0MDk5MSwibWFya3MiOltdLCJwYWdlIjoxLCJ0b3RhbCI6MywiZ2l2ZW4iOlsiMiJdLCJjYXJyaWVkIjpbXSwic2hyYW5rIjpmYWxzZSwicmVyZWFkcyI6MX0sInRvdGFsIjozLCJjdXQiOmZhbHNlfX0",
    ),
  ).toEqual([1, 3]);
});

test("gives the first hit in one request, and a page by its number", async () => {
  const world = searchStage(even(450));
  const list = world.search.allIssues({ q, order: "asc" });
  const first = await list.first();
  expect(world.staged.requests).toHaveLength(1);
  const all = await list.all();
  expect([first, (await list.page(2)).items[0], (await list.page(9)).items]).toEqual([all[0], all[100], []]);
});

test("finds its place when the thousandth user has just been deleted", async () => {
  const world = searchStage(even(1200));
  world.staged.failOnce(/users\/user/, json({ message: "Not Found" }, 404));
  expect(ids(await world.search.allUsers({ q }).all())).toEqual(ids(world.docs));
});

describe("the caller's query", () => {
  async function sent(params: any, method: (typeof METHODS)[number] = "allIssues") {
    const world = searchStage([]);
    await world.search[method](params).all();
    return world.staged.requests[0].query.q;
  }

  test.each([
    ["created:2024-02-29", "2024-02-29T00:00:00Z..2024-02-29T23:59:59Z"],
    ["created:2024-12", "2024-12-01T00:00:00Z..2024-12-31T23:59:59Z"],
    ["created:2023", "2023-01-01T00:00:00Z..2023-12-31T23:59:59Z"],
    ["created:>2024-01-31", ">=2024-02-01T00:00:00Z"],
    ["created:>=2024-01-31", ">=2024-01-31T00:00:00Z"],
    ["created:<2024-01-01", "<=2023-12-31T23:59:59Z"],
    ["created:<=2024-01-01", "<=2024-01-01T23:59:59Z"],
    ["created:2024-01-01..*", ">=2024-01-01T00:00:00Z"],
    ["Created:*..2024-01-01", "<=2024-01-01T23:59:59Z"],
    ["created:>2024-01-01T10:00:00", ">=2024-01-01T10:00:01Z"],
    ["created:>=2024-01-01T10:00:00.123Z", ">=2024-01-01T10:00:00Z"],
    ["created:2024-01-01T01:00:00+07:00..2024-01-01T01:00:00-03:30", "2023-12-31T18:00:00Z..2024-01-01T04:30:00Z"],
    ['created:"2024-01-01 .. 2024-01-02"', "2024-01-01T00:00:00Z..2024-01-02T23:59:59Z"],
    ["created:>=2024-01-01 AND created:<2024-02-01", "2024-01-01T00:00:00Z..2024-01-31T23:59:59Z"],
    ["created:>=@today-1w", ">=2026-03-03T00:00:00Z"],
  ])("%s is read as %s", async (qualifier, range) => {
    vi.useFakeTimers({ toFake: ["Date"], now: new Date("2026-03-10T12:00:00Z") });
    expect(await sent({ q: `bug ${qualifier} is:open` })).toBe(`bug is:open created:${range}`);
  });

  test.each(['"created:2024-01-01 sort:x" label:"a  b"', "updated:>2024-01-01 -created:2024-01-01", "foo(bar) OR baz"])(
    "%s is left as it is",
    async (text) => {
      expect(await sent({ q: text }, "allRepos")).toBe(text);
    },
  );

  test("keeps a commit's other date, and splits on the one that is sorted by", async () => {
    expect(await sent({ q: "author-date:>=2024 committer-date:<2025", sort: "author-date" }, "allCommits")).toBe(
      "committer-date:<2025 author-date:>=2024-01-01T00:00:00Z",
    );
  });

  test.each([
    [{ q: "label:a OR label:b", advanced_search: "true" }, "(label:a OR label:b) created:<="],
    [{ q: "(a b) OR c" }, "((a b) OR c) created:<="],
    [{ q: "a (b OR c)" }, "a (b OR c) created:<="],
    [{ q: "repo:a/b panic() OR crash" }, "repo:a/b panic() OR crash created:<="],
    [{ q: "repo:a/b x OR y" }, "repo:a/b x OR y created:<="],
  ])("%o goes on as %s", async (params, start) => {
    const world = searchStage(even(150));
    expect(await world.search.allIssues(params).all()).toHaveLength(150);
    expect(world.staged.requests[1].query.q.slice(0, start.length)).toBe(start);
  });

  test("with an OR that escapes the date range fails, and repeats nothing", async () => {
    const world = searchStage(even(300));
    world.staged.fault = ({ query }) => void Object.assign(query, { q: "a" });
    await expect(world.search.allIssues({ q: "a OR b" }).all()).rejects.toThrow(PaginationError);
  });

  test.each([
    [{ q, sort: "comments" }, "sort"],
    [{ q: "bug sort:updated-desc" }, "q"],
    [{ q: "created:yesterday" }, "q"],
    [{ q: "created:2023-02-30" }, "q"],
    [{ q: "created:>2024 created:<2023" }, "q"],
    [{ q: "created:2020 OR created:2022" }, "q"],
    [{ q: "" }, "q"],
    [{ q, order: "up" }, "order"],
    [{ q, page: 2 }, "page"],
  ])("%o is refused", async (params: any, parameter) => {
    const world = searchStage([]);
    const error = await rejection(world.search.allIssues(params).all());
    expect([error instanceof ArgumentError, error.parameter, world.staged.requests]).toEqual([true, parameter, []]);
  });
});
