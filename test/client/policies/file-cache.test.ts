import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ArgumentError, Client, fileCache } from "hubwright";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { etagGitHub } from "../../support/etag-server.js";
import { runScript } from "../../support/run-script.js";

const BLOCK = 4096;
const isWindows = process.platform === "win32";
let dir: string;
let folder: string;

beforeEach(() => {
  dir = fs.mkdtempSync(join(tmpdir(), "hubwright-"));
  folder = join(dir, "hubwright-cache-v1");
  return () => fs.rmSync(dir, { recursive: true });
});
afterEach(() => void vi.restoreAllMocks());

const files = (ending: string) =>
  fs.readdirSync(folder).flatMap((name) => (name.endsWith(ending) ? [join(folder, name)] : []));
const spaceUsed = () =>
  [...files(".entry"), ...files(".draft")].reduce(
    (sum, file) => sum + Math.ceil(fs.statSync(file).size / BLOCK) * BLOCK,
    0,
  );
const runWriter = (...args: string[]) =>
  runScript(new URL("./file-cache-writer.ts", import.meta.url), [dir, ...args], 25_000);

test("gives another store what one has set, until it is deleted", async () => {
  const value = { body: "é 語 😀 \n \ud800" };

  expect(await fileCache(dir).get("../a/key")).toBeUndefined();
  await fileCache(dir).set("../a/key", value);
  expect(await fileCache(dir).get("../a/key")).toEqual(value);
  await fileCache(dir).delete("../a/key");
  await fileCache(dir).delete("../a/key");
  expect(await fileCache(dir).get("../a/key")).toBeUndefined();
});

test("reads the stored format, which users keep across releases", async () => {
  fs.mkdirSync(folder);
  fs.writeFileSync(
    join(folder, "2c70e12b7a0646f92279f427c7b38e7334d8e5389cff167a1dc30e73f826b683.entry"),
    '2121f73e4db5ab4fb55624d5054f6be88c96fe763955ff7cbdb17ec58336cd21\n{"a":"é"}',
  );

  expect(await fileCache(dir).get("key")).toEqual({ a: "é" });
});

test.each<[string, (text: string, other: string) => string]>([
  ["cut short", (text) => text.slice(0, -3)],
  ["empty", () => ""],
  ["full of zeros", (text) => "\0".repeat(text.length)],
  ["changed in one character", (text) => text.replace(/"100"$/, '"900"')],
  ["saved by an editor", (text) => `\ufeff${text.replaceAll("\n", "\r\n")}\r\n`],
  ["another key's", (_, other) => other],
])("takes a file that is %s for a miss, and writes over it", async (_, damage) => {
  const cache = fileCache(dir);
  await cache.set("key", "100");
  const [file] = files(".entry");
  await cache.set("other", "200");
  const other = files(".entry").find((name) => name !== file) as string;

  fs.writeFileSync(file, damage(fs.readFileSync(file, "utf8"), fs.readFileSync(other, "utf8")));
  expect(await cache.get("key")).toBeUndefined();
  await cache.set("key", "300");
  expect(await cache.get("key")).toBe("300");
});

describe("the bound", () => {
  const maxBytes = 21 * BLOCK;

  test("holds over many short runs, which keep what is in use and delete no file of another's", async () => {
    fs.mkdirSync(join(folder, `${"a".repeat(64)}.entry.d`), { recursive: true });
    const others = [join(dir, `${"a".repeat(64)}.entry`), join(folder, "notes.txt"), join(folder, "my.entry.bak")];
    for (const file of others) fs.writeFileSync(file, "mine");
    await fileCache(dir, { maxBytes }).set("in use", 1);

    for (let run = 0; run < 60; run++) {
      const cache = fileCache(dir, { maxBytes });
      await cache.set(`key-${run}`, "x".repeat(run * 100));
      expect([await cache.get("in use"), await cache.get(`key-${run}`)]).toEqual([1, "x".repeat(run * 100)]);
      expect(spaceUsed()).toBeLessThanOrEqual(maxBytes);
    }
    expect(await fileCache(dir).get("key-0")).toBeUndefined();
    expect(others.map((file) => fs.readFileSync(file, "utf8"))).toEqual(["mine", "mine", "mine"]);
  });

  test("holds for writes at once, when it is lowered, and when the tally is lost", async () => {
    let count = 0;
    const fill = (cache = fileCache(dir, { maxBytes })) =>
      Promise.all(Array.from({ length: 100 }, () => cache.set(`key-${count++}`, 1)));

    await fill(fileCache(dir));
    expect(spaceUsed()).toBe(100 * BLOCK);
    await fill();
    expect(spaceUsed()).toBe(20 * BLOCK);
    fs.rmSync(join(folder, "tally"));
    await fill();
    expect(spaceUsed()).toBe(20 * BLOCK);
  });

  test("leaves out a value larger than it, which pushes nothing else out", async () => {
    const cache = fileCache(dir, { maxBytes });

    await Promise.all([cache.set("small", 1), cache.set("large", 2)]);
    await cache.set("large", "x".repeat(maxBytes));
    expect([await cache.get("small"), await cache.get("large")]).toEqual([1, undefined]);
  });

  test("is kept without listing the folder at a start, even in a restored copy", async () => {
    await fileCache(join(dir, "saved")).set("old", 1);
    fs.cpSync(join(dir, "saved"), dir, { recursive: true });
    const listing = vi.spyOn(fs.promises, "opendir");
    const cache = fileCache(dir, { maxBytes });

    await cache.set("new", 2);
    expect([await cache.get("old"), await cache.get("new"), listing.mock.calls]).toEqual([1, 2, []]);
    await cache.set("large", "x".repeat(19 * BLOCK));
    expect(listing).toHaveBeenCalledOnce();
  });

  test("holds for two processes, which never read a part of an entry", async () => {
    const results = await Promise.all([runWriter(`${maxBytes}`), runWriter(`${maxBytes}`)]);

    expect(results).toEqual(Array(2).fill({ exit: 0, output: "" }));
    expect(spaceUsed()).toBeLessThanOrEqual(maxBytes + 2 * BLOCK);
  });
});

