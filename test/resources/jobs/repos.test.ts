import { createHash, randomBytes } from "node:crypto";
import {
  ArgumentError,
  BadGatewayError,
  ConflictError,
  ForbiddenError,
  NotFoundError,
  PaginationError,
  UnprocessableEntityError,
} from "hubwright";
import { FakeGitHub } from "hubwright/testing";
import { describe, expect, test } from "vitest";
import { example } from "../../support/examples.js";
import { api, client, R } from "./support/nock.js";
import { endless, json, rejection, repo, stage } from "./support/stage.js";

const MISSING = { message: "Not Found" };
const file = (content: string | Buffer, fields = {}) => ({
  type: "file",
  sha: "old",
  size: Buffer.byteLength(content),
  encoding: "base64",
  content: Buffer.from(content).toString("base64").replace(/.{60}/g, "$&\n"),
  ...fields,
});

test("exists says yes under a new name and no for 404, and throws on anything else", async () => {
  api().get(R).reply(301, {}, { location: "https://api.github.com/repositories/7" });
  api().get("/repositories/7").reply(200, { id: 7 }).get(R).reply(404, MISSING).get(R).reply(403, { message: "No" });
  const { repos } = client();
  expect([await repos.exists(repo), await repos.exists({ owner: "acme", repo: "widget" })]).toEqual([true, false]);
  await expect(repos.exists(repo)).rejects.toThrow(ForbiddenError);
});

describe("readFile and readText", () => {
  const at = { repo, path: "a" };
  const PNG = Buffer.concat([Buffer.from([0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a, 0xff, 0]), randomBytes(200)]);
  const raw = () => api().matchHeader("accept", "application/vnd.github.raw+json");

  test.each([PNG, Buffer.alloc(0)])("give a small file in one request (%#)", async (bytes) => {
    api().get(`${R}/contents/img/a%20%231.png?ref=fix%2F1`).reply(200, file(bytes));
    const { data, status } = await client()
      .repos.readFile({ repo, path: "/img/a #1.png", ref: "fix/1" })
      .withResponse();
    expect([data, status]).toEqual([new Uint8Array(bytes), 200]);
  });

  test.each([
    ["a 2 MB file that comes without content", 200, file("", { encoding: "none", size: 2e6 }), randomBytes(2e6)],
    ["a file that an older server refuses", 403, { message: "Big", errors: [{ code: "too_large" }] }, PNG],
    ["a PNG whose inline content was transcoded", 200, file(PNG.toString(), { size: PNG.length }), PNG],
    ["UTF-16 text that was transcoded", 200, file("hi", { size: 6 }), Buffer.from("\ufeffhi", "utf16le")],
    ["a file whose inline content is empty", 200, file("", { size: PNG.length }), PNG],
  ])("give %s byte for byte, though it is served raw with charset=utf-8", async (_, status, body, bytes) => {
    api().get(`${R}/contents/a?ref=v1`).reply(status, body);
    raw().get(`${R}/contents/a?ref=v1`).reply(200, bytes, { "content-type": "text/plain; charset=utf-8" });
    const warnings: string[] = [];
    const { repos } = client({ validation: "off", logger: { warn: (line: string) => warnings.push(line) } });
    expect([bytes.equals(await repos.readFile({ ...at, ref: "v1" })), warnings]).toEqual([true, []]);
  });

  test("give the content that came, where no change of encoding explains the size", async () => {
    api()
      .get(`${R}/contents/a`)
      .reply(200, example("repos/get-content", { content: btoa("hello") }));
    expect(await client().repos.readText(at)).toBe("hello");
  });

  test("give a large JSON file as text, each time that it is read", async () => {
    const { repos } = client();
    for (const text of ['{"type":"dir"}', "[1]"]) {
      api()
        .get(`${R}/contents/a`)
        .reply(200, file("", { encoding: "none" }), { etag: '"1"' });
      raw().get(`${R}/contents/a`).reply(200, text, { "content-type": "application/json", etag: '"1"' });
      expect(await repos.readText(at)).toBe(text);
    }
  });

  test("keep a byte-order mark and line ends, and refuse what is not UTF-8", async () => {
    api().get(`${R}/contents/a`).reply(200, file("\ufeffé🚀\r\n")).get(`${R}/contents/a`).reply(200, file(PNG));
    expect(await client().repos.readText(at)).toBe("\ufeffé🚀\r\n");
    await expect(client().repos.readText(at)).rejects.toThrow(/"a" is not UTF-8 text. Use repos.readFile/);
  });

  test.each([
    Buffer.from('\ufeff{"name":"é"}\r\n'),
    Buffer.from('\ufeff{"name":"é"}', "utf16le"),
    Buffer.from('\ufeff{"name":"é"}', "utf16le").swap16(),
  ])("give JSON with a byte-order mark as JSON.parse takes it (%#)", async (bytes) => {
    api().get(`${R}/contents/a`).reply(200, file(bytes));
    expect(JSON.parse(await client().repos.readText(at))).toEqual({ name: "é" });
  });

  test.each(["./package.json", "././package.json", ".//package.json"])("understand %s", async (path) => {
    api().get(`${R}/contents/package.json?ref=v1`).reply(200, file("{}"));
    expect(await client().repos.readText({ repo, path, ref: "v1\r\n" })).toBe("{}");
  });

  test.each([
    [200, [], /"a" is a directory/],
    [200, { type: "symlink", sha: "1", target: "../b" }, /symbolic link to "..\/b"/],
    [200, { type: "submodule", sha: "abc" }, /submodule at commit abc/],
    [404, MISSING, NotFoundError],
  ])("say what is there instead of a file (%#)", async (status, body, expected) => {
    api().get(`${R}/contents/a`).reply(status, body);
    await expect(client().repos.readFile(at)).rejects.toThrow(expected);
  });

  test.each([{ ref: "" }, { branch: "dev" }, { path: "a/../b" }, { path: "a\r" }, { path: undefined }])(
    "refuse %o",
    (change: object) => expect(client().repos.readText({ ...at, ...change })).rejects.toThrow(ArgumentError),
  );
});

