import { createHash } from "node:crypto";
import { type CacheStore, type ClientOptions, ResponseValidationError } from "hubwright";
import { Keyv } from "keyv";
import { describe, expect, test, vi } from "vitest";
import { failureOf, json, never, quota, runOut, type Sent, scripted, useFakeClock } from "../../support/scripted.js";

const MEGABYTE = 1024 * 1024;

/** A GitHub that answers 304 when the ETag of what `content` gives is the one sent, and counts the rest. */
function withEtags(content: (request: Sent) => { body: unknown; link?: string | undefined }, options?: ClientOptions) {
  const statuses: number[] = [];
  const spent = () => statuses.filter((status) => status === 200).length;
  const client = scripted((request) => {
    const { body, link } = content(request);
    const etag = `W/"${createHash("sha1").update(JSON.stringify(body)).digest("hex")}"`;
    const isUnchanged = request.headers.get("if-none-match") === etag;
    statuses.push(isUnchanged ? 304 : 200);
    const headers = { etag, "cache-control": "private, max-age=60", ...quota(5000 - spent(), 600) };
    if (isUnchanged) return new Response(null, { status: 304, headers });
    return json(200, body, link ? { ...headers, link } : headers);
  }, options);
  return { ...client, statuses, spent };
}

/** The page of `items` that a request asks for, two to a page. */
function pageOf(items: number[], { path }: Sent) {
  const page = Number(/[?&](?:page|after)=(\d+)/.exec(path)?.[1] ?? 1);
  const next = `https://api.github.com/things?per_page=2&${path.includes("cursor") ? "cursor=1&after" : "page"}=${page + 1}`;
  return {
    body: items.slice(page * 2 - 2, page * 2),
    link: items.length > page * 2 ? `<${next}>; rel="next"` : undefined,
  };
}

describe("revalidation", () => {
  test("100 polls of a resource cost one read, and a change shows at once", async () => {
    let body = { state: "queued" };
    const { github, spent, sent } = withEtags(() => ({ body }));

    for (let poll = 0; poll < 100; poll++) expect(await github.request("GET /run")).toEqual({ state: "queued" });
    expect([sent.length, spent(), github.rateLimit.current()?.used]).toEqual([100, 1, 1]);
    body = { state: "done" };
    expect(await github.request("GET /run")).toEqual({ state: "done" });
  });

  test("100 walks of a list cost one walk", async () => {
    const items = [1, 2, 3, 4, 5];
    const { github, spent } = withEtags((request) => pageOf(items, request), { perPage: 2 });

    for (let poll = 0; poll < 100; poll++) expect(await github.paginate("GET /things").all()).toEqual(items);
    expect(spent()).toBe(3);
  });

  test("a hit is a 200 with the body's headers, and an object of the caller's own", async () => {
    const { github, statuses } = withEtags(() => ({ body: { tags: ["a"] } }));
    const get = () => github.request<{ tags: string[] }>("GET /thing").withResponse();

    (await get()).data.tags.push("first caller's");
    (await get()).data.tags.push("second caller's");
    const { data, status, headers } = await get();
    expect([data, status, headers.get("content-type")]).toEqual([{ tags: ["a"] }, 200, "application/json"]);
    expect(statuses).toEqual([200, 304, 304]);
  });

  test("never stands in for a failure", async () => {
    const { github } = scripted((_, n) => json([200, 404, 500][n - 1] ?? 0, {}, { etag: '"1"' }), { retry: false });

    await github.request("GET /thing");
    expect((await failureOf(github.request("GET /thing"))).status).toBe(404);
    expect((await failureOf(github.request("GET /thing"))).status).toBe(500);
  });

  test("leaves a caller's own condition, and its 304, to the caller", async () => {
    const { github } = withEtags(() => ({ body: {} }));
    const { headers } = await github.request("GET /thing").withResponse();

    const call = github.request("GET /thing", {}, { headers: { "If-None-Match": headers.get("etag") ?? "" } });
    expect(await failureOf(call)).toMatchObject({ name: "HttpError", status: 304 });
  });

  test("is off with cache: false", async () => {
    const { github, statuses } = withEtags(() => ({ body: {} }), { cache: false });

    await github.request("GET /thing");
    await github.request("GET /thing");
    expect(statuses).toEqual([200, 200]);
  });
});

