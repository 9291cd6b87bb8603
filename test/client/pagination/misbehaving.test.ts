// Damaged cursors, unusual Link headers, and servers that would keep a loop going for ever.
import { ArgumentError, type Client, PaginationError, type Paginator } from "hubwright";
import { describe, expect, test, vi } from "vitest";
import { type Answer, empty, failure, json, repo, stub } from "../../support/stub.js";
import { API, collect, idsOf, items, listServer, next, range, replies } from "./list-server.js";

const QUERY = "query ($cursor: String) { a(after: $cursor) { nodes { id } pageInfo { hasNextPage endCursor } } }";
const connection = (nodes: unknown[], endCursor?: string) =>
  json({ data: { a: { nodes, pageInfo: { hasNextPage: endCursor !== undefined, endCursor } } } });
const firstRelease = (content: object) => `hw1.${Buffer.from(JSON.stringify(content)).toString("base64url")}`;
const contentOf = (cursor: string) => JSON.parse(Buffer.from(cursor.split(".")[1] ?? "", "base64url").toString());

describe("a cursor with one character changed, lost or added", () => {
  const hits = range(100).map((id) => ({ id, created_at: new Date(1e12 - id * 1000).toISOString() }));

  test.each<[string, Answer, (github: Client) => Paginator<unknown>]>([
    ["a REST list", () => json(items(1, 2), next("/x?per_page=2&page=2")), (github) => github.issues.list(repo)],
    ["a GraphQL list", () => connection(items(1), "A"), (github) => github.paginateGraphql(QUERY)],
    ["a search", () => json({ total_count: 500, items: hits }), (github) => github.search.allIssues({ q: "a" })],
  ])("is refused by %s, which sends nothing", async (_, answer, listOf) => {
    const { github, sent } = stub(answer);
    const cursor = (await listOf(github).page(1)).next as string;
    expect(cursor).toMatch(/^[\w.-]+$/);

    for (const [at, old] of [...cursor].entries()) {
      const other = at === 2 ? "1" : old === "A" ? "B" : "A";
      for (const change of at % 10 === 0 ? [other, "", other + old] : [other]) {
        const from = cursor.slice(0, at) + change + cursor.slice(at + 1);
        expect(await failure(listOf(github).pages({ from }).next())).toBeInstanceOf(ArgumentError);
      }
    }
    expect(sent).toHaveLength(1);
  });
});

describe("a cursor of the first release, which has no checksum", () => {
  const state = {
    query: "per_page=2&page=3",
    position: 4,
    total: null,
    previous: ["N_3 3", "N_4 4"],
    truncated: false,
  };
  const cursor = (changes = {}) => firstRelease({ list: "0868f8bf5329dc34", state: { ...state, ...changes } });
  const resume = async (from: string) => {
    const list = listServer(range(9)).github.issues.list({ repo, state: "all" });
    return { ids: idsOf((await collect(list.pages({ from }))).flatMap((page) => page.items)), list };
  };

  test("never skips items in silence when one character is changed, and throws only ArgumentError", async () => {
    const whole = cursor();
    expect(await resume(whole)).toMatchObject({ ids: [5, 6, 7, 8, 9], list: { truncated: false } });
    // The paging fields lie between these two characters.
    for (let at = 62; at < 92; at++) {
      for (const character of "AMNQUYZcjwxyz015") {
        await resume(whole.slice(0, at) + character + whole.slice(at + 1)).then(
          ({ ids, list }) => expect(list.truncated || ids.includes(5), `${at} ${character}`).toBe(true),
          (error) => expect(error).toBeInstanceOf(ArgumentError),
        );
      }
    }
  });

  test.each([
    cursor({ query: "per_page=2&pagf=3" }),
    cursor({ query: "per_pagf=2&page=3" }),
    cursor({ query: "per_page=2&page=x" }),
    cursor({ query: "per_page=x&page=3" }),
    cursor({ query: "per_page=2&page=2" }),
    cursor({ query: "per_page=2&page=1", position: 0 }),
    cursor({ position: -4 }),
    cursor().replace("hw1", "hw2"),
    cursor().replace("hw1.", "hw1. "),
    `hw1.${Buffer.from(JSON.stringify(contentOf(cursor())).replace("N_3", "N\xdf3"), "latin1").toString("base64url")}`,
  ])("is refused where its damage shows (%#)", async (from) => {
    expect(await failure(resume(from))).toMatchObject({ name: "ArgumentError", parameter: "from" });
  });

  test("opens after pages that came short", async () => {
    expect(await resume(cursor({ position: 3 }))).toMatchObject({ ids: [5, 6, 7, 8, 9], list: { truncated: false } });
  });

  test.each([{ from: -9_007_199_254_740_931 }, { to: 7_007_199_254_740_991 }, { from: 2, to: 1 }, { end: 1e15 }])(
    "is refused by a search whose dates became %j",
    async (dates) => {
      const { github, sent } = stub();
      const at = { from: 0, to: 9, end: 9, marks: [], page: 1, total: 3, given: [], carried: [], rereads: 0, ...dates };
      const from = firstRelease({ list: "search.allRepos#9a235af6f5ba1344", state: { at, total: 3, cut: false } });

      await expect(github.search.allRepos({ q: "is:public" }).pages({ from }).next()).rejects.toThrow("not the whole");
      expect(sent).toEqual([]);
    },
  );

  test("is an ArgumentError when GraphQL refuses the cursor inside it", async () => {
    const refusal = json({ errors: [{ type: "INVALID_CURSOR_ARGUMENTS", message: "Not a valid cursor" }] });
    const list = replies(connection(items(1), "A"), refusal).github.paginateGraphql(QUERY);
    const from = firstRelease(contentOf((await list.page(1)).next as string));

    expect(await failure(list.pages({ from }).next())).toMatchObject({ name: "ArgumentError", parameter: "from" });
  });
});