describe("listDirectory", () => {
  const entry = (path: string, type = "file", fields = {}) => ({
    name: path.split("/").at(-1),
    path,
    type,
    size: 0,
    sha: `id-${path}`,
    ...fields,
  });
  const FULL = Array.from({ length: 1000 }, (_, index) => entry(`${index}`));
  const blobs = (count: number) =>
    Array.from({ length: count }, (_, index) => ({ path: `${index}`, mode: "100644", sha: "b", size: 3 }));

  test("lists the root when read, and knows a submodule that is listed as a file", async () => {
    const list = client().repos.listDirectory(repo);
    const listed = [
      entry("a", "file", { download_url: "x" }),
      entry("b", "dir"),
      entry("c", "file", { download_url: null }),
    ];
    api()
      .get(/\/contents\/?$/)
      .reply(200, listed);
    expect(await list.all()).toEqual([entry("a"), entry("b", "dir"), entry("c", "submodule")]);
    expect(list.truncated).toBe(false);
  });

  test("goes past 1,000 entries, even inside a directory that has as many", async () => {
    const others = ["040000", "120000", "160000", "100755"].map((mode) => ({ path: mode, mode, sha: mode }));
    api().get(`${R}/contents/a/b?ref=dev`).reply(200, FULL);
    api().get(`${R}/contents/a?ref=dev`).reply(200, FULL);
    api()
      .get(/\/contents\/?\?ref=dev$/)
      .reply(200, [entry("a", "dir")]);
    api()
      .get(`${R}/git/trees/id-a`)
      .reply(200, { truncated: false, tree: [...blobs(1000), { path: "b", mode: "040000", sha: "id-b" }] });
    api()
      .get(`${R}/git/trees/id-b`)
      .reply(200, { truncated: false, tree: [...blobs(1500), ...others] });

    const list = client().repos.listDirectory({ repo, path: "a/b/", ref: "dev" });
    const entries = await list.all();
    expect([entries.length, list.truncated]).toEqual([1504, false]);
    expect(entries[1499]).toEqual({ name: "1499", path: "a/b/1499", type: "file", size: 3, sha: "b" });
    expect(entries.slice(1500).map(({ type }) => type)).toEqual(["dir", "symlink", "submodule", "file"]);
  });

  test.each([
    [".", /\/contents\/?$/],
    ["./docs/", /\/contents\/docs$/],
  ])("understands %s", async (path, url) => {
    api()
      .get(url)
      .reply(200, [entry("a", "dir")]);
    expect(await client().repos.listDirectory({ repo, path }).all()).toHaveLength(1);
  });

  test("gives no further entry after an abort", async () => {
    api().get(`${R}/contents/a`).reply(200, FULL.slice(0, 2));
    const controller = new AbortController();
    const items = client()
      .repos.listDirectory({ repo, path: "a" }, { signal: controller.signal })
      [Symbol.asyncIterator]();
    await items.next();
    controller.abort("stop");
    await expect(items.next()).rejects.toBe("stop");
  });

  test("is truncated when the tree is", async () => {
    const warnings: string[] = [];
    api()
      .get(/\/contents\/?$/)
      .reply(200, FULL)
      .get(`${R}/git/trees/HEAD`)
      .reply(200, { truncated: true, tree: blobs(1001) });
    const list = client({ logger: { warn: (line: string) => warnings.push(line) } }).repos.listDirectory(repo);
    expect([(await list.all()).length, list.truncated]).toEqual([1001, true]);
    expect(warnings).toContainEqual(expect.stringContaining("cut short"));
  });

  test("fails, and does not stop at 1,000, when the rest is out of reach", async () => {
    api()
      .get(`${R}/contents/a`)
      .reply(200, FULL)
      .get(/\/contents\/?$/)
      .reply(200, []);
    await expect(client().repos.listDirectory({ repo, path: "a" }).all()).rejects.toThrow(PaginationError);
  });

  test("refuses a file, and an empty ref", async () => {
    api().get(`${R}/contents/a`).reply(200, file("x"));
    await expect(client().repos.listDirectory({ repo, path: "a" }).all()).rejects.toThrow(
      /"a" is a file, and not a directory/,
    );
    await expect(client().repos.listDirectory({ repo, ref: "" }).all()).rejects.toThrow(ArgumentError);
  });
});