describe("paging links under an unchanged ETag", () => {
  test.each(["GET /things", "GET /things?cursor=1"])(
    "%s: a page added after a full last page is found",
    async (route) => {
      const items = [1, 2, 3, 4];
      const { github } = withEtags((request) => pageOf(items, request), { perPage: 2 });

      expect(await github.paginate(route).all()).toEqual([1, 2, 3, 4]);
      items.push(5);
      expect(await github.paginate(route).all()).toEqual([1, 2, 3, 4, 5]);
      items.length = 2;
      expect(await github.paginate(route).all()).toEqual([1, 2]);
    },
  );

  test("a 304's own links win, and are kept for the next", async () => {
    const link = (page: number) => ({ link: `<https://api.github.com/things?page=${page}>; rel="last"` });
    const { github } = scripted((_, n) =>
      n === 1
        ? json(200, [1], { etag: '"1"', ...link(2) })
        : new Response(null, { status: 304, headers: n === 2 ? link(3) : {} }),
    );
    const linkSeen = async () => (await github.request("GET /things").withResponse()).headers.get("link");

    expect([await linkSeen(), await linkSeen(), await linkSeen()]).toEqual([link(2).link, link(3).link, link(3).link]);
  });
});

describe("what is kept", () => {
  test("tokens that share a store never see each other's entries", async () => {
    const cache = new Map();
    // One ETag for everybody, so that a mixed-up entry would be confirmed.
    const clientOf = (auth: string | undefined) =>
      scripted(
        ({ headers }) =>
          headers.has("if-none-match")
            ? new Response(null, { status: 304 })
            : json(200, { for: headers.get("authorization") }, { etag: '"same"' }),
        { auth, cache },
      ).github;

    for (const auth of ["alice-token", "bob-token", undefined, "alice-token", "bob-token", undefined]) {
      expect(await clientOf(auth).request("GET /user")).toEqual({ for: auth ? `Bearer ${auth}` : null });
    }
    expect(cache.size).toBe(3);
  });

  test("each query, Accept, API version and Authorization header has an entry of its own", async () => {
    const { github, statuses } = withEtags(() => ({ body: {} }));
    const variants = [
      {},
      { query: { a: 1 } },
      { headers: { Accept: "application/json" } },
      { headers: { "X-GitHub-Api-Version": "2026-03-10" } },
      { headers: { Authorization: "Bearer another-token" } },
    ];

    for (const options of [...variants, ...variants]) await github.request("GET /thing", {}, options);
    expect(statuses).toEqual([...Array(5).fill(200), ...Array(5).fill(304)]);
  });

  test.each([
    ["a write's reply", "POST /thing", 200, {}, {}],
    ["a 202", "GET /thing", 202, {}, {}],
    ["a no-store reply", "GET /thing", 200, {}, { "cache-control": "no-store" }],
    ["an ETag of 5,000 characters", "GET /thing", 200, {}, { etag: "x".repeat(5000) }],
    ["a file with a link that expires", "GET /repos/a/b/contents/c", 200, { download_url: "https://r/c?token=A" }, {}],
  ])("not %s", async (_, route, status, body, headers) => {
    const cache = new Map();

    await scripted(() => json(status, body, { etag: '"1"', ...headers }), { cache }).github.request(route);
    expect(cache.size).toBe(0);
  });

  test("not a reply that proves unusable", async () => {
    const cache = new Map();
    const { github } = scripted(() => new Response("<html>", { headers: { etag: '"1"' } }), { cache });

    expect(await failureOf(github.request("GET /thing"))).toBeInstanceOf(ResponseValidationError);
    expect(cache.size).toBe(0);
  });

  /** Tells, for each reply that it fetches, whether the cache had it. */
  async function hitsOf(replies: string[], paths: number[]): Promise<boolean[]> {
    const { github, sent } = scripted(({ path, headers }) =>
      headers.has("if-none-match")
        ? new Response(null, { status: 304 })
        : new Response(replies[Number(path.slice(1))], { headers: { etag: '"1"' } }),
    );
    for (const path of paths) await github.request(`GET /${path}`, {}, { as: "text" });
    return sent.map(({ headers }) => headers.has("if-none-match"));
  }

  test.each([
    ["one byte", "x".repeat(5 * MEGABYTE)],
    ["two bytes", "語".padEnd(2.5 * MEGABYTE)],
  ])("the three last used of replies that take 5 MB at %s a character", async (_, text) => {
    const hits = await hitsOf(Array(4).fill(text), [0, 1, 2, 0, 3, 0, 2, 1]);

    expect(hits).toEqual([false, false, false, true, false, true, true, false]);
  });

  test("not a reply larger than the whole cache, which pushes nothing out", async () => {
    expect(await hitsOf(["small", "x".repeat(16 * MEGABYTE)], [0, 1, 1, 0])).toEqual([false, false, false, true]);
  });
});

