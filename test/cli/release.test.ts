import { writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { needs } from "../support/platform.js";
import { fakeGitHub, hubwright, start, startOnTerminal, tempFile, until } from "./process.js";

const repo = "acme/widget";
const RELEASE = ["release", "-R", repo, "v1"];
const EVERY_BYTE = Buffer.from(Array.from({ length: 3_000_000 }, (_, index) => index % 256));

async function github() {
  const world = await fakeGitHub();
  return {
    ...world,
    releases: () => world.client.releases.list({ repo }).all(),
    uploads: () => world.fake.requests.filter(({ operation }) => operation === "releases.uploadAsset"),
  };
}

test("publishes the files with the release, and prints its URL alone", async () => {
  const { url, client, releases } = await github();
  const files = [tempFile("app.bin", EVERY_BYTE), tempFile("notes.txt", "hello")];
  const flags = ["--title", "One", "--notes-file", "-", "--generate-notes", "--prerelease"];

  expect(await hubwright(url, [...RELEASE, ...files, ...flags], { input: "- naïve\n" })).toMatchObject({
    code: 0,
    stdout: `${url}/acme/widget/releases/tag/v1\n`,
    stderr: "hubwright: Sent app.bin (3.0 MB).\nhubwright: Sent notes.txt (5 B).\n",
  });
  const found = await releases();
  const body = expect.stringMatching(/^- naïve\n.*Full Changelog/s);
  const assets = [{ name: "app.bin" }, { name: "notes.txt", content_type: "text/plain" }];
  expect(found).toMatchObject([{ tag_name: "v1", name: "One", body, draft: false, prerelease: true, assets }]);
  const download = await client.releases.downloadAsset({ repo, asset_id: found[0]?.assets[0]?.id as number });
  expect(EVERY_BYTE.equals(await download.bytes())).toBe(true);
});

test("--draft leaves a draft, which a later run publishes", async () => {
  const { url, releases } = await github();
  await hubwright(url, [...RELEASE, tempFile("a.txt", "a"), "--draft", "--notes", "--force is gone"]);
  expect(await releases()).toMatchObject([{ draft: true }]);
  await hubwright(url, [...RELEASE, tempFile("b.txt", "b")]);
  expect(await releases()).toMatchObject([
    { draft: false, body: "--force is gone", assets: [{ size: 1 }, { size: 1 }] },
  ]);
});

test.each([
  ["a refusal", 403, { code: 1, stderr: expect.stringMatching(/failed with 403.*\n$/) }],
  ["SIGTERM", "timeout", { signal: "SIGTERM" }],
] as const)("after %s nothing is public, and a second run does what is left", async (_, fault, outcome) => {
  const { fake, url, releases, uploads } = await github();
  const args = [...RELEASE, tempFile("a.txt", "a"), tempFile("b.txt", "b")];
  fake.fail("releases.uploadAsset", fault, { skip: 1 });

  const run = start(url, args);
  await until(() => uploads().length === 2);
  if (fault === "timeout") run.child.kill("SIGTERM");
  expect(await run.done).toMatchObject({ ...outcome, stdout: "" });
  expect(await releases()).toMatchObject([{ draft: true }]);

  expect(await hubwright(url, args)).toMatchObject({ code: 0, stderr: "hubwright: Sent b.txt (1 B).\n" });
  expect(await releases()).toMatchObject([{ draft: false, assets: [{ name: "a.txt" }, { name: "b.txt" }] }]);
});

describe("a release that is already published", () => {
  async function published() {
    const world = await github();
    world.seed.addRelease({ tag_name: "v1", name: "One", body: "Old\r\nnotes", assets: { "a.txt": "old" } });
    return world;
  }

  test("is left alone by the same command", async () => {
    const { fake, url } = await published();
    const args = [...RELEASE, tempFile("a.txt", "old"), "--title", "One", "--notes", "Old\nnotes\n"];
    expect(await hubwright(url, args)).toMatchObject({ code: 0, stderr: "" });
    expect(fake.requests.filter(({ method }) => method !== "GET")).toEqual([]);
  });

  test("takes a changed file only with --replace", async () => {
    const { url, releases } = await published();
    const args = [...RELEASE, tempFile("a.txt", "newer")];
    expect(await hubwright(url, args)).toMatchObject({ code: 2, stderr: expect.stringContaining("Pass --replace") });
    expect(await releases()).toMatchObject([{ assets: [{ size: 3 }] }]);
    expect((await hubwright(url, [...args, "--replace"])).code).toBe(0);
    expect(await releases()).toMatchObject([{ assets: [{ name: "a.txt", size: 5 }] }]);
  });

  test("is not changed by flags, which is told", async () => {
    const { url, releases } = await published();
    const flags = ["--title", "Two", "--notes", "New", "--generate-notes", "--draft", "--prerelease", "--latest=false"];
    expect(await hubwright(url, [...RELEASE, ...flags])).toMatchObject({
      code: 0,
      stderr:
        "hubwright: v1 was already published, so --title, --notes, --generate-notes, --draft, --prerelease, --latest had no effect.\n",
    });
    expect(await releases()).toMatchObject([{ name: "One", draft: false, prerelease: false }]);
  });
});

test("in Actions the tag goes on the workflow's commit, unless --target says otherwise", async () => {
  const { seed, url } = await github();
  const [built, later] = [seed.sha(), seed.addCommit({ files: { "later.txt": "x" } })];
  const env = { GITHUB_ACTIONS: "true", GITHUB_REPOSITORY: repo, GITHUB_SHA: built };

  await hubwright(url, ["release", "v1"], { env });
  await hubwright(url, ["release", "v2", "--target", "main"], { env });
  expect([seed.sha("v1"), seed.sha("v2")]).toEqual([built, later]);
});

test("a tag that exists gets no target, which GitHub would refuse to a workflow's token", async () => {
  const { fake, seed, url, client } = await github();
  await client.git.createRef({ repo, ref: "refs/tags/v4", sha: seed.sha() });
  const env = { GITHUB_ACTIONS: "true", GITHUB_REPOSITORY: repo, GITHUB_SHA: seed.sha() };

  expect(await hubwright(url, ["release", "refs/tags/v4"], { env })).toMatchObject({
    code: 0,
    stdout: `${url}/acme/widget/releases/tag/v4\n`,
  });
  expect(fake.requests.filter(({ params }) => "target_commitish" in params)).toEqual([]);
});

test("--latest=false leaves the latest release as it is, and UTF-16 notes are read", async () => {
  const { seed, url, client } = await github();
  seed.addRelease({ tag_name: "v2" });
  const notes = tempFile("notes.md", Buffer.from("\ufeffnaïve", "utf16le"));
  expect(await hubwright(url, [...RELEASE, "--latest=false", "--notes-file", notes])).toMatchObject({ stderr: "" });
  expect(await client.releases.getByTag({ repo, tag: "v1" })).toMatchObject({ body: "naïve" });
  expect(await client.releases.getLatest(repo)).toMatchObject({ tag_name: "v2" });
});

test("globs are expanded and labels read, unless a file has that very name", async () => {
  const { url, releases } = await github();
  const folder = dirname(tempFile("b.zip", "b"));
  for (const name of ["a.zip", ".hidden.zip", "c#.txt", "[d].txt", "d.txt", "e.tgz"])
    writeFileSync(join(folder, name), "x");
  const files = ["*.zip", "b.zip#For C#", "c#.txt", "[d].txt", "**/*.{tgz,txz}#Source"].map((name) =>
    join(folder, name),
  );

  expect(await hubwright(url, [...RELEASE, ...files])).toMatchObject({ code: 0 });
  expect((await releases())[0]?.assets.map(({ name, label }) => `${name} ${label ?? ""}`.trim())).toEqual([
    "a.zip",
    "b.zip For C#",
    "c.txt",
    "d.txt",
    "e.tgz Source",
  ]);
});

test.each([
  [["package.json", "README.md"], '"package.json" is a file. Give the tag first.'],
  [["", "package.json"], "It is empty"],
  [["v1", ""], "It is empty"],
  [["v1", "package.json", "nothing/*.zip"], 'Cannot read "nothing/*.zip"'],
  [["package.json#Label", "README.md"], "is a file. Give the tag first."],
  [["*.json", "README.md"], '"tag_name" must be a tag'],
  [["refs/heads/main"], '"tag_name" must be a tag'],
  [["v1", "*.json#Label"], 'cannot all be shown as "Label"'],
  [["v1", "--latest=no"], "Allowed choices are true, false, legacy"],
  [["v1", "src"], "is not a file"],
  [["v1", "package.json", "test/runtimes/package.json"], "Give one another name"],
  [["v1", "--title", "--draft"], "seems to be missing"],
  [["v1", "--notes", "--title=A b"], "seems to be missing"],
  [["v1", "--notes", "--draft"], "seems to be missing"],
  [["v1", "--notes", "a", "--notes-file", "b"], "cannot be used with"],
  [["v1", "--notes-file", "missing.md"], 'Cannot read "missing.md"'],
])("%j is refused before any request", async (args, message) => {
  const { fake, url } = await github();
  const outcome = await hubwright(url, ["release", "-R", repo, ...args]);
  expect(outcome).toMatchObject({ code: 2, stdout: "", stderr: expect.stringMatching(/^hubwright: .*\n$/) });
  expect(outcome.stderr).toContain(message);
  expect(fake.requests).toEqual([]);
});

test("a terminal gets a bar that is cleared, and no control character of a name", async () => {
  needs("terminal");
  const { url } = await github();
  const file = tempFile("app\x1b[2J.bin", EVERY_BYTE);

  const { code, stdout } = await startOnTerminal(url, [...RELEASE, file]).done;
  expect([code, stdout]).toEqual([0, expect.stringMatching(/[█░]{20} +\d+% of 3\.0 MB {2}app\\u001b\[2J\.bin/)]);
  expect(stdout.split("\r\x1b[K").at(-1)).toBe(
    `hubwright: Sent app\\u001b[2J.bin (3.0 MB).\r\n${url}/acme/widget/releases/tag/v1\r\n`,
  );
  const plain = await startOnTerminal(url, ["release", "-R", repo, "v2", file], { env: { TERM: "dumb" } }).done;
  expect([plain.code, plain.stdout.includes("\x1b")]).toEqual([0, false]);
});