describe("writeFile", () => {
  /** What `git hash-object` says of "hello\n". */
  const HELLO = "ce013625030ba8dba906f756967f9e9ca394464a";
  const A = `${R}/contents/a`;
  const params = { repo, path: "a", content: "hello\n", message: "Greet" };
  const written = { content: { sha: HELLO }, commit: { sha: "commit" } };
  const result = { sha: HELLO, commit: { sha: "commit" } };
  const look = (sha?: string) =>
    api()
      .get(A)
      .reply(sha ? 200 : 404, sha ? file("", { sha }) : MISSING);
  const put = (sha?: string) => api().put(A, { message: "Greet", content: "aGVsbG8K", ...(sha && { sha }) });

  test.each([undefined, "old"])("writes where the file's id is %s", async (sha) => {
    look(sha);
    put(sha).reply(sha ? 200 : 201, written);
    expect(await client().repos.writeFile(params)).toEqual(result);
  });

  test("makes no commit when the content is there", async () => {
    look(HELLO);
    expect(await client().repos.writeFile(params)).toEqual({ sha: HELLO, commit: undefined });
  });

  test.each([randomBytes(100_001).subarray(1), Buffer.alloc(0), "é🚀"])(
    "sends any content to a branch (%#)",
    async (content) => {
      const committer = { name: "Bot", email: "bot@example.test" };
      api().get(`${A}?ref=dev`).reply(404, MISSING);
      api()
        .put(A, { message: "Greet", branch: "dev", committer, content: Buffer.from(content).toString("base64") })
        .reply(201, written);
      expect(await client().repos.writeFile({ ...params, content, branch: "dev", committer })).toEqual(result);
    },
  );

  test.each([
    ["changed", "old", 409, { message: "a does not match old" }],
    ["appeared", undefined, 422, { message: 'Invalid request.\n\n"sha" wasn\'t supplied.' }],
  ])("writes over a file that %s after the look", async (_, before, status, body) => {
    look(before);
    put(before).reply(status, body);
    look("theirs");
    look("theirs");
    put("theirs").reply(200, written);
    expect(await client().repos.writeFile(params)).toEqual(result);
  });

  test("with sha, leaves another's change alone, but gets past a commit to another file", async () => {
    for (const now of ["theirs", "old"]) {
      look("old");
      put("old").reply(409, { message: "Conflict" });
      look(now);
    }
    put("old").reply(200, written);
    await expect(client().repos.writeFile({ ...params, sha: "old" })).rejects.toThrow(ConflictError);
    expect(await client().repos.writeFile({ ...params, sha: "old" })).toEqual(result);
  });

  test("with sha, is in conflict with another's change to the very same content", async () => {
    look(HELLO);
    put("old").reply(409, { message: "a does not match old" });
    look(HELLO);
    await expect(client().repos.writeFile({ ...params, sha: "old" })).rejects.toThrow(ConflictError);
    look(HELLO);
    expect(await client().repos.writeFile({ ...params, sha: HELLO })).toEqual({ sha: HELLO, commit: undefined });
  });

  test("with sha, does not bring back a file that has been deleted", async () => {
    look();
    await expect(client().repos.writeFile({ ...params, sha: "old" })).rejects.toThrow(NotFoundError);
  });

  test("finds its commit when the reply was lost and the retry conflicts with it", async () => {
    look("old");
    put("old").reply(502);
    put("old").reply(409, { message: "a does not match old" });
    look(HELLO);
    api()
      .get(`${R}/commits`)
      .query((query) => query.path === "a")
      .reply(200, [{ sha: "commit", commit: { message: "Greet" } }]);
    expect(await client().repos.writeFile(params)).toMatchObject({
      sha: HELLO,
      commit: { sha: "commit", message: "Greet" },
    });
  });

  test.each([
    [409, ConflictError, 2],
    [502, BadGatewayError, 2],
    [422, UnprocessableEntityError, 1],
  ])("with retry: false, sends once and throws a %i", async (status, Class, looks) => {
    for (let count = 0; count < looks; count++) look("old");
    put("old").reply(status, { message: "No" });
    await expect(client().repos.writeFile(params, { retry: false })).rejects.toThrow(Class);
  });

  test("gives up on conflicts at the retry limit", async () => {
    api().get(A).times(4).reply(200, file(""));
    put("old").twice().reply(409, { message: "is at 1a2b but expected 3c4d" });
    await expect(client().repos.writeFile(params, { retry: { limit: 1 } })).rejects.toThrow(/but expected/);
  });

  test.each([
    "Repository rule violations found\n\nChanges must be made through a pull request.\n\n",
    'Could not update file: Required status check "test" is expected.',
    "Repository rule violations found\n\nSecret detected in content\n\n",
  ])("sends one PUT against a rule, and gives the reason: %j", async (message) => {
    look("old");
    put("old").reply(409, { message });
    look("old");
    const error = await rejection(client().repos.writeFile(params));
    expect([error instanceof ConflictError, error.message]).toEqual([
      true,
      expect.stringContaining(message.trim().split("\n").at(-1)),
    ]);
  });

  test.each(["dev\r", "heads/dev", "refs/heads/dev"])("takes %j for the branch dev, and ./a for a", async (branch) => {
    api().get(A).query({ ref: branch.trim() }).reply(404, MISSING);
    api().put(A, { message: "Greet", content: "aGVsbG8K", branch: "dev" }).reply(201, written);
    expect(await client().repos.writeFile({ ...params, path: "./a", branch })).toEqual(result);
  });

  describe("after a 502", () => {
    const commit = (sha: string, message = "Greet", fields = {}) => ({ sha, commit: { message }, ...fields });
    /** The history of the file, newest first, each commit with the file's blob id. */
    function lostWrite(...history: [commit: any, blob: string][]) {
      look("old");
      put("old").reply(502);
      put("old").reply(409, { message: "a does not match old" });
      look(history[0][1]);
      api()
        .get(`${R}/commits?path=a&per_page=20`)
        .reply(
          200,
          history.map(([made]) => made),
        );
      for (const [{ sha }, blob] of history)
        api()
          .get(`${A}?ref=${sha}`)
          .reply(200, file("", { sha: blob }));
    }

    test.each([
      ["message", commit("theirs", "Say hello")],
      ["account", commit("theirs", "Greet", { author: { login: "other" } })],
    ])("with sha, does not take a commit of the same bytes and another %s for its own", async (differs, theirs) => {
      lostWrite([theirs, HELLO], [commit("first"), "old"]);
      if (differs === "account") api().get("/user").reply(200, { login: "me" });
      const error = await rejection(client().repos.writeFile({ ...params, sha: "old" }));
      expect([error instanceof ConflictError, error.outcomeUnknown]).toEqual([true, false]);
    });

    test("without sha, does not report another's commit", async () => {
      lostWrite([commit("theirs", "Say hello"), HELLO], [commit("first"), "old"]);
      expect(await client().repos.writeFile(params)).toEqual({ sha: HELLO, commit: undefined });
    });

    test.each([undefined, "old"])("finds its commit below a later one, and makes no second (sha: %s)", async (sha) => {
      lostWrite([commit("later"), "newer"], [commit("ours", "Greet\n"), HELLO]);
      expect(await client().repos.writeFile({ ...params, sha })).toMatchObject({ commit: { sha: "ours" } });
    });

    test("with sha, knows its commit when GitHub applies the write after the look", async () => {
      look("old");
      put("old").reply(502);
      put("old").reply(409, { message: "is at 1a2b but expected 3c4d" });
      look("old");
      put("old").reply(409, { message: "a does not match old" });
      look(HELLO);
      api()
        .get(`${R}/commits`)
        .query(true)
        .reply(200, [commit("ours")]);
      expect(await client().repos.writeFile({ ...params, sha: "old" })).toMatchObject({ commit: { sha: "ours" } });
    });

    test("leaves the outcome unknown when the history goes on too long", async () => {
      const history = Array.from({ length: 20 }, (_, index) => commit(`${index}`));
      const world = stage({
        "GET /contents/a": () => json(file("", { sha: world.requests.length === 1 ? "old" : "newer" })),
        "PUT /contents/a": () => json({ message: "Bad Gateway" }, 502),
        "GET /commits": (request) => endless(request, history),
      });
      await expect(world.github.repos.writeFile(params, { retry: false })).rejects.toMatchObject({
        outcomeUnknown: true,
      });
      expect(world.requests).toHaveLength(24);
    });
  });

  describe("reads the tree's modes", () => {
    const idOf = (bytes: string | Buffer) =>
      createHash("sha1")
        .update(`blob ${Buffer.byteLength(bytes)}\0`)
        .update(bytes)
        .digest("hex");
    const LINK = idOf("docs/README.md");
    const tree = (id: string, path: string, mode: string, sha: string) =>
      api()
        .get(`${R}/git/trees/${id}`)
        .reply(200, { truncated: false, tree: [{ path, mode, sha }] });
    const target = () =>
      api()
        .get(`${R}/git/blobs/${LINK}`)
        .reply(200, { content: btoa("docs/README.md") });

    test.each([
      ["a small file", file("# Widget", { sha: LINK }), undefined],
      ["a small file, given sha", file("# Widget", { sha: LINK }), LINK],
      ["an empty file", file("", { sha: LINK }), undefined],
      ["a large file", file("", { sha: LINK, encoding: "none", size: 2e6 }), undefined],
    ])("and refuses a link to %s, naming the target", async (_, reply, sha) => {
      api().get(A).reply(200, reply);
      tree("HEAD", "a", "120000", LINK);
      target();
      await expect(client().repos.writeFile({ ...params, sha })).rejects.toMatchObject({
        parameter: "path",
        message: '"a" is a symbolic link to "docs/README.md", and not a file.',
      });
    });

    test.each([
      ["120000", 'a symbolic link to "docs/README.md"'],
      ["160000", `a submodule at commit ${LINK}`],
      ["100644", "a file"],
    ])("and refuses a path below mode %s", async (mode, words) => {
      api().get(`${A}/b/c/d?ref=dev`).reply(404, MISSING);
      tree("dev", "a", "040000", "id-a");
      tree("id-a", "b", mode, LINK);
      if (mode === "120000") target();
      await expect(client().repos.writeFile({ ...params, path: "a/b/c/d", branch: "dev" })).rejects.toThrow(
        `"a/b" is ${words}, so "a/b/c/d" cannot be written.`,
      );
    });

    test("and leaves a link as it is after readText, on the fake's git", async () => {
      const fake = new FakeGitHub();
      const seed = fake.addRepo(repo, { files: { "docs/README.md": "# Widget" } });
      const { git, repos } = fake.client();
      const links = [
        { path: "README.md", content: "docs/README.md" },
        { path: "manual", content: "docs" },
      ].map((link) => ({ ...link, mode: "120000", type: "blob" }) as const);
      const made = await git.createTree({ repo, base_tree: seed.sha(), tree: links });
      const { sha } = await git.createCommit({ repo, message: "Link", tree: made.sha, parents: [seed.sha()] });
      await git.updateRef({ repo, ref: "heads/main", sha });

      const content = `${await repos.readText({ repo, path: "README.md" })}!`;
      await expect(repos.writeFile({ ...params, path: "README.md", content })).rejects.toThrow(
        'link to "docs/README.md"',
      );
      await expect(repos.writeFile({ ...params, path: "manual/new.md" })).rejects.toThrow('link to "docs"');
      expect(seed.sha()).toBe(sha);
    });

    test("and writes text that GitHub transcoded", async () => {
      const sha = idOf(Buffer.from("é", "latin1"));
      api()
        .get(A)
        .reply(200, file("é", { sha, size: 1 }));
      tree("HEAD", "a", "100755", sha);
      put(sha).reply(200, written);
      expect(await client().repos.writeFile(params)).toEqual(result);
    });

    test("and writes into a new folder of an empty repository", async () => {
      api()
        .get(`${A}/b`)
        .reply(404, MISSING)
        .get(`${R}/git/trees/HEAD`)
        .reply(409, { message: "Git Repository is empty." });
      api().put(`${A}/b`).reply(201, written);
      expect(await client().repos.writeFile({ ...params, path: "a/b" })).toEqual(result);
    });

    test("only when the content is not that of the blob id", async () => {
      api()
        .get(A)
        .reply(200, file("old", { sha: idOf("old") }));
      put(idOf("old")).reply(200, written);
      expect(await client().repos.writeFile(params)).toEqual(result);
    });
  });

  test("does not write over a directory", async () => {
    api().get(A).reply(200, []);
    await expect(client().repos.writeFile(params)).rejects.toThrow(/is a directory/);
  });

  test.each([
    { content: { a: 1 } },
    { content: undefined },
    { branch: "" },
    { sha: "" },
    { message: "" },
    { path: "" },
    { ref: "dev" },
  ])("refuses %o", (change: object) =>
    expect(client().repos.writeFile({ ...params, ...change })).rejects.toMatchObject({
      parameter: Object.keys(change)[0],
    }),
  );
});