describe("the stored format, which users keep across releases", () => {
  const KEY = "hubwright:v1:cache:26e00a4736478068513390297231e4fd54c7cd7c1b90f840781f5b4054174ad9";
  const ENTRY = {
    version: 1,
    etag: 'W/"abc"',
    headers: { "content-type": "application/json", link: '<https://api.github.com/user?page=1>; rel="first"' },
    body: '{"login":"octocat"}',
  };

  test("is written so", async () => {
    const cache = { get: vi.fn(), set: vi.fn(), delete: vi.fn() };
    const headers = { etag: ENTRY.etag, link: ENTRY.headers.link, "set-cookie": "a=b", ...quota(1, 1) };

    await scripted(() => json(200, { login: "octocat" }, headers), { cache }).github.request("GET /user");
    expect(cache.set.mock.calls).toEqual([[KEY, ENTRY, 7 * 24 * 3_600_000]]);
  });

  test("is read", async () => {
    const { github, sent } = scripted(() => new Response(null, { status: 304 }), { cache: new Map([[KEY, ENTRY]]) });

    expect(await github.request("GET /user")).toEqual({ login: "octocat" });
    expect(sent[0]?.headers.get("if-none-match")).toBe('W/"abc"');
  });

  test.each([
    { ...ENTRY, version: 2 },
    { ...ENTRY, body: 5 },
    { ...ENTRY, etag: "a\r\nb: c" },
    { ...ENTRY, headers: { link: null } },
    "text",
    null,
  ])("and anything else is a miss: %#", async (entry) => {
    const { github, sent } = scripted(() => json(200, "fresh"), { cache: new Map([[KEY, entry]]) });

    expect(await github.request("GET /user")).toBe("fresh");
    expect(sent[0]?.headers.has("if-none-match")).toBe(false);
  });
});

describe("a store", () => {
  test("that is a Keyv serves one client what another fetched", async () => {
    const cache = new Keyv();
    const body = { title: ":base64:é 語 😀" };
    const [first, second] = [withEtags(() => ({ body }), { cache }), withEtags(() => ({ body }), { cache })];

    await first.github.request("GET /thing");
    expect(await second.github.request("GET /thing")).toEqual(body);
    expect(second.statuses).toEqual([304]);
  });

  const throwing = () => {
    throw new Error("disk full");
  };
  const storeOf = (method: () => unknown): CacheStore => ({ get: method, set: method, delete: method });

  test.each([
    ["throws", throwing],
    ["rejects", async () => throwing()],
  ])("that %s is a miss, with one warning", async (_, method) => {
    const warn = vi.fn();
    const { github, statuses } = withEtags(() => ({ body: 1 }), { cache: storeOf(method), logger: { warn } });

    expect([await github.request("GET /thing"), await github.request("GET /thing")]).toEqual([1, 1]);
    expect(statuses).toEqual([200, 200]);
    expect(warn.mock.calls).toEqual([["hubwright: the cache store failed, and is passed over: disk full"]]);
  });

  test("that hangs costs one call a second, and is asked again 10 s later", async () => {
    useFakeClock();
    const { github, times } = withEtags(() => ({ body: 1 }), { cache: storeOf(never) });

    await runOut(github.request("GET /thing"));
    await runOut(github.request("GET /thing"));
    vi.advanceTimersByTime(10_000);
    expect(await runOut(github.request("GET /thing"))).toBe(1);
    expect(times()).toEqual([1000, 1000, 12_000]);
  });
});
