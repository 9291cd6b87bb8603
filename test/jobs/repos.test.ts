import { randomBytes } from "node:crypto";
import {
  ArgumentError,
  BadGatewayError,
  ChecksFailedError,
  ConflictError,
  ForbiddenError,
  NotFoundError,
  NotReadyError,
  PaginationError,
  UnprocessableEntityError,
} from "hubwright";
import { describe, expect, test } from "vitest";
import { example } from "../support/examples.js";
import { api, client, nextPage, R } from "./support/nock.js";
import { rejection, repo } from "./support/stage.js";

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
    expect(bytes.equals(await client().repos.readFile({ ...at, ref: "v1" }))).toBe(true);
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
    [200, [], /"a" is a directory/],
    [200, { type: "symlink", sha: "1", target: "../b" }, /symbolic link to "..\/b"/],
    [200, { type: "submodule", sha: "abc" }, /submodule at commit abc/],
    [404, MISSING, NotFoundError],
  ])("say what is there instead of a file (%#)", async (status, body, expected) => {
    api().get(`${R}/contents/a`).reply(status, body);
    await expect(client().repos.readFile(at)).rejects.toThrow(expected);
  });

  test.each([{ ref: "" }, { branch: "dev" }, { path: "a/../b" }, { path: undefined }])("refuse %o", (change: object) =>
    expect(client().repos.readText({ ...at, ...change })).rejects.toThrow(ArgumentError),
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
    put("old").twice().reply(409, { message: "Repository rule violations found" });
    await expect(client().repos.writeFile(params, { retry: { limit: 1 } })).rejects.toThrow(/rule violations/);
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

describe("waitForChecks", () => {
  const LONG_AGO = "2020-01-01T00:00:00Z";
  const PENDING = ["queued", "in_progress", "waiting"];
  let lastId = 0;
  const run = (name: string, state: string, fields = {}) => ({
    id: ++lastId,
    name,
    app: { id: 1 },
    html_url: `https://ci.example.test/${name}`,
    ...(PENDING.includes(state)
      ? { status: state, conclusion: null, completed_at: null }
      : { status: "completed", conclusion: state, completed_at: LONG_AGO }),
    ...fields,
  });
  const status = (context: string, state: string) => ({
    id: ++lastId,
    context,
    state,
    target_url: null,
    updated_at: LONG_AGO,
  });

  /** One look. Only the first is by the branch's name. */
  function look(ref: string, check_runs: object[], statuses: object[] = [], total_count = check_runs.length) {
    api()
      .get(`${R}/commits/${ref}/status?per_page=100`)
      .reply(200, { sha: "abc", total_count: statuses.length, statuses }, { date: "Thu, 02 Jan 2020 00:00:00 GMT" });
    api().get(`${R}/commits/abc/check-runs?per_page=100`).reply(200, { total_count, check_runs });
  }
  const wait = (params = {}, options = {}) =>
    client().repos.waitForChecks({ repo, ref: "main", ...params }, { interval: 1, ...options });

  test("waits for runs and statuses together, on the commit that the branch first named", async () => {
    look("main", []);
    look("abc", [run("test", "in_progress")], [status("ci/old", "success")]);
    look("abc", [run("test", "success")], [status("ci/old", "pending")]);
    look(
      "abc",
      [run("test", "success"), run("docs", "skipped"), run("lint", "neutral")],
      [status("ci/old", "success")],
    );
    const checks = await wait();
    expect(checks.map(({ name }) => name)).toEqual(["test", "docs", "lint", "ci/old"]);
    expect([checks[1], checks[3]]).toEqual([
      { name: "docs", kind: "check_run", state: "passed", detail: "skipped", url: "https://ci.example.test/docs" },
      { name: "ci/old", kind: "status", state: "passed", detail: "success", url: undefined },
    ]);
  });

  test.each(["failure", "timed_out", "cancelled", "action_required", "a_new_word"])(
    "fails at once on %s, and names it",
    async (word) => {
      look("main", [run("test", word), run("slow", "queued")], [status("ci/old", "error")]);
      const error = await rejection(wait());
      expect(error).toBeInstanceOf(ChecksFailedError);
      expect(error).toMatchObject({
        sha: "abc",
        checks: { length: 3 },
        failed: [{ name: "test" }, { name: "ci/old" }],
      });
      expect(error.message).toBe(`Checks failed on abc: test (${word}, https://ci.example.test/test), ci/old (error).`);
    },
  );

  test("sees a failure on the second page of either list", async () => {
    const [statuses, runs] = [`${R}/commits/main/status`, `${R}/commits/abc/check-runs`];
    api()
      .get(`${statuses}?per_page=100`)
      .reply(200, { sha: "abc", total_count: 2, statuses: [status("a", "success")] }, nextPage(statuses));
    api()
      .get(`${statuses}?page=2`)
      .reply(200, { sha: "abc", total_count: 2, statuses: [status("b", "failure")] });
    api()
      .get(`${runs}?per_page=100`)
      .reply(200, { total_count: 2, check_runs: [run("c", "success")] }, nextPage(runs));
    api()
      .get(`${runs}?page=2`)
      .reply(200, { total_count: 2, check_runs: [run("d", "failure")] });
    expect((await rejection(wait())).failed).toMatchObject([{ name: "d" }, { name: "b" }]);
  });

  test("does not take the moment between two jobs for a pass", async () => {
    const build = run("build", "success", { completed_at: "2020-01-02T00:00:00Z" });
    look("main", [build]);
    look("abc", [build, run("test", "success")]);
    look("abc", [build, run("test", "success")]);
    expect(await wait()).toHaveLength(2);
  });

  test("lets a new run stand for a cancelled one, but not for a namesake that failed", async () => {
    look("main", [run("test", "cancelled"), run("test", "success")]);
    expect(await wait()).toHaveLength(1);
    look("main", [run("test", "failure"), run("test", "success")]);
    await expect(wait()).rejects.toThrow(ChecksFailedError);
  });

  test("counts only the names in only, and none in ignore", async () => {
    look("main", [run("other", "failure")]);
    look("abc", [run("other", "failure"), run("test", "success")]);
    expect(await wait({ only: ["test"] })).toMatchObject([{ name: "test" }]);
    look("main", [run("me", "in_progress"), run("test", "success")]);
    expect(await wait({ ignore: ["me"] })).toMatchObject([{ name: "test" }]);
  });

  test.each([
    [[], {}, 0, "none has been reported"],
    [[run("test", "waiting")], { only: ["test", "lint"] }, 1, "test (waiting), lint (not reported)"],
    [[run("test", "success")], {}, 1200, "GitHub did not list them all"],
  ])("says what it still waits for when time is up (%#)", async (runs, params, total, words) => {
    look("main", runs, [], total);
    const error = await rejection(wait(params, { maxWait: 0 }));
    expect(error).toBeInstanceOf(NotReadyError);
    expect(error.message).toContain(words);
  });

  test.each([
    { ref: "" },
    { only: [] },
    { only: "test" },
    { only: ["a"], ignore: ["a"] },
    { ignore: [undefined] },
    { sha: "abc" },
  ])("refuses %o", (params) => expect(wait(params)).rejects.toThrow(ArgumentError));
});