const NOT_PAGING = [
  '<https://docs.github.com/x>; rel="deprecation"; type="text/html"',
  '<https://docs.github.com/x>; rel="sunset", <mailto:a@b.test>; rel="author"',
  '<https://a.test/x>; rel="https://a.test/relations/next"',
  '<https://a.test/x>; rel="next-archive"',
  '<https://a.test/x>; rel="help"; title="a; rel=next, <b> \\"c\\""',
  '<https://a.test/x>; rel="help"; rel="next"',
  '<https://a.test/x>; rel="next"; anchor="https://a.test/other"',
  `<https://a.test/x>; title="${"long ".repeat(500)}"; rel=help`,
  ", <https://a.test/x>; rel=preload; crossorigin; title*=UTF-8''%e2%82%ac, ,",
];

describe.each(NOT_PAGING)("a Link header without paging (%#)", (other) => {
  test("ends a list, and hides no next page before or after it", async () => {
    const link = (page: number) => `<${API}/x?a=1,2;3&page=${page}>; url=a; title="<b>, \\\\"; rel="next urn:a=b"`;
    const { github, paths } = replies(
      json(items(1), { link: `${other}, ${link(2)}` }),
      json(items(2), { link: `${link(3)}, ${other}` }),
      json(items(3), { link: other }),
    );

    expect(idsOf(await github.paginate("/x").all())).toEqual([1, 2, 3]);
    expect(paths().slice(1)).toEqual(["/x?a=1,2;3&page=2", "/x?a=1,2;3&page=3"]);
  });

  test("on a 304 neither cuts a cached list nor hides its growth", async () => {
    const ids = range(3);
    const server = listServer(ids, { perPage: 2, etags: "bare" });
    const fetch = async (url: string, init: RequestInit) => {
      const response = await server.fetch(url, init);
      return response.status === 304 ? empty(304, { link: other }) : response;
    };
    const list = stub(undefined, { fetch, perPage: 2 }).github.pulls.list(repo);

    for (const length of [3, 3, 3, 4, 4, 5]) {
      ids.splice(0, ids.length, ...range(length));
      expect(idsOf(await list.all())).toEqual(ids);
    }
    expect(server.statuses).toContain(304);
  });
});

test("a counted list is whole again after the first release cached it without its paging links", async () => {
  const { github } = listServer(range(3), {
    perPage: 2,
    wrap: "workflow_runs",
    etags: "bare",
    cache: {
      get: () => ({
        version: 1,
        etag: '"1,2"',
        headers: { link: NOT_PAGING[0] },
        body: JSON.stringify({ total_count: 3, workflow_runs: items(1, 2) }),
      }),
      set: vi.fn(),
      delete: vi.fn(),
    },
  });

  expect(idsOf(await github.actions.listWorkflowRunsForRepo(repo).all())).toEqual([1, 2, 3]);
});

describe("a list that never ends", () => {
  /** Fails the test, where the walk would otherwise hang it. */
  const endless = (answer: (count: number) => Response) =>
    stub((_, count) => (count > 2000 ? empty(418) : answer(count)), { cache: false });
  const CONTENTS: [string, (count: number) => unknown[]][] = [
    ["empty pages", () => []],
    ["one page again and again", () => items(1, 2)],
    ["two pages in turn", (count) => items(count % 2)],
    ["items whose other fields change", (count) => [{ id: 1, updated_at: count }]],
    ["items without a node_id", () => [{ url: "a" }, { url: "b" }]],
  ];

  test.each(CONTENTS)("with new links to %s is a PaginationError", async (name, content) => {
    for (const concurrency of name === "empty pages" ? [1, 5] : [1]) {
      const { github, sent } = endless((count) =>
        json(content(count), { link: `</x?page=${count + 1}>; rel="next", </x?page=999999>; rel="last"` }),
      );
      expect(await failure(github.paginate("/x").all({ concurrency }))).toBeInstanceOf(PaginationError);
      expect(sent.length).toBeLessThan(110);
    }
  });

  test.each(CONTENTS)("with new GraphQL cursors to %s is a PaginationError", async (_, content) => {
    const { github, sent } = endless((count) => connection(content(count), `c${count}`));

    expect(await failure(github.paginateGraphql(QUERY).all())).toBeInstanceOf(PaginationError);
    expect(sent.length).toBeLessThan(110);
  });

  test("with has_next_page always true is a PaginationError", async () => {
    const { github } = endless(() => json({ has_next_page: true, items: [] }));

    expect(await failure(github.paginate("/x").first())).toBeInstanceOf(PaginationError);
  });

  test("of GraphQL items that select no id is given 1,000 pages that look alike", async () => {
    const { github, sent } = endless((count) => connection([{ state: "OPEN" }], `c${count}`));

    expect(await failure(github.paginateGraphql(QUERY).all())).toBeInstanceOf(PaginationError);
    expect(sent).toHaveLength(1001);
  });

  test("is not confused with a long one that has long gaps", async () => {
    const content = (count: number) => (count % 70 < 60 ? [] : [{ name: `${count}` }]);
    const rest = endless((count) => json(content(count), count < 139 ? next(`/x?page=${count + 1}`) : {}));
    const graphql = endless((count) => connection(content(count), count < 139 ? `c${count}` : undefined));

    expect(await rest.github.paginate("/x").all()).toHaveLength(20);
    expect(await graphql.github.paginateGraphql(QUERY).all()).toHaveLength(20);
  });
});
