import { chmodSync, mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { needs } from "../support/platform.js";
import { fakeGitHub, hubwright, inWorkflow, type Options, tempFile } from "./process.js";

const repo = "acme/widget";
const BINARY = Buffer.from([0, 255, 13, 10, 200]);

/** The fake, and a checkout on disk that has `files`. */
async function setUp(files: Record<string, string | Buffer>) {
  const github = await fakeGitHub();
  const root = dirname(tempFile(".git"));
  const save = (path: string, content: string | Buffer) => {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), content);
  };
  for (const [path, content] of Object.entries(files)) save(path, content);
  const pr = (args: string[], options: Options = {}) =>
    hubwright(github.url, ["pr", "-R", repo, "--branch", "deps", "--title", "Update", ...args], {
      cwd: root,
      ...options,
    });
  const writes = () => github.fake.requests.filter(({ method }) => method !== "GET");
  return { ...github, root, save, pr, writes };
}

test("files of every kind are committed by their path in the repository, from a subfolder", async () => {
  needs("modes", "symlinks");
  const { pr, root, seed, client, url } = await setUp({
    "top.txt": "\ufeffGröße\r\n",
    "app/logo.png": BINARY,
    "app/run.sh": "#!/bin/sh\n",
    "app/plain.sh": "same",
    "app/unnamed.txt": "left out",
  });
  seed.addCommit({ files: { "app/old/gone.txt": "old", "app/plain.sh": { content: "same", mode: "100755" } } });
  chmodSync(join(root, "app/run.sh"), 0o755);
  symlinkSync("../nowhere", join(root, "app/link"));
  symlinkSync("app", join(root, "alias"));
  const args = ["../top.txt", "../alias/logo.png", join(root, "app/run.sh"), "./plain.sh", "link", "old/gone.txt"];
  const outcome = await pr([...args, "--body-file", "-", "--message", "Bump"], {
    cwd: join(root, "app"),
    input: "Why",
  });
  expect(outcome).toMatchObject({ code: 0, stdout: `${url}/${repo}/pull/1\n` });
  expect(outcome.stderr).toMatch(/^hubwright: Committed \w{7} to deps: app\/old\/gone.txt \(deleted\), .*\n$/);

  const found = {};
  for (const { path, mode, type, sha } of await client.git.listTree({ repo, tree_sha: "deps" }).all()) {
    if (type === "blob")
      found[path] = [mode, Buffer.from((await client.git.getBlob({ repo, file_sha: sha })).content, "base64")];
  }
  expect(found).toEqual({
    "README.md": ["100644", Buffer.from("# widget\n")],
    "top.txt": ["100644", Buffer.from("\ufeffGröße\r\n")],
    "app/logo.png": ["100644", BINARY],
    "app/run.sh": ["100755", Buffer.from("#!/bin/sh\n")],
    "app/plain.sh": ["100644", Buffer.from("same")],
    "app/link": ["120000", Buffer.from("../nowhere")],
  });
  expect(await client.pulls.list(repo).all()).toMatchObject([{ title: "Update", body: "Why", base: { ref: "main" } }]);
  expect(await client.pulls.listCommits({ repo, pull_number: 1 }).all()).toMatchObject([
    { commit: { message: "Bump" } },
  ]);
});

test("later runs keep the pull request, its readiness and others' commits, unless forced", async () => {
  const { pr, save, seed, client, writes } = await setUp({ "a.txt": "1" });
  const first = await pr(["a.txt", "--draft"]);
  expect(await client.pulls.list(repo).all()).toMatchObject([{ draft: true }]);
  await client.pulls.setDraft({ repo, pull_number: 1, draft: false });
  const before = writes().length;
  expect(await pr(["a.txt", "--draft"])).toMatchObject({
    stdout: first.stdout,
    stderr: "hubwright: deps is up to date.\n",
  });
  expect(writes()).toHaveLength(before);

  seed.addCommit({ branch: "deps", files: { "theirs.txt": "x" } });
  save("a.txt", "2");
  await pr(["a.txt", "--title", "Again"]);
  const pull = () => client.pulls.get({ repo, pull_number: 1 });
  expect(await pull()).toMatchObject({ title: "Again", draft: false, commits: 3, changed_files: 2 });
  await pr(["a.txt", "--force"]);
  expect(await pull()).toMatchObject({ state: "open", commits: 1, changed_files: 1 });
  expect(await pr(["--force"])).toMatchObject({ code: 0, stdout: "", stderr: expect.stringContaining("is reset") });
  expect(seed.sha("deps")).toBe(seed.sha());
});

