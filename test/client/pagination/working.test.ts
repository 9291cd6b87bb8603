// Counting, filtering and mapping a list, reading ahead, and pages that time out.
import { BadGatewayError, type Paginator, ResponseValidationError } from "hubwright";
import { describe, expect, test, vi } from "vitest";
import { empty, failure, json, repo, type Sent, stub } from "../../support/stub.js";
import { collect, idsOf, items, listServer, next, range, replies } from "./list-server.js";
import { movingServer } from "./moving-server.js";

const turn = () => new Promise((resolve) => setImmediate(resolve));

describe("count", () => {
  test.each([
    [0, 1],
    [100, 1],
    [101, 2],
    [950, 2],
  ])("of %i items with a last link takes %i requests", async (length, requests) => {
    const { github, sent } = listServer(range(length));
    const list = github.pulls.list(repo);
    expect([await list.count(), sent.length, list.truncated]).toEqual([length, requests, false]);
  });

  test("takes GitHub's own, also past a cap, and leaves out the pages before the caller's first", async () => {
    const { github, sent } = listServer(range(1500), { wrap: "items" });
    expect([await github.search.code({ q: "a" }).count(), sent.length]).toEqual([1500, 1]);
    expect(await github.search.code({ q: "a", page: 3 }).count()).toBe(1300);
    expect(await listServer(range(950)).github.pulls.list({ repo, page: 3 }).count()).toBe(750);
  });

  test("walks a list that has neither", async () => {
    const { github, sent } = movingServer({ length: 250, paging: "cursor" });
    expect([await github.issues.list(repo).count(), sent.length]).toEqual([250, 3]);
  });

  test("walks a list that changes between its two requests", async () => {
    const ids = range(250);
    const { github } = listServer(ids, { before: (page) => page === 3 && ids.splice(180) });
    expect(await github.pulls.list(repo).count()).toBe(180);
  });

  test("of a list that ends at its cap, or that GitHub calls incomplete, is truncated", async () => {
    const warn = vi.fn();
    const releases = listServer(range(1000), { logger: { warn } }).github.releases.list(repo);
    expect([await releases.count(), releases.truncated, warn.mock.calls.length]).toEqual([1000, true, 1]);
    const reply = json({ total_count: 7, incomplete_results: true, items: items(1) }, next("/x?page=2"));
    const hits = replies(reply).github.search.code({ q: "a" });
    expect([await hits.count(), hits.truncated]).toEqual([7, true]);
  });

  test("of a GraphQL list is its totalCount", async () => {
    const a = { totalCount: 42, nodes: items(1), pageInfo: { hasNextPage: true, endCursor: "A" } };
    const { github, sent } = replies(json({ data: { a } }));
    expect([await github.paginateGraphql("query ($cursor: String) { a }").count(), sent.length]).toEqual([42, 1]);
  });
});

