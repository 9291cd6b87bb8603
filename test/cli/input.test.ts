// Files and arguments as Windows saves them.
import { expect, test } from "vitest";
import { fakeGitHub, hubwright, tempFile } from "./process.js";

const repo = "acme/widget";
const NOTES = "## Größe 🚀\r\n- Smaller\r\n";
const utf16 = (text: string) => Buffer.from(text, "utf16le");

test.each([
  ["UTF-8 with a byte-order mark", Buffer.from(`\ufeff${NOTES}`)],
  ["UTF-16", utf16(`\ufeff${NOTES}`)],
  ["big-endian UTF-16", utf16(`\ufeff${NOTES}`).swap16()],
])("notes in %s are read", async (_, bytes) => {
  const { url, client } = await fakeGitHub();
  await hubwright(url, ["release", "v1", "-R", repo, "--notes-file", tempFile("notes.md", bytes)]);
  expect(await client.releases.list(repo).all()).toMatchObject([{ body: NOTES }]);
});

test("JSON in UTF-16 is read from stdin", async () => {
  const { url, client } = await fakeGitHub();
  const input = utf16('\ufeff["bug", "größe"]\r\n');
  await hubwright(url, ["api", "issues.create", `repo=${repo}`, "title=Squeak", "labels@=-"], { input });
  expect((await client.issues.get({ repo, issue_number: 1 })).labels).toMatchObject([
    { name: "bug" },
    { name: "größe" },
  ]);
});

test.each([
  [utf16("## Notes"), "seems to be UTF-16 without a byte-order mark"],
  [utf16("\ufeff## Notes").subarray(0, -1), "is not UTF-16LE text"],
  [Buffer.from([0xff, 0xfe, 0, 0, 0x41, 0, 0, 0]), "is UTF-32LE text"],
  [Buffer.from("Größe", "latin1"), "is not UTF-8 text"],
])("a file that cannot be read for certain is refused by name (%#)", async (bytes, words) => {
  const { url, fake } = await fakeGitHub();
  const outcome = await hubwright(url, ["release", "v1", "-R", repo, "--notes-file", tempFile("notes.md", bytes)]);
  expect([outcome.code, outcome.stderr, fake.requests]).toEqual([2, expect.stringContaining(words), []]);
});

test.each([[["--title", "One\r", "--prerelease\r"]], [["--prerelease", "--title", "One", "\r"]]])(
  "the carriage returns in %j are dropped",
  async (flags) => {
    const { url, client } = await fakeGitHub();
    await hubwright(url, ["release", "v1\r", "-R", `${repo}\r`, ...flags]);
    expect(await client.releases.list(repo).all()).toMatchObject([{ tag_name: "v1", name: "One", prerelease: true }]);
  },
);
