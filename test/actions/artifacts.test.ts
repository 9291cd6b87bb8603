import { createHash, randomBytes } from "node:crypto";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ArgumentError, Client, ConnectionError, PaginationError } from "hubwright";
import { ArtifactError, extractArtifact } from "hubwright/actions";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { example } from "../support/examples.js";
import { needs } from "../support/platform.js";
import { sendJson, serve } from "../support/server.js";
import { link, zip } from "../support/zip.js";

const repo = "acme/widget";
const file = (name: string, data: string | Buffer = "new") => ({ name, data });
const good = file("kept.txt");

/** Every path below `folder`, with a file's text or a link's target. */
function contents(folder: string, prefix = ""): Record<string, string> {
  const found = fs.readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const [path, name] = [join(folder, entry.name), prefix + entry.name];
    if (entry.isDirectory()) return [[name, "/"], ...Object.entries(contents(path, `${name}/`))];
    return [[name, entry.isFile() ? fs.readFileSync(path, "latin1") : `-> ${fs.readlinkSync(path)}`]];
  });
  return Object.fromEntries(found);
}

/** Serves the artifacts, one to a page, with ids from 1. `to` has a file in it, and a folder beside it. */
async function setting(...artifacts: any[]) {
  const models = artifacts.map(({ body = "", headers, send, ...fields }, index) => {
    const digest = `sha256:${createHash("sha256").update(body).digest("hex")}`;
    return example("actions/get-artifact", { id: index + 1, node_id: `A${index}`, name: "dist", digest, ...fields });
  });
  const storage = await serve(({ url }, response) => {
    const { body, headers = { "content-type": "application/zip" }, send } = artifacts[Number(url.slice(1)) - 1];
    if (send) send(response, body);
    else response.writeHead(200, headers).end(body);
  });
  const api = await serve(({ url }, response) => {
    const { pathname, searchParams } = new URL(url, api.url);
    const [, id, isDownload] = /artifacts\/(\d+)(\/zip)?$/.exec(pathname) ?? [];
    if (isDownload) return response.writeHead(302, { location: `${storage.url}/${id}` }).end();
    if (id) return sendJson(response, 200, models[Number(id) - 1]);
    const page = Number(searchParams.get("page") ?? 1);
    const next = page < models.length ? { link: `<${api.url}${pathname}?page=${page + 1}>; rel="next"` } : {};
    sendJson(response, 200, { total_count: models.length, artifacts: [models[page - 1]] }, next);
  });
  const home = fs.mkdtempSync(join(tmpdir(), "hubwright-artifact-"));
  onTestFinished(() => fs.rmSync(home, { recursive: true }));
  const to = join(home, "to");
  for (const folder of [to, join(to, "sub"), join(home, "to-outside")]) fs.mkdirSync(folder);
  fs.writeFileSync(join(to, "kept.txt"), "old");
  const github = new Client("token", { baseUrl: api.url });
  const extract = (params?: any, options?: any) =>
    extractArtifact(github, { repo, artifact_id: 1, to, ...params }, options);
  /** The error of a call that must fail and change nothing. */
  const refusal = async (params?: any, options?: any) => {
    const before = contents(home);
    const error = await extract(params, options).then(expect.unreachable, (error) => error);
    expect(contents(home)).toEqual(before);
    return error;
  };
  return { home, to, extract, refusal, api, storage };
}

const BEFORE = { "kept.txt": "old", sub: "/" };

