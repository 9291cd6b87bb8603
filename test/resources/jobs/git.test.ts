import {
  ArgumentError,
  type Client,
  ConflictError,
  NotFoundError,
  PaginationError,
  UnprocessableEntityError,
} from "hubwright";
import { describe, expect, test } from "vitest";
import { lostReply, lostRequest, onFake } from "./support/fake.js";
import { api, client, R } from "./support/nock.js";
import { json, rejection, repo } from "./support/stage.js";

const main = { repo, branch: "main", message: "Change" };
const PNG = new Uint8Array([0x89, 0x50, 0x4e, 0x47, 0xff, 0]);
const MOVE = /^PATCH \/git\/refs/;

const modes = async (github: Client, tree_sha = "main") => {
  const entries = await github.git.listTree({ repo, tree_sha }).all();
  return Object.fromEntries(entries.filter(({ type }) => type !== "tree").map(({ path, mode }) => [path, mode]));
};
const log = async (github: Client, sha = "main") =>
  (await github.repos.listCommits({ repo, sha }).all()).map(({ commit }) => commit.message);

/** A repository with an executable, a link and a submodule. */
async function varied(seed = {}) {
  const world = onFake({ files: { "README.md": "Widget", "docs/a.md": "A" }, ...seed });
  const files = {
    "bin/run": { content: "#!/bin/sh", mode: "100755" },
    latest: { content: "docs", mode: "120000" },
    vendor: { content: "a".repeat(40), mode: "160000" },
  } as const;
  await world.other.repos.commitFiles({ ...main, message: "Vary", files });
  return world;
}

describe("repos.commitFiles in steps", () => {
  const TREE = /^POST \/git\/trees/;
  const TIMED_OUT = "Sorry, your request timed out. It's likely that your input was too large to process.";
  const filesOf = (count: number, text: string) =>
    Object.fromEntries(Array.from({ length: count }, (_, n) => [`${n}.txt`, `${n} ${text}`]));
  const sizeOf = (body: unknown) => Buffer.byteLength(JSON.stringify(body));

  test.each([
    [422, TIMED_OUT],
    [502, "Server Error"],
    [504, "We couldn't respond to your request in time."],
  ])("go on with fewer files after a %i", async (status, message) => {
    const { github, other, at, requests } = onFake();
    at(TREE, (_, { tree }) => tree.length > 100 && json({ message }, status), Infinity);
    const files = filesOf(300, "");
    await github.repos.commitFiles({ ...main, files });
    expect(Object.keys(await modes(other))).toHaveLength(301);
    await github.repos.commitFiles({
      ...main,
      files: Object.fromEntries(Object.keys(files).map((path) => [path, null])),
    });
    expect(Object.keys(await modes(other))).toEqual(["README.md"]);
    const steps = [250, 125, 63, 63, 63, 63, 48];
    expect(requests.flatMap(({ body }) => body?.tree?.map?.(() => 1).length ?? [])).toEqual([...steps, ...steps]);
  });

  test("go on with fewer bytes, and send a file that is too large for a step by itself", async () => {
    const { github, other, at, writes } = onFake();
    at(TREE, (_, body) => sizeOf(body) > 600_000 && json({ message: TIMED_OUT }, 422), Infinity);
    const files = { ...filesOf(2, "x".repeat(310_000)), large: "é".repeat(350_000) };
    await github.repos.commitFiles({ ...main, files });
    expect(writes().filter((line) => line === "POST /git/blobs")).toHaveLength(1);
    for (const [path, text] of Object.entries(files))
      expect((await other.repos.readText({ repo, path })) === text).toBe(true);
  });

  test.each([
    [TIMED_OUT, 6],
    ["tree.path contains a malformed path component", 1],
  ])("end when GitHub always says %j", async (message, tries) => {
    const { github, at, writes } = onFake();
    at(TREE, () => json({ message }, 422), Infinity);
    await expect(github.repos.commitFiles({ ...main, files: filesOf(250, "") })).rejects.toThrow(message);
    expect(writes()).toHaveLength(tries);
  });

  test.each([
    ["Japanese text", "語".repeat(200_000)],
    ["text that JSON escapes", "\x1b".repeat(100_000)],
  ])("are counted in the bytes that are sent, for %s", async (_, text) => {
    const { github, requests } = onFake();
    await github.repos.commitFiles({ ...main, files: filesOf(4, text) });
    expect(requests.filter(({ line }) => TREE.test(line)).map(({ body }) => body.tree.length)).toEqual([3, 1]);
  });

  test("do not begin with a file over 100 MB, nor does writeFile", async () => {
    const { github, lines } = onFake();
    const content = new Uint8Array(100 * 2 ** 20 + 1);
    await expect(github.repos.commitFiles({ ...main, files: { a: "a", big: content } })).rejects.toThrow(
      /"big".* 100 MB/,
    );
    await expect(github.repos.writeFile({ ...main, path: "big", content })).rejects.toThrow(/"big".* 100 MB/);
    expect(lines()).toEqual([]);
  });
});