describe("filter and map", () => {
  const listOf = (length: number) => {
    const server = listServer(range(length), { perPage: 10 });
    return { ...server, list: server.github.pulls.list(repo) as Paginator<any> };
  };

  test("are lazy, keep the order, take async functions, and can be read again", async () => {
    const { list, sent } = listOf(50);
    const odd = list.filter(async ({ id }) => id % 2 === 1).map(async ({ id }) => `#${id}`);
    await turn();
    expect(sent).toEqual([]);
    expect([await odd.first(), sent.length]).toEqual(["#1", 1]);
    expect([await odd.all({ limit: 6 }), sent.length]).toEqual([["#1", "#3", "#5", "#7", "#9", "#11"], 3]);
    expect(await collect(odd.filter((name) => name.endsWith("9")))).toEqual(["#9", "#19", "#29", "#39", "#49"]);
    expect(await list.map(() => undefined).all()).toHaveLength(50);
  });

  test("work on as many items as the concurrency, though a filter drops most, and no page piles up", async () => {
    vi.useFakeTimers();
    const { list, sent } = listOf(400);
    const flight = { now: 0, most: 0 };
    const slow = async ({ id }: any) => {
      flight.most = Math.max(flight.most, ++flight.now);
      await new Promise((resolve) => setTimeout(resolve, 1000 - id));
      flight.now--;
      return id;
    };
    const all = list
      .filter(({ id }) => id % 5 === 0)
      .map(slow, { concurrency: 4 })
      .all();
    await vi.advanceTimersByTimeAsync(500);
    expect([flight.now, sent.length]).toEqual([4, 2]);
    await vi.advanceTimersByTimeAsync(60_000);
    expect([await all, flight.most]).toEqual([range(80).map((id) => id * 5), 4]);
  });

  test("give the results before a failure, and start nothing after it", async () => {
    const started: number[] = [];
    const given: number[] = [];
    const work = async ({ id }: any) => {
      started.push(id);
      for (const _ of range(id < 3 ? 5 : 1)) await turn();
      if (id >= 3) throw new Error(`failed ${id}`);
      return id;
    };
    const loop = async () => {
      for await (const id of listOf(50).list.map(work, { concurrency: 4 })) given.push(id);
    };
    await expect(loop()).rejects.toThrow("failed 3");
    await turn();
    expect([given, started]).toEqual([[1, 2], range(4)]);
  });

  test("start nothing after a break, and leave no rejection unhandled", async () => {
    const { list, sent } = listOf(50);
    const work = vi.fn(async ({ id }: any) => (id === 1 ? id : turn().then(() => Promise.reject(new Error("late")))));
    for await (const _ of list.map(work, { concurrency: 3 })) break;
    const { length } = work.mock.calls;
    for (const _ of range(3)) await turn();
    expect([work.mock.calls.length, length <= 3, sent.length]).toEqual([length, true, 1]);
  });

  test("call no earlier step after a break, and abort the page that is on its way", async () => {
    const { github, sent } = listServer(range(50), {
      perPage: 10,
      before: (page) => page > 1 && new Promise(() => {}),
    });
    const keep = vi.fn(({ id }) => id === 1);
    for await (const _ of github.pulls
      .list(repo)
      .filter(keep)
      .map(() => vi.waitUntil(() => sent[1]), { concurrency: 8 }))
      break;
    await turn();
    expect([keep.mock.calls.length, sent.length, sent[1]?.signal.aborted]).toEqual([10, 2, true]);
  });

  test("give the items before a page that fails, and pass on truncated", async () => {
    const given: number[] = [];
    const broken = replies(json(items(1, 2), next("/x?page=2")), empty(404)).github.paginate<any>("/x");
    const loop = async () => {
      for await (const id of broken.map(({ id }) => turn().then(() => id), { concurrency: 5 })) given.push(id);
    };
    expect([(await failure(loop())).status, given]).toEqual([404, [1, 2]]);

    const capped = listServer(range(300)).github.activity.listPublicEvents().filter(Boolean).map(String);
    expect([(await capped.all()).length, capped.truncated]).toEqual([300, true]);
  });

  test("end at an abort", async () => {
    const controller = new AbortController();
    const work = vi.fn(() => controller.abort("enough"));
    const list = listServer(range(9)).github.pulls.list(repo, { signal: controller.signal });
    expect([await failure(list.map(work).all()), work.mock.calls.length]).toEqual(["enough", 1]);
  });

  test.each<[string, (list: any) => unknown]>([
    ["fn", (list) => list.map("id")],
    ["fn", (list) => list.filter()],
    ["concurrency", (list) => list.map(String, { concurrency: 0 })],
    ["parallel", (list) => list.map(String, { parallel: 2 })],
  ])("refuse a bad %s", (parameter, use) => {
    expect(() => use(listOf(1).list)).toThrow(expect.objectContaining({ name: "ArgumentError", parameter }));
  });
});