describe("extractArtifact", () => {
  test("drops the line ends around the name and the folder", async () => {
    const { home, to, extract } = await setting({ body: zip(good) });
    await extract({ artifact_id: undefined, run_id: 7, name: "dist\r", to: `${to}\r\n` });
    expect([contents(to)["kept.txt"], fs.readdirSync(home)]).toEqual(["new", ["to", "to-outside"]]);
  });

  test("says that an Octokit is not a client", () =>
    expect(extractArtifact({ rest: {} } as any, { repo, artifact_id: 1, to: tmpdir() })).rejects.toThrow(
      /"github" must be a Client.*octokit\.hubwright/,
    ));

  test("gives up on a list of artifacts that does not end", async () => {
    const { refusal, api } = await setting(...Array(120).fill({ name: "other" }));
    expect(await refusal({ artifact_id: undefined, run_id: 7, name: "dist" })).toBeInstanceOf(PaginationError);
    expect(api.requests).toHaveLength(100);
  });

  test("unpacks files, folders and links beside what is there", async () => {
    needs("symlinks", "modes");
    const [inner, noise] = [zip(file("inner.txt")), randomBytes(200_000)];
    const body = zip(
      { name: "./" },
      { name: "empty/" },
      { name: "bin/run", data: "#!", mode: 0o104755 },
      { ...file("inner.zip", inner), stored: true },
      file("sub\\größe", "first"),
      file("./sub//größe", noise),
      file("..none", ""),
      link("sub/run", "../bin/run"),
    );
    const { to, extract, api, storage } = await setting({ body });
    const { artifact, files } = await extract({ maxFiles: 6 });
    expect([artifact.id, files]).toEqual([1, ["bin/run", "inner.zip", "sub/größe", "..none", "sub/run"]]);
    expect(contents(to)).toEqual({
      ...BEFORE,
      empty: "/",
      bin: "/",
      "bin/run": "#!",
      "inner.zip": inner.toString("latin1"),
      "sub/größe": noise.toString("latin1"),
      "..none": "",
      "sub/run": "-> ../bin/run",
    });
    expect(["bin/run", "..none"].map((name) => fs.statSync(join(to, name)).mode & 0o7700)).toEqual([0o700, 0o600]);
    const path = "/repos/acme/widget/actions/artifacts/1";
    expect(api.requests.map(({ url }) => url)).toEqual([path, `${path}/zip`]);
    expect(storage.requests[0]?.headers.authorization).toBeUndefined();
    expect((await extract()).files).toEqual(files);
  });

  test("follows links that stay inside, and replaces a file without writing into it", async () => {
    needs("symlinks");
    const { home, to, extract } = await setting({ body: zip(file("alias/a"), good), digest: null });
    fs.symlinkSync("sub", join(to, "alias"));
    fs.symlinkSync("to", join(home, "via"));
    fs.linkSync(join(to, "kept.txt"), join(home, "twin"));
    await extract({ to: join(home, "via"), maxBytes: 6 });
    expect(contents(home)).toMatchObject({ "to/sub/a": "new", "to/kept.txt": "new", twin: "old" });
  });

  const attachment = (type: string, name: string) => ({ "content-type": type, "content-disposition": name });
  test.each<[any, string]>([
    [{ "content-type": "application/java-archive" }, "dist"],
    [attachment("application/octet-stream", 'attachment; filename="my app.jar"'), "my app.jar"],
    [attachment("text/plain", "attachment; filename=a.txt; filename*=UTF-8''%C3%A4.txt"), "ä.txt"],
    [attachment("application/octet-stream", "attachment; filename=dist.zip"), "inner"],
    [{ "content-type": "zip" }, "inner"],
    [{ "content-type": "Application/X-Zip-Compressed; a=b" }, "inner"],
  ])("a download with %j gives %s", async (headers, name) => {
    const body = zip(file("inner"));
    const { home, extract } = await setting({ body, headers });
    expect((await extract({ to: join(home, "a/b") })).files).toEqual([name]);
    expect(contents(join(home, "a/b"))).toEqual({ [name]: name === "inner" ? "new" : body.toString("latin1") });
  });

  test("by name, it takes the newest on any page, and never an older one in its place", async () => {
    const made = (day: number, fields = {}) => ({
      body: zip(good),
      created_at: `2026-01-0${day}T00:00:00Z`,
      ...fields,
    });
    const logs = [made(1, { name: "logs" }), made(9, { name: "logs", expired: true })];
    const { extract, refusal, api } = await setting(made(1, { expired: true }), made(3), made(3), made(2), ...logs);
    const named = (name: string) => ({ artifact_id: undefined, run_id: 7, name });
    expect((await refusal(named("logs"))).code).toBe("expired");
    expect((await refusal(named("Dist"))).code).toBe("not_found");
    expect((await extract(named("dist"))).artifact.id).toBe(3);
    expect(api.requests[0]?.url).toMatch(/^\/repos\/acme\/widget\/actions\/runs\/7\/artifacts\?.*name=logs/);
  });

  const bare = { body: "0123456789", headers: { "content-type": "text/plain" } };
  const digest = `sha256:${"0".repeat(64)}`;
  const goodThen = (...entries: any[]) => ({ body: zip(good, file("new/a"), ...entries) });
  const zeros = file("zeros", Buffer.alloc(2_000_000));
  test.each<[string, any, string, any?]>([
    ["a wrong digest", { ...goodThen(), digest }, "wrong_digest"],
    ["a bare file's wrong digest", { ...bare, digest }, "wrong_digest"],
    ["a 410", { send: (response: any) => sendJson(response, 410, { message: "Gone" }) }, "expired"],
    ["what is no zip", { body: "<html>" }, "corrupt"],
    ["a wrong checksum", goodThen({ ...file("b"), claims: { crc: 1 } }), "corrupt"],
    ["a stored entry's wrong checksum", goodThen({ ...file("b"), stored: true, claims: { crc: 1 } }), "corrupt"],
    ["a size that is too small", goodThen({ ...zeros, claims: { size: 5 } }), "corrupt"],
    ["a file that is a folder too", goodThen(file("new")), "corrupt"],
    ["an entry below its own link", goodThen(link("l", "sub"), file("l/a")), "corrupt"],
    ...["../x", "a/../../x", "..\\x", "/x", "C:x", "a\0b", "../x/"].map((name): any => [
      `the name ${JSON.stringify(name)}`,
      goodThen(file(name)),
      "unsafe_path",
    ]),
    ...["..", "../to-outside", "/", "sub/../..", "l"].map((target): any => [
      `a link to ${target}`,
      goodThen(link("l", target)),
      "unsafe_path",
    ]),
    ["a link that climbs after another", goodThen(link("here", "."), link("l", "here/..")), "unsafe_path"],
    ["a bare file's name", { ...bare, headers: attachment("text/plain", 'inline; filename="../x"') }, "unsafe_path"],
    ["a file where a folder is", goodThen(file("sub")), "conflict"],
    ["a folder where a file is", { body: zip(file("a"), file("kept.txt/a")) }, "conflict"],
    ["too many bytes", goodThen(zeros), "too_large", { maxBytes: 2_000_005 }],
    ["a bare file of too many bytes", bare, "too_large", { maxBytes: 9 }],
    ["too many files", goodThen(link("l", "sub")), "too_many_files", { maxFiles: 2 }],
  ])("refuses %s, and changes nothing", async (_, artifact, code, params) => {
    const error = await (await setting(artifact)).refusal(params);
    expect(error).toBeInstanceOf(ArtifactError);
    expect(error.code).toBe(code);
  });

  test.each<[string, any[]]>([
    ["../../to-outside", [file("sub/out/a")]],
    ["../../missing", [file("sub/out/a")]],
    ["../../to-outside/a", [file("sub/out")]],
    ["../../to-outside", [link("l", "sub/out")]],
    ["../../to-outside", [link("l", "m/out"), link("m", "sub")]],
  ])("refuses to use a link to %s that is in the folder (%#)", async (target, entries) => {
    needs("symlinks");
    const { to, refusal } = await setting(goodThen(...entries));
    fs.symlinkSync(target, join(to, "sub/out"));
    expect((await refusal()).code).toBe("unsafe_path");
  });

  test.each([
    ["too_many_files", { maxFiles: 2 }],
    ["too_large", { maxBytes: 8 }],
  ])("%s is told from the zip's index, before a file is unpacked", async (code, limit) => {
    const { refusal } = await setting(goodThen({ name: "folder/" }, file("b")));
    const open = vi.spyOn(fs.promises, "open");
    onTestFinished(() => open.mockRestore());
    expect((await refusal(limit)).code).toBe(code);
    expect(open.mock.calls.filter(([path]) => !String(path).endsWith("archive"))).toEqual([]);
  });

  test("the work grows with a path's depth, and not with its square", async () => {
    const name = `${"d/".repeat(100)}f`;
    const { extract } = await setting({ body: zip(file(name)) });
    const spies = (["realpath", "readlink", "lstat"] as const).map((step) => vi.spyOn(fs.promises, step));
    onTestFinished(() => spies.forEach((spy) => void spy.mockRestore()));
    expect((await extract()).files).toEqual([name]);
    expect(spies.flatMap((spy) => spy.mock.calls as unknown[]).length).toBeLessThan(300);
  });

  test("a disk that fills at an entry's last write is not taken for a corrupt zip", async () => {
    const { refusal } = await setting({ body: zip(good, zeros) });
    const full = Object.assign(new Error("No space left"), { code: "ENOSPC", syscall: "write" });
    const { open } = fs.promises;
    let room = zeros.data.length;
    const appendFile = (chunk: Uint8Array) => {
      room -= chunk.length;
      if (room < 0) throw full;
    };
    const spy = vi.spyOn(fs.promises, "open").mockImplementation(async (path, ...rest) => {
      const handle = await open(path, ...rest);
      return String(path).endsWith("archive") ? handle : Object.assign(handle, { appendFile });
    });
    onTestFinished(() => spy.mockRestore());
    expect(await refusal()).toBe(full);
  });

  test("a cut download leaves not even the folder", async () => {
    const send = (response: any) =>
      response.writeHead(200, { "content-length": 99 }).write("PK", () => response.destroy());
    const { home, refusal } = await setting({ send });
    expect(await refusal({ to: join(home, "a/b") }, { retry: false })).toBeInstanceOf(ConnectionError);
  });

  test("an abort ends a download that stands still", async () => {
    const stop = new AbortController();
    const send = (response: any) => response.writeHead(200).write("PK", () => setTimeout(() => stop.abort("why"), 30));
    expect(await (await setting({ send })).refusal({}, { signal: stop.signal })).toBe("why");
  });

  test.each(["open", "rename"] as const)(
    "an abort or a full disk at any %s leaves the folder as it was",
    async (step) => {
      const { refusal } = await setting({ body: zip(link("l", "sub"), good, file("new/a"), file("new/b")) });
      const full = Object.assign(new Error("No space left"), { code: "ENOSPC", syscall: step });
      const real: any = fs.promises[step];
      const spy = vi.spyOn(fs.promises, step);
      onTestFinished(() => spy.mockRestore());
      for (const at of [1, 2, 3]) {
        for (const isAbort of [true, false]) {
          const stop = new AbortController();
          let calls = 0;
          spy.mockImplementation((async (...args: unknown[]) => {
            if (++calls === at && !isAbort) throw full;
            if (calls === at) stop.abort(full);
            return real(...args);
          }) as any);
          expect(await refusal({}, { signal: stop.signal })).toBe(full);
        }
      }
    },
  );

  test("runs at once into one folder leave whole files, also when one fails", async () => {
    const names = Array.from({ length: 20 }, (_, index) => `d${index % 4}/f${index}`);
    const filled = (text: string) => ({ body: zip(...names.map((name) => file(name, text.repeat(5000))), file(text)) });
    const { home, extract } = await setting(filled("a"), filled("b"), { ...filled("c"), digest });
    const to = join(home, "shared");
    const results = await Promise.allSettled([3, 1, 2, 1].map((artifact_id) => extract({ artifact_id, to })));
    expect(results.map(({ status }) => status)).toEqual(["rejected", "fulfilled", "fulfilled", "fulfilled"]);
    expect(fs.readdirSync(to).sort()).toEqual(["a", "b", "d0", "d1", "d2", "d3"]);
    for (const name of names) expect(fs.readFileSync(join(to, name), "utf8")).toMatch(/^(a{5000}|b{5000})$/);
  });

  test("refuses bad parameters before any request", async () => {
    const { to, refusal, api } = await setting();
    const cases: [any, string][] = [
      [{ to: "" }, "to"],
      [{ to: join(to, "kept.txt") }, "to"],
      [{ name: "dist" }, "artifact_id"],
      [{ artifact_id: undefined }, "artifact_id"],
      [{ artifact_id: undefined, run_id: 7 }, "name"],
      [{ artifact_id: undefined, name: "dist" }, "run_id"],
      [{ maxBytes: Number.NaN }, "maxBytes"],
      [{ maxFiles: -1 }, "maxFiles"],
      [{ path: "x" }, "path"],
    ];
    for (const [params, parameter] of cases) {
      const error = await refusal(params);
      expect([error instanceof ArgumentError, error.parameter]).toEqual([true, parameter]);
    }
    expect(api.requests).toEqual([]);
  });
});