describe("repos.commitFiles", () => {
  test("commits 1,000 text files with no request of their own", async () => {
    const { github, other, writes, lines } = onFake({ files: { "README.md": "Widget" } });
    const files = Object.fromEntries(Array.from({ length: 1000 }, (_, n) => [`data/${n % 40}/${n}.txt`, `é ${n}\n`]));
    const { commit, changed } = await github.repos.commitFiles({ ...main, files });
    expect(writes()).toEqual([...Array(4).fill("POST /git/trees"), "POST /git/commits", "PATCH /git/refs/heads/main"]);
    expect(lines()).toHaveLength(9);
    expect([commit?.message, changed]).toEqual(["Change", Object.keys(files)]);
    expect(Object.keys(await modes(other))).toHaveLength(1001);
    expect(await other.repos.readText({ repo, path: "data/39/999.txt" })).toBe("é 999\n");
    expect(await log(other)).toHaveLength(2);
  });

  test("stores exactly the bytes that it is given, and uploads only what is not text, once", async () => {
    const { github, other, writes } = onFake({ files: { "README.md": "Widget" } });
    const files = {
      "a.png": PNG,
      "b.png": PNG.slice().buffer,
      "nul.txt": "a\0b",
      "mark.txt": Buffer.from("\ufeffa\r\n"),
      "slice.txt": Buffer.from("abcdef").subarray(2, 4),
      empty: "",
      ["__proto__"]: "x",
    };
    await github.repos.commitFiles({ ...main, files });
    expect(writes().filter((line) => line.includes("blobs"))).toHaveLength(2);
    for (const [path, content] of Object.entries(files)) {
      expect(await other.repos.readFile({ repo, path }), path).toEqual(new Uint8Array(Buffer.from(content as any)));
    }
  });

  test.each([{}, { tree_limit: 2 }])("keeps modes, sets them, and deletes, with %o", async (seed) => {
    const { github, other } = await varied(seed);
    const files = {
      "./bin/run": "#!/bin/bash",
      "README.md": { content: "Widget", mode: "100755" },
      latest: { content: "bin", mode: "120000" },
      vendor: null,
      "docs/a.md": null,
      "gone/long/ago": null,
      "new/deep/file": "1",
    } as const;
    const { changed } = await github.repos.commitFiles({ ...main, files });
    expect(changed.sort()).toEqual(["README.md", "bin/run", "docs/a.md", "latest", "new/deep/file", "vendor"]);
    expect(await modes(other)).toEqual({
      "README.md": "100755",
      "bin/run": "100755",
      latest: "120000",
      "new/deep/file": "100644",
    });
  });

  test("reads only the directories on the way to a few files", async () => {
    const { github, lines } = await varied();
    await github.repos.commitFiles({ ...main, files: { "bin/run": "2" } });
    expect(lines().filter((line) => line.startsWith("GET /git/trees"))).toEqual(
      Array(2).fill(expect.not.stringContaining("recursive")),
    );
  });

  test("turns a file into a directory and back, and can delete every file", async () => {
    const { github, other } = onFake({ files: { a: "1", keep: "" } });
    await github.repos.commitFiles({ ...main, files: { "a/b/c": "2", a: null } });
    expect(Object.keys(await modes(other))).toEqual(["a/b/c", "keep"]);
    await github.repos.commitFiles({ ...main, files: { a: "3", "a/b/c": null } });
    expect(Object.keys(await modes(other))).toEqual(["a", "keep"]);
    await github.repos.commitFiles({ ...main, files: { a: null, keep: null } });
    expect(await modes(other)).toEqual({});
    await github.repos.commitFiles({ ...main, files: { b: "4" } });
    expect(Object.keys(await modes(other))).toEqual(["b"]);
  });

  test("writes nothing when nothing changes", async () => {
    const { github, widget, writes } = await varied();
    const files = { "bin/run": "#!/bin/sh", latest: "docs", missing: null, "README.md/below": null };
    expect(await github.repos.commitFiles({ ...main, files })).toEqual({ sha: widget.sha(), changed: [] });
    expect(writes()).toEqual([]);
  });

  test.each(["bot/x", "heads/bot/x", "refs/heads/bot/x"])("makes the branch %s from `from`", async (branch) => {
    const { github, other, widget } = onFake({ files: { a: "1" } });
    const old = widget.sha();
    await other.git.setRef({ repo, ref: "tags/v1", sha: old });
    widget.addCommit({ files: { a: "2" } });
    const from = branch.replace("heads", "tags").replace("bot/x", "v1");
    const author = { name: "Bot", email: "bot@example.com" };
    const { sha, commit } = await github.repos.commitFiles({ ...main, branch, from, author, files: { b: "1" } });
    expect([sha, commit]).toMatchObject([widget.sha("bot/x"), { sha, author, parents: [{ sha: old }] }]);
  });

  test("makes a missing branch even with nothing to commit, and refuses a missing `from`", async () => {
    const { github, widget } = onFake({ files: { a: "1" } });
    const result = await github.repos.commitFiles({ ...main, branch: "b", files: { a: "1" } });
    expect([result, widget.sha("b")]).toEqual([{ sha: widget.sha(), changed: [] }, widget.sha()]);
    await expect(github.repos.commitFiles({ ...main, branch: "c", from: "no", files: {} })).rejects.toThrow(
      NotFoundError,
    );
  });

  test.each([false, true])("keeps a commit that lands meanwhile, with force %s on `from` itself", async (force) => {
    const { github, other, widget, at, writes } = onFake({ files: { a: "1" } });
    at(MOVE, () => widget.addCommit({ message: "Theirs", files: { b: "2" } }));
    await github.repos.commitFiles({ ...main, force, files: { c: PNG } });
    expect((await log(other)).slice(0, 2)).toEqual(["Change", "Theirs"]);
    expect(Object.keys(await modes(other))).toEqual(["a", "b", "c"]);
    expect(writes().filter((line) => line.includes("blobs"))).toHaveLength(1);
  });

  test("lets eight writers make one branch at once", async () => {
    const { github, other } = onFake({ files: { a: "1" } });
    const names = [..."bcdefghi"];
    await Promise.all(names.map((name) => github.repos.commitFiles({ ...main, branch: "x", files: { [name]: name } })));
    expect(Object.keys(await modes(other, "x"))).toEqual(["a", ...names]);
  });

  test("gives up on a branch that never rests, and at once on a rule", async () => {
    const { github, widget, at, writes } = onFake({ files: { a: "1" } });
    at(MOVE, () => json({ message: "Repository rule violations found" }, 422));
    await expect(github.repos.commitFiles({ ...main, files: { b: "1" } })).rejects.toThrow(/rule violations/);
    expect(writes().filter((line) => MOVE.test(line))).toHaveLength(1);
    at(MOVE, () => widget.addCommit(), Infinity);
    await expect(github.repos.commitFiles({ ...main, files: { b: "1" } })).rejects.toThrow(/not a fast forward/);
    expect(writes().filter((line) => MOVE.test(line))).toHaveLength(21);
  });

  test("does not undo a later commit after a lost reply", async () => {
    const { github, other, widget, at } = onFake({ files: { a: "1" } });
    at(MOVE, async (send) => {
      const reply = await lostReply(send, undefined);
      widget.addCommit({ message: "Theirs", files: { a: "3" } });
      return reply;
    });
    const { commit } = await github.repos.commitFiles({ ...main, files: { a: "2" } });
    expect([commit?.message, (await log(other)).slice(0, -1)]).toEqual(["Change", ["Theirs", "Change"]]);
  });

  test("with force, rebuilds on `from`, and commits again only when something has changed", async () => {
    const { github, other, widget } = onFake({ files: { a: "1" } });
    const run = (a: string) => github.repos.commitFiles({ ...main, branch: "bot", force: true, files: { a } });
    const first = await run("2");
    expect(await run("2")).toEqual({ sha: first.sha, changed: ["a"] });
    widget.addCommit({ branch: "bot", message: "Dropped" });
    widget.addCommit({ message: "On main", files: { b: "1" } });
    await run("2");
    expect((await log(other, "bot")).slice(0, -1)).toEqual(["Change", "On main"]);
    expect([await run("1"), widget.sha("bot")]).toEqual([{ sha: widget.sha(), changed: [] }, widget.sha()]);
  });

  test("starts an empty repository", async () => {
    const { github, other } = onFake({ files: {} });
    await expect(github.repos.commitFiles({ ...main, files: { a: null } })).rejects.toThrow(ConflictError);
    await expect(github.repos.commitFiles({ ...main, from: "v1", files: { a: "1" } })).rejects.toThrow(/empty/);
    const files = { run: { content: "x", mode: "100755" }, "img/a.png": PNG, gone: null } as const;
    const { changed } = await github.repos.commitFiles({ ...main, files });
    expect([changed, await modes(other)]).toEqual([["img/a.png", "run"], { run: "100755", "img/a.png": "100644" }]);

    const single = onFake({ files: {} });
    const { commit } = await single.github.repos.commitFiles({ ...main, files: { a: "1" } });
    expect([commit?.sha, await log(single.other)]).toEqual([single.widget.sha(), ["Change"]]);
  });

  test.each([
    ...["", "/", "a/", "../a", "a/../b", ".git/config", "a/.GIT/b", ".git. /a", "a\0b", "a\nb", "a\\b"].map((path) => [
      { files: { ok: "1", [path]: "x" } },
      /path that Git allows|line break|backslash/,
    ]),
    [{ files: { ok: "1", "a\\b": null } }, /backslash/],
    [{ files: { a: "1", "./a": "2" } }, /given twice/],
    [{ files: { a: "1", "a/b": "2" } }, /both as a file and as a directory/],
    [{ files: { a: undefined } }, /"a" in "files" must be text, bytes/],
    [{ files: { a: { content: "1", mode: "755" } } }, /"mode" must be one of/],
    [{ files: { a: { contents: "1" } } }, /Did you mean "content"/],
    [{ files: { a: { content: "main", mode: "160000" } } }, /commit's id/],
    [{ files: new Map([["a", "1"]]) }, /"files" must be an object/],
    [{ files: { "b.png": PNG, docs: "1" } }, /"docs" in "files" is a directory/],
    [{ files: { docs: null } }, /name its files/],
    [{ files: { latest: "text" } }, /is a symbolic link.*give a mode/],
    [{ files: { "latest/a.md": "1" } }, /below the symbolic link "latest"/],
    [{ files: { "vendor/a": "1" } }, /below the submodule/],
    [{ files: { "README.md/a": "1" } }, /below the file/],
    [{ branch: "refs/tags/v1" }, /must name a branch/],
    [{ branch: "a b" }, /not a name that Git allows/],
    [{ from: "" }, /"from"/],
    [{ message: "" }, /"message"/],
    [{ force: "false" }, /"force"/],
  ] as [object, RegExp][])("refuses %o before any write", async (params, message) => {
    shared ??= await varied();
    const error = await rejection(shared.github.repos.commitFiles({ ...main, files: { a: "1" }, ...params }));
    expect([error.constructor, error.message, shared.writes()]).toEqual([
      ArgumentError,
      expect.stringMatching(message),
      [],
    ]);
  });
  let shared: Awaited<ReturnType<typeof varied>>;
});

describe("git.setRef", () => {
  test.each(["heads/x", "refs/heads/x", "tags/x"])("creates %s, moves it, and needs force to go back", async (ref) => {
    const { github, widget, writes } = onFake({ files: { a: "1" } });
    const [old, sha] = [widget.sha(), widget.addCommit()];
    for (const to of [old, old, sha]) expect((await github.git.setRef({ repo, ref, sha: to })).object.sha).toBe(to);
    expect(writes()).toEqual(["POST /git/refs", `PATCH /git/refs/${ref.replace("refs/", "")}`]);
    await expect(github.git.setRef({ repo, ref, sha: old })).rejects.toThrow(UnprocessableEntityError);
    await github.git.setRef({ repo, ref, sha: old, force: true });
    expect(widget.sha("x")).toBe(old);
  });

  test.each([lostReply, lostRequest])("outlasts a %o", async (fault) => {
    const { github, widget, at } = onFake({ files: { a: "1" } });
    at(/^POST/, fault);
    expect(await github.git.setRef({ repo, ref: "tags/v1", sha: widget.sha() })).toMatchObject({ ref: "refs/tags/v1" });
  });

  test.each(["main", "feature/x", "refs/x", "heads/", "heads/a..b"])("refuses the ref %s", async (ref) => {
    await expect(client().git.setRef({ repo, ref, sha: "a".repeat(40) })).rejects.toThrow(ArgumentError);
  });
});

describe("git.listTree", () => {
  const files = { a: "1", "b/c": "2", "b/d/e": "3", "b/d/f": "4", "g/h": "5" };

  test.each([
    [100, 1],
    [3, 6],
  ])("gives every entry where GitHub cuts at %i, in %i requests", async (tree_limit, count) => {
    const { github, lines } = onFake({ files, tree_limit });
    const list = github.git.listTree({ repo, tree_sha: "refs/heads/main" });
    expect((await list.all()).map(({ path }) => path)).toEqual(["a", "b", "b/c", "b/d", "b/d/e", "b/d/f", "g", "g/h"]);
    expect([list.truncated, lines().length]).toEqual([false, count]);
  });

  test("says so when one directory is too large even alone", async () => {
    const { github, at, writes } = onFake({ files });
    const cut = async (send: () => Promise<Response>) =>
      json({ ...((await (await send()).json()) as object), truncated: true });
    at(/^GET \/git\/trees/, cut, Infinity);
    const list = github.git.listTree({ repo, tree_sha: "main" });
    await list.all();
    expect(list.truncated).toBe(true);
    await expect(github.repos.commitFiles({ ...main, files: { z: "1" } })).rejects.toThrow(PaginationError);
    expect(writes()).toEqual([]);
  });
});

test("diffs come as text", async () => {
  const diff = () => api().matchHeader("accept", "application/vnd.github.diff");
  diff().get(`${R}/commits/heads/fix/1`).reply(200, "diff --git a");
  diff().get(`${R}/compare/v1...fork%3Amain`).reply(200, "diff --git b");
  const { repos } = client();
  expect(await repos.getCommitDiff({ repo, ref: "refs/heads/fix/1" })).toBe("diff --git a");
  expect(await repos.getComparisonDiff({ repo, base: "v1", head: "fork:main" })).toBe("diff --git b");
});
