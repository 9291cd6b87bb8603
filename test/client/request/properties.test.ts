import fc from "fast-check";
import { ArgumentError, PaginationError } from "hubwright";
import { describe, expect, test } from "vitest";
import { json, R, repo, stub } from "../../support/stub.js";
import { API, idsOf, listServer, range, replies } from "../pagination/list-server.js";

fc.configureGlobal({ seed: 20_261_220, numRuns: 100 });

const marks = fc.constantFrom(..."/\\.?#&=%+ ;,:@{}$\t\n\0", "..", "%2e", "%2F", "{repo}", "$&", "a", "é", "🐛");
const text = fc.oneof(fc.string({ unit: marks, maxLength: 6 }), fc.string({ unit: "binary" }));
const isNoSegment = (part: string) => ["", ".", ".."].includes(part) || /\p{Cc}/u.test(part);

describe("URL building", () => {
  /** The decoded segments that `use` asked for, or `undefined` if it was refused. */
  async function segmentsOf(use: (github: any) => Promise<unknown>) {
    const { github, sent } = stub();
    const error = await use(github).then(
      () => undefined,
      (reason) => reason,
    );
    if (error) {
      expect(error).toBeInstanceOf(ArgumentError);
      expect(sent).toEqual([]);
      return undefined;
    }
    const [{ url }] = sent as [(typeof sent)[0]];
    expect([url.origin, url.search, url.hash]).toEqual([API, "", ""]);
    return url.pathname.split("/").slice(1).map(decodeURIComponent);
  }

  test("a name is one segment, exactly as given", () =>
    fc.assert(
      fc.asyncProperty(text, text, async (owner, name) => {
        const found = await segmentsOf((github) => github.issues.getLabel({ owner, repo: "widget", name }));
        const isRefused = isNoSegment(owner.trim()) || owner.includes("/") || isNoSegment(name);
        expect(found).toEqual(isRefused ? undefined : ["repos", owner.trim(), "widget", "labels", name]);
      }),
    ));

  test("a file's path stays below the contents", () =>
    fc.assert(
      fc.asyncProperty(text, async (path) => {
        const parts = path.split("/").filter((part) => part !== "" && part !== ".");
        expect(await segmentsOf((github) => github.repos.getContent({ repo, path }))).toEqual(
          parts.includes("..") ? undefined : ["repos", "acme", "widget", "contents", ...parts],
        );
      }),
    ));

  test("a ref keeps its segments", () =>
    fc.assert(
      fc.asyncProperty(text, async (ref) => {
        const parts = ref.split("/");
        expect(await segmentsOf((github) => github.git.deleteRef({ repo, ref }))).toEqual(
          parts.some(isNoSegment) ? undefined : ["repos", "acme", "widget", "git", "refs", ...parts],
        );
      }),
    ));

  test("any text as a repository is refused, or is two segments", () =>
    fc.assert(
      fc.asyncProperty(
        fc.constantFrom("", "a/", "https://github.com/a/", "git@github.com:a/"),
        text,
        async (start, rest) => {
          const found = await segmentsOf((github) => github.repos.listLanguages(start + rest));
          if (found) expect(found).toEqual(["repos", expect.any(String), expect.any(String), "languages"]);
        },
      ),
    ));

  test("query names and values arrive as given", () =>
    fc.assert(
      fc.asyncProperty(text, text, text, async (ref, suffix, value) => {
        const { github, sent } = stub();
        await github.repos.getReadme({ repo, ref }, { query: { [`x${suffix}`]: value } });
        expect(sent[0]?.url.pathname).toBe(`${R}/readme`);
        expect([...(sent[0]?.url.searchParams ?? [])]).toEqual([
          ["ref", ref],
          [`x${suffix}`, value],
        ]);
      }),
    ));

  test("any raw route is refused, or stays below the API's root", () =>
    fc.assert(
      fc.asyncProperty(fc.constantFrom("", "/", "/a/", "https://git.test/api/v3"), text, async (start, rest) => {
        const { github, sent } = stub(undefined, { baseUrl: "https://git.test/api/v3" });
        await github.request(start + rest).catch((error) => expect(error).toBeInstanceOf(ArgumentError));
        for (const { url } of sent) expect(url.href).toMatch(/^https:\/\/git\.test\/api\/v3\//);
      }),
    ));
});

describe("link parsing", () => {
  const long = `q=${"%E6%97%A5".repeat(250)}`;
  test.each([
    ["is over 2,000 characters long", `<${API}/x?${long}>; rel="next", <${API}/x?${long}&page=9>; rel="last"`, long],
    ["has two next links", `<${API}/x?a=1>; rel="next", <${API}/x?a=2>; rel="next"`, "a=1"],
    ["has `rel` and `url` in a query", `<${API}/x?rel=prev&url=a,b;c>; rel="next"`, "rel=prev&url=a,b;c"],
  ])("a header in GitHub's own form is followed though it %s", async (_, link, query) => {
    const { github, paths } = replies(json([1], { link }), json([2]));
    expect(await github.paginate("/x").all()).toEqual([1, 2]);
    expect(paths()[1]).toBe(`/x?${query}`);
  });

  const cursor = fc.oneof(
    fc.string({ unit: fc.constantFrom(..."aZ,;=+/&", "rel=last", "url=x", "%3E", "%22") }),
    fc.nat(5000).map((length) => "c".repeat(length)),
  );
  const spelling = fc.constantFrom(
    '; rel="R"',
    ";rel=R",
    ' ; rel = "R"',
    '; type="text/html"; rel="R"',
    '; rel="R other"',
  );
  const relations = fc.shuffledSubarray(["next", "prev", "first", "deprecation"]);

  test("the next link is found among any others, and followed letter for letter", () =>
    fc.assert(
      fc.asyncProperty(relations, cursor, spelling, fc.constantFrom(",", ", "), async (names, after, form, comma) => {
        const link = names.map((name) => `<${API}/x?after=${name}${after}>${form.replace("R", name)}`).join(comma);
        const { github, paths } = replies(json([1], { link }), json([2]));
        const hasNext = names.includes("next");
        expect(await github.paginate("/x").all()).toEqual(hasNext ? [1, 2] : [1]);
        expect(paths().slice(1)).toEqual(hasNext ? [`/x?after=next${after}`] : []);
      }),
    ));

  test("a header that says next, however mangled, is followed on the origin or is an error", () => {
    const junk = fc.string({
      unit: fc.constantFrom(...'<>;,"= /\\@a', "rel=", "//evil.test/", "https:", "prev"),
      maxLength: 5,
    });
    return fc.assert(
      fc.asyncProperty(junk, junk, junk, async (before, inside, after) => {
        const link = `${before}<${inside}?page=2>; rel="next"${after}`;
        const { github, sent } = replies(json([1], { link }), json([2]));
        const outcome = await github
          .paginate("/x")
          .all()
          .catch((error) => error);
        if (!(outcome instanceof PaginationError)) expect(outcome).toEqual([1, 2]);
        for (const { url } of sent) expect(url.origin).toBe(API);
      }),
      { numRuns: 250 },
    );
  });

  test("a walk gives the list's first items, at any size, limit and concurrency", () =>
    fc.assert(
      fc.asyncProperty(
        fc.nat(12),
        fc.integer({ min: 1, max: 5 }),
        fc.nat(15),
        fc.integer({ min: 1, max: 4 }),
        async (length, perPage, limit, concurrency) => {
          const list = listServer(range(length), { perPage, wrap: "items" }).github.search.users({ q: "a" });
          expect(idsOf(await list.all({ limit, concurrency }))).toEqual(range(Math.min(length, limit)));
          expect(list.truncated).toBe(false);
        },
      ),
    ));
});

describe("lossless JSON", () => {
  const unsafe = fc
    .tuple(fc.bigInt({ min: 2n ** 53n, max: 10n ** 40n }), fc.boolean())
    .map(([n, minus]) => (minus ? -n : n));
  const lookalike = fc.string({ unit: fc.constantFrom('"', "\\", ":", ",", "[", " ", "-", "9007199254740993") });
  const key = fc.oneof(lookalike, fc.constantFrom("id", "__proto__", "toJSON", "constructor"));
  // JSON has no -0, and writes a large double as an integer.
  const double = fc.double({ noNaN: true, min: -1e15, max: 1e15 }).map((n) => n + 0);
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.oneof(unsafe, fc.maxSafeInteger(), double, lookalike, text, fc.constantFrom(null, true, 1e21)),
      fc.array(tie("value"), { maxLength: 4 }),
      fc.array(fc.tuple(key, tie("value")), { maxLength: 4 }).map(Object.fromEntries),
    ),
  }));

  test("a value that is sent and echoed comes back the same", () =>
    fc.assert(
      fc.asyncProperty(value, async (payload) => {
        const { github } = stub(({ body }) => new Response(body));
        expect(await github.request("POST /x", { payload })).toEqual({ payload });
      }),
      { numRuns: 200 },
    ));

  test("JSON without long integers is read and written as the platform does", () =>
    fc.assert(
      fc.asyncProperty(fc.jsonValue({ maxDepth: 3 }), async (payload) => {
        fc.pre(!/\d{16}/.test(JSON.stringify(payload).replace(/\.\d+/g, "")));
        const { github, sent } = stub(() => new Response(JSON.stringify({ payload }, null, 2)));
        expect(await github.request("POST /x", { payload })).toEqual(JSON.parse(JSON.stringify({ payload })));
        expect(sent[0]?.body).toBe(JSON.stringify({ payload }));
      }),
    ));

  test.each([
    ["9007199254740991", 9007199254740991],
    ["9007199254740992", 9007199254740992n],
    ["[\n\t-9007199254740993 ]", [-9007199254740993n]],
    ['{"a":9007199254740993,"a":"x"}', { a: "x" }],
    ["[0.9007199254740993, 9007199254740992.0, 1000000000000000e2]", [0.9007199254740993, 2 ** 53, 1e17]],
  ])("%s is read exactly", async (body, expected) => {
    expect(await stub(() => new Response(body)).github.request("/x")).toEqual(expected);
  });
});