describe("all", () => {
  test("asks for the next page before it parses this one, and a loop does not", async () => {
    const pagesAskedAtFirstItem = async (read: (list: Paginator<unknown>) => Promise<unknown>) => {
      const { github, sent } = listServer(range(6), { perPage: 2 });
      const asked: number[] = [];
      const validate = (value: unknown) => asked.push(sent.length) && { value };
      await read(github.paginate("/x", {}, { schema: { "~standard": { version: 1, vendor: "t", validate } } as any }));
      return asked;
    };
    expect(await pagesAskedAtFirstItem((list) => list.all())).toEqual([2, 2, 3, 3, 3, 3]);
    expect(await pagesAskedAtFirstItem(collect)).toEqual([1, 1, 2, 2, 3, 3]);
  });

  test("aborts that page if this one is no list", async () => {
    const { github, sent } = stub((_, count) => (count === 1 ? json({}, next("/x?page=2")) : new Promise(() => {})));
    await expect(github.pulls.list(repo).all()).rejects.toThrow(ResponseValidationError);
    expect(sent[1]?.signal.aborted).toBe(true);
  });
});

describe("a page that times out", () => {
  const retry = { baseDelay: 0, limit: 1 };
  const sizeOf = ({ url }: Sent) => Number(url.searchParams.get("per_page"));

  test.each([
    ["numbered", false, 502],
    ["numbered", true, 504],
    ["cursor", false, 504],
  ] as const)(
    "is read in smaller pages, and then in larger again: %s, stable %s, %i",
    async (paging, stable, status) => {
      let given = 0;
      const beforeRead = (request: Sent) => (given >= 100 && given < 200 && sizeOf(request) > 30 ? empty(status) : 0);
      const { github, sent } = movingServer({ length: 1500, paging, beforeRead, options: { retry } });
      const list = github.issues.list(repo, { stable });
      const ids = [];
      for await (const { id } of list) given = ids.push(id);
      expect([ids, list.truncated]).toEqual([range(1500).reverse(), false]);
      expect(Math.max(...sent.slice(-3).map(sizeOf))).toBeGreaterThan(80);
    },
  );

  test("throws the first error once no size works, after the retries of that size alone", async () => {
    const { github, sent } = stub(() => empty(502), { retry });
    await expect(github.pulls.list(repo).all()).rejects.toThrow(BadGatewayError);
    expect(sent.map(sizeOf)).toEqual([100, 100, 50, 25, 12, 6, 3, 1, 1]);
  });

  test("is asked for once where retries are off, and a 500 is no timeout", async () => {
    for (const [status, options, sizes] of [
      [502, false, [100]],
      [500, retry, [100, 100]],
    ] as const) {
      const { github, sent } = stub(() => empty(status), { retry: options });
      expect([(await failure(github.pulls.list(repo).all())).status, sent.map(sizeOf)]).toEqual([status, sizes]);
    }
  });

  test.each([
    ["$size: Int!", "first: $size, after: $cursor) { nodes { id }", { size: 8 }, [8, 8, 4, 2, 2, 2]],
    ["$size: Int = 4", "after: $cursor, first: $size) { nodes { id }", {}, [undefined, undefined, 2, 2, 2]],
  ])("is read in smaller pages in GraphQL, with %s", async (declared, selection, variables, sizes) => {
    const { github, sent } = stub(
      ({ body }) => {
        const { size = 4, cursor = "0" } = JSON.parse(body).variables;
        const nodes = items(...range(5).slice(Number(cursor), Number(cursor) + size));
        const pageInfo = { hasNextPage: nodes.at(-1)?.id !== 5, endCursor: `${nodes.at(-1)?.id}` };
        return size > 2 ? empty(502) : json({ data: { a: { nodes, pageInfo } } });
      },
      { retry },
    );
    const query = `query ($cursor: String, ${declared}) { a(${selection} pageInfo { hasNextPage endCursor } } }`;
    expect(idsOf(await github.paginateGraphql(query, variables).all())).toEqual(range(5));
    expect(sent.map(({ body }) => JSON.parse(body).variables.size)).toEqual(sizes);
  });

  test("is not made smaller in GraphQL if that would cut an inner list too", async () => {
    const { github, sent } = stub(() => empty(502), { retry });
    const query = "query ($cursor: String, $n: Int) { a(first: $n, after: $cursor) { nodes { b(first: $n) { id } } } }";
    await expect(github.paginateGraphql(query, { n: 50 }).all()).rejects.toThrow(BadGatewayError);
    expect(sent).toHaveLength(2);
  });
});