test("after a kill in mid-write, has the old value, and in time sweeps the draft away", async () => {
  const cache = fileCache(dir, { maxBytes: 6 * BLOCK });
  await cache.set("key-0", "key-0".repeat(500));

  expect((await runWriter(`${6 * BLOCK}`, "killed")).exit).not.toBe(0);
  expect([await cache.get("key-0"), files(".draft").length]).toEqual(["key-0".repeat(500), 1]);
  for (let index = 0; index < 10; index++) await cache.set(`later-${index}`, index);
  expect(files(".draft")).toEqual([]);
});

test("on a full disk, leaves no part of a file, and calls go on with what it has", async () => {
  const server = etagGitHub();
  const warn = vi.fn();
  const github = new Client("token", { cache: fileCache(dir), fetch: server.fetch, logger: { warn } });
  await github.request("GET /old");
  const write = fs.writeFileSync;
  vi.spyOn(fs, "writeFileSync").mockImplementation((path, content, options) => {
    if (typeof content === "string") return write(path, content, options);
    write(path, "the start");
    throw Object.assign(new Error("ENOSPC: no space left on device"), { code: "ENOSPC" });
  });

  for (const path of ["/new", "/new", "/old"]) await github.request(`GET ${path}`);
  expect([server.takeSpent(), files(".draft")]).toEqual([["/old", "/new", "/new"], []]);
  expect(warn.mock.calls).toEqual([[expect.stringContaining("no space left")]]);
});

describe.skipIf(isWindows)("where files have owners and modes, which Windows lacks", () => {
  const modeOf = (path: string) => fs.statSync(path).mode & 0o777;

  test("only its user can read it, even after a restore that lost the modes", async () => {
    fs.chmodSync(dir, 0o755);
    await fileCache(dir).set("key", 1);
    expect([dir, folder, ...files("")].map(modeOf)).toEqual([0o755, 0o700, 0o600, 0o600]);

    fs.chmodSync(folder, 0o755);
    expect([await fileCache(dir).get("key"), modeOf(folder)]).toEqual([1, 0o700]);
  });

  test("a folder of another user's is not used, nor a link in its place", async () => {
    await fileCache(dir).set("key", 1);
    fs.mkdirSync(join(dir, "linked"));
    fs.symlinkSync(folder, join(dir, "linked", "hubwright-cache-v1"));

    expect(() => fileCache(join(dir, "linked")).get("key")).toThrow("is not a folder");
    vi.spyOn(process, "getuid").mockReturnValue(fs.statSync(folder).uid + 1);
    expect(() => fileCache(dir).get("key")).toThrow("belongs to another user");
    await expect(fileCache(dir).set("key", 2)).rejects.toThrow("belongs to another user");
  });
});

test("starts again if its folder is removed", async () => {
  const cache = fileCache(join(dir, "deep", "er"));
  await cache.set("key", 1);

  fs.rmSync(join(dir, "deep"), { recursive: true });
  await cache.set("key", 2);
  expect(await cache.get("key")).toBe(2);
});

test.each<any>([[""], [undefined], ["dir", { maxBytes: "1 GB" }], ["dir", { maxBytes: 0 }], ["dir", { max: 1 }]])(
  "refuses %j, %j",
  (path, options) => expect(() => fileCache(path, options)).toThrow(ArgumentError),
);
