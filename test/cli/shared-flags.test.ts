// What several subcommands have in common: the cache, usage, dry runs, step outputs and a full disk.
import { readdirSync, readFileSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { Client, fileCache } from "hubwright";
import { describe, expect, test } from "vitest";
import { serveEtags } from "../support/etag-server.js";
import { example } from "../support/examples.js";
import { BIN, fakeGitHub, hubwright, launch, type Options, TOKEN, tempFile } from "./process.js";

const repo = "acme/widget";
const COMMENT = "comment --number 1 --body Hello";
const PR = "pr a.txt --branch deps --title Update";
const RELEASE = "release v1 a.txt";

async function setUp() {
  const github = await fakeGitHub();
  github.seed.addIssue();
  const cwd = dirname(tempFile("a.txt", "a"));
  const options = (env: Options["env"]) => ({ cwd, env: { GH_REPO: repo, ...env } });
  const run = (line: string, env?: Options["env"]) => hubwright(github.url, line.split(" "), options(env));
  /** No file can grow past 512 bytes. As on a disk that fills, the write that crosses the limit is a short one. */
  const runOnFullDisk = (line: string, env?: Options["env"]) =>
    launch(github.url, "sh", ["-c", `ulimit -f 1; exec "$0" ${line}`, BIN], options(env)).done;
  return { ...github, run, runOnFullDisk };
}

describe("--cache", () => {
  const paths = ["/repos/acme/a", "/repos/acme/b", "/repos/acme/c"];

  test("a run with a new token pays only for what changed, and no token is on disk", async () => {
    const github = await serveEtags({});
    const folder = dirname(tempFile("other"));
    const audit = (GITHUB_TOKEN: string) =>
      Promise.all(
        paths.map(async (path) => {
          const { stdout } = await hubwright(github.url, ["api", path, "--cache", folder], { env: { GITHUB_TOKEN } });
          return JSON.parse(stdout).stars;
        }),
      );
    expect(await audit("ghs_firstsecret")).toEqual([0, 0, 0]);
    expect(github.takeSpent().sort()).toEqual(paths);
    github.change("/repos/acme/b");
    expect(await audit("ghs_secondsecret")).toEqual([0, 1, 0]);
    expect(github.takeSpent()).toEqual(["/repos/acme/b"]);

    const files = readdirSync(folder, { recursive: true }).map((name) => join(folder, `${name}`));
    const stored = files.map((file) => file + (statSync(file).isFile() ? readFileSync(file, "utf8") : "")).join();
    expect(stored).toContain("acme/b");
    expect(stored).not.toContain("secret");
  });

  test("entries are found by a scope that never changes, and not by another repository's workflow", async () => {
    const body = JSON.stringify(example("repos/get"));
    const github = await serveEtags({ confirmsAnything: true, read: () => ({ body }) });
    const folder = dirname(tempFile("other"));
    const cacheScope = "hubwright-command:acme/audit";
    await new Client("ghs_first", { baseUrl: github.url, cache: fileCache(folder), cacheScope }).repos.get(repo);
    for (const GITHUB_REPOSITORY of ["acme/audit", "other/audit"]) {
      await hubwright(github.url, ["api", "repos.get", repo, "--cache", folder], { env: { GITHUB_REPOSITORY } });
    }
    expect(github.reads.map(({ status }) => status)).toEqual([200, 304, 200]);
  });

  test("a full disk costs only the cache", async () => {
    const { runOnFullDisk } = await setUp();
    const { code, stdout, stderr } = await runOnFullDisk("api repos.get --cache cache");
    expect([code, JSON.parse(stdout).full_name]).toEqual([0, repo]);
    expect(stderr).toContain("EFBIG");
  });
});

describe("--usage", () => {
  test("agrees with GitHub's count, and shows what the cache saved", async () => {
    const { run } = await setUp();
    const line = "api issues.list --cache cache --usage";
    expect((await run(line)).stderr).toMatch(
      /^hubwright: issues\/list-for-repo: 1 sent, 0 unchanged, 1 spent in core\nhubwright: core: 1 spent by this command, 0 by others, 4999 of 5000 left, reset in \d+ min\n$/,
    );
    expect((await run(line)).stderr).toMatch(/1 sent, 1 unchanged, 0 spent in core\n.* 4999 of 5000 left/);
  });

  test.each([
    ["rate-limit", 0],
    ["checks --ref main --timeout 0", 4],
    [COMMENT, 0],
    [PR, 0],
    [RELEASE, 0],
    ["deploy -e qa --ref main -- false", 1],
  ])("%s takes it and --cache, however it ends", async (line, exitCode) => {
    const { run, fake } = await setUp();
    const { code, stderr } = await run(line.replace(/^\S+/, "$& --usage --cache cache"));
    const sent = [...stderr.matchAll(/: (\d+) sent, /g)].reduce((sum, [, count]) => sum + Number(count), 0);
    expect([code, sent]).toEqual([exitCode, fake.requests.length]);
  });
});

test.each([
  [COMMENT, "issues/create-comment"],
  [PR, expect.stringMatching(/^git\/create-/)],
  [RELEASE, "repos/create-release"],
  ["api issues.close issue_number=1", "issues/update"],
  ["api repos/{owner}/{repo}/issues -f title=Crash", "POST /repos/{owner}/{repo}/issues"],
])("%s --dry-run prints its first write, and sends none", async (line, operation) => {
  const { run, fake } = await setUp();
  const GITHUB_OUTPUT = tempFile("outputs");
  const { code, stdout } = await run(`${line} --dry-run`, { GITHUB_OUTPUT });
  expect([code, JSON.parse(stdout).operation, readFileSync(GITHUB_OUTPUT, "utf8")]).toEqual([0, operation, ""]);
  expect(fake.requests.filter(({ method, operation }) => method !== "GET" && operation !== "graphql")).toEqual([]);
});

describe("step outputs", () => {
  async function withOutputs() {
    const world = await setUp();
    const outputsOf = async (line: string) => {
      const GITHUB_OUTPUT = tempFile("outputs");
      expect((await world.run(line, { GITHUB_OUTPUT })).code).toBe(0);
      const lines = readFileSync(GITHUB_OUTPUT, "utf8").matchAll(/^(\w+)=(.*)$/gm);
      return Object.fromEntries([...lines].map(([, name, value]) => [name, value]));
    };
    const shaOf = async (ref: string) => (await world.client.repos.getCommit({ repo, ref })).sha;
    return { ...world, client: new Client(TOKEN, { baseUrl: world.url }), outputsOf, shaOf };
  }

  test("of a comment and a pull request, also when nothing has changed", async () => {
    const { outputsOf, client, shaOf } = await withOutputs();
    const [comment, pull, again] = [await outputsOf(COMMENT), await outputsOf(PR), await outputsOf(PR)];
    const kept = await client.issues.listComments({ repo, issue_number: 1 }).first();
    expect(comment).toEqual({ id: `${kept?.id}`, number: "1", url: kept?.html_url });
    const { id, html_url } = await client.pulls.get({ repo, pull_number: 2 });
    expect([pull, again]).toEqual(Array(2).fill({ id: `${id}`, number: "2", url: html_url, sha: await shaOf("deps") }));
  });

  test("a release's commit is its tag's, and a draft's is its target until the tag exists", async () => {
    const { outputsOf, client, seed, shaOf } = await withOutputs();
    const old = await shaOf("main");
    await client.git.createRef({ repo, ref: "refs/tags/v10", sha: old });
    seed.addCommit({ files: { "b.txt": "b" } });
    expect((await outputsOf("release v1 --draft")).sha).toBe(await shaOf("main"));
    expect((await outputsOf("release v10 --draft")).sha).toBe(old);
    const outputs = await outputsOf("release v10");
    const { id, html_url } = await client.releases.getLatest(repo);
    expect(outputs).toEqual({ id: `${id}`, url: html_url, sha: old });
  });

  test("a file that is not there, as in a container, is no failure", async () => {
    const { run } = await setUp();
    const outcome = await run(COMMENT, { GITHUB_OUTPUT: "missing/outputs" });
    expect(outcome).toMatchObject({ code: 0, stderr: expect.stringContaining("GITHUB_OUTPUT") });
  });
});

describe("a disk that fills in the last write", () => {
  const ALMOST_FULL = `${"x".repeat(508)}\n`;

  test.each([
    "api repos.get",
    "api issues.list",
    "api repos.readFile path=README.md",
    "api user",
    "rate-limit",
    COMMENT,
    PR,
    RELEASE,
    "--help",
    "--version",
  ])("of stdout fails %s", async (line) => {
    const { runOnFullDisk } = await setUp();
    const outcome = await runOnFullDisk(`${line} >> "$OUT"`, { OUT: tempFile("out", ALMOST_FULL) });
    expect(outcome).toMatchObject({ code: 1, stderr: expect.stringContaining("Cannot write the output") });
  });

  test.each([
    [COMMENT, 1],
    ["deploy -e qa --ref main -- true", 0],
  ])("of GITHUB_OUTPUT leaves no half value after %s", async (line, code) => {
    const { runOnFullDisk } = await setUp();
    const GITHUB_OUTPUT = tempFile("outputs", ALMOST_FULL);
    expect(await runOnFullDisk(line, { GITHUB_OUTPUT })).toMatchObject({
      code,
      stderr: expect.stringContaining("EFBIG"),
    });
    expect(readFileSync(GITHUB_OUTPUT, "utf8")).toBe(ALMOST_FULL);
  });
});