test("with nothing new, as after a squash merge, nothing is written", async () => {
  const { pr, seed, writes } = await setUp({ "a.txt": "1" });
  seed.addCommit({ branch: "deps", files: { "a.txt": "1" } });
  seed.addCommit({ files: { "a.txt": "1" }, message: "Squashed" });
  const { code, stdout, stderr } = await pr(["a.txt", "tpyo.txt"]);
  expect([code, stdout, writes()]).toEqual([0, "", []]);
  expect(stderr).toMatch(/Neither on disk nor on the branch: tpyo.txt.\n.*No file differs from main/);
});

test.each([
  [["../elsewhere.txt"], "outside the repository"],
  [["docs"], "is a folder"],
  [["*.lock"], "No file is named"],
  [["vendor/b.txt"], "belongs to the checkout at"],
  [[".git"], "not a path that Git allows"],
  [["docs/a.txt", "--branch", "refs/heads/main"], "are both main"],
  [["docs/a.txt", "--base", ""], "It is empty"],
])("%j is a usage error", async (args, message) => {
  const { pr, writes } = await setUp({ "docs/a.txt": "1", "vendor/.git": "", "vendor/b.txt": "2" });
  const { code, stderr } = await pr(args);
  expect([code, stderr, writes()]).toEqual([2, expect.stringContaining(message), []]);
});

describe("in Actions", () => {
  test("the branch starts at the workflow's commit, and goes into the workflow's branch", async () => {
    const { pr, seed, client } = await setUp({ "a.txt": "1" });
    const GITHUB_SHA = seed.addCommit({ branch: "next" });
    seed.addCommit({ branch: "next", files: { "later.txt": "x" } });
    await pr(["a.txt"], inWorkflow("schedule", {}, { GITHUB_REF: "refs/heads/next", GITHUB_SHA }));
    expect(await client.pulls.list(repo).all()).toMatchObject([{ base: { ref: "next" } }]);
    expect(await client.git.getCommit({ repo, commit_sha: seed.sha("deps") })).toMatchObject({
      parents: [{ sha: GITHUB_SHA }],
    });
  });

  test("a pull request's event gives its base", async () => {
    const { pr, seed, client } = await setUp({ "a.txt": "1" });
    seed.addCommit({ branch: "next" });
    const variables = { GITHUB_REF: "refs/pull/9/merge", GITHUB_SHA: "0".repeat(40) };
    await pr(["a.txt"], inWorkflow("pull_request", { pull_request: { base: { ref: "next" } } }, variables));
    expect(await client.pulls.list(repo).all()).toMatchObject([{ base: { ref: "next" } }]);
  });
});

describe("--files-from", () => {
  const changed = async ({ client }: Awaited<ReturnType<typeof setUp>>) =>
    (await client.git.listTree({ repo, tree_sha: "deps" }).all())
      .filter(({ type, path }) => type === "blob" && path !== "README.md")
      .map(({ path }) => path)
      .sort();

  test("commits 2,500 files at once, where xargs would split them", async () => {
    const names = Array.from({ length: 2500 }, (_, index) => `${"deep/".repeat(10)}file-${1000 + index}.txt`);
    const world = await setUp(Object.fromEntries(names.map((name) => [name, name])));
    const { code } = await world.pr(["--force", "--files-from", "-"], { input: `${names.join("\0")}\0` });
    expect([code, await changed(world)]).toEqual([0, names]);
  });

  test.each([
    ["NULs", "a\0b\0café.txt\0 x \0\n"],
    ["CRLF, a mark and blank lines", "\ufeffa\r\n\r\n  b \r\ncafé.txt\r\n x "],
    ["Git's quotes", 'a\nb\n"caf\\303\\251.txt"\n x \n'],
    ["UTF-16", Buffer.from("\ufeffa\r\nb\r\ncafé.txt\r\n x \r\n", "utf16le")],
  ])("reads a list with %s", async (_, list) => {
    const world = await setUp({ a: "1", b: "2", "café.txt": "3", " x ": "4", named: "5" });
    expect((await world.pr(["named", "--files-from", tempFile("list", list)])).code).toBe(0);
    expect(await changed(world)).toEqual([" x ", "a", "b", "café.txt", "named"]);
  });

  test.each([
    [["--files-from", "-"], Buffer.from("ab\r\ncd\r\n", "utf16le"), "seems to be UTF-16"],
    [["--files-from", "-", "--body-file", "-"], "ab", "Only one flag"],
    [["--files-from", "missing"], "", 'Cannot read "missing"'],
  ])("%j is refused", async (args, input, message) => {
    const { pr, writes } = await setUp({ ab: "1" });
    expect(await pr(args, { input })).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
    expect(writes()).toEqual([]);
  });
});
