// Uploads and downloads over real sockets.
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import * as fs from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { Readable } from "node:stream";
import { ArgumentError, Client, ConnectionError, TimeoutError, UnprocessableEntityError } from "hubwright";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { needs } from "../../support/platform.js";
import { sendJson, serve } from "../../support/server.js";
import { sha256, tempFolder } from "./support/releases.js";
import { rejection, repo } from "./support/stage.js";

const R = "/repos/acme/widget";
const clientOn = (baseUrl: string, options = {}) =>
  new Client("secret-token", { baseUrl, retry: { baseDelay: 0 }, ...options });

function fileOf(content: string | Uint8Array): string {
  const path = join(tempFolder(), "app.zip");
  fs.writeFileSync(path, content);
  return path;
}

describe("uploads", () => {
  const target = { repo, release_id: 1 };
  const release = {
    id: 1,
    upload_url: "https://uploads.example.test/repos/acme/gadget/releases/1/assets{?name,label}",
  };
  const answer = ({ method, url, body }: any, response: any) =>
    method === "POST"
      ? sendJson(response, 201, { id: 9, name: "app.zip", state: "uploaded", size: body.length, digest: sha256(body) })
      : sendJson(response, 200, url.includes("/assets") ? [] : release);

  test("stay on an Enterprise Server, with an exact length and no chunking", async () => {
    const { url, requests } = await serve(answer);
    const bytes = randomBytes(1_000_003);
    const asset = await clientOn(`${url}/api/v3`).releases.uploadAsset({ ...target, path: fileOf(bytes) });

    expect(asset.digest).toBe(sha256(bytes));
    expect(requests.map((request) => request.url)).toEqual([`/api/uploads${R}/releases/1/assets?name=app.zip`]);
    expect(requests[0].headers).toMatchObject({ authorization: "Bearer secret-token", "content-length": "1000003" });
    expect(requests[0].headers["transfer-encoding"]).toBeUndefined();
  });

  test.each([
    ["bytes", () => ({ data: "hello" })],
    ["a stream", () => ({ data: Readable.from(["hello"]), size: 5 })],
    ["a repository given by its id", () => ({ data: "hello", repo: 7 })],
  ])("reach a renamed repository with %s, on the configured host", async (_, source) => {
    const { url, requests } = await serve((request, response) => {
      if (!request.url.startsWith(R)) return answer(request, response);
      response
        .writeHead(request.method === "GET" ? 301 : 307, { location: request.url.replace(R, "/repositories/7") })
        .end();
    });
    await clientOn(url).releases.uploadAsset({ ...target, name: "app.zip", ...source() });
    expect(requests.at(-1)).toMatchObject({
      url: "/repos/acme/gadget/releases/1/assets?name=app.zip",
      body: Buffer.from("hello"),
    });
  });

  test("open the file again after a rate limit", async () => {
    const { url, requests } = await serve((request, response, count) =>
      count === 1
        ? sendJson(response, 429, { message: "secondary rate limit" }, { "retry-after": "0" })
        : answer(request, response),
    );
    await clientOn(url).releases.uploadAsset({ ...target, path: fileOf("hello") });
    expect(requests.map(({ body }) => `${body}`)).toEqual(["hello", "hello"]);
  });

  test.each([
    ["grows", (path: string) => fs.appendFileSync(path, "more")],
    ["shrinks", (path: string) => fs.truncateSync(path, 100_000)],
    ["is rewritten", (path: string) => fs.utimesSync(path, 1, 1)],
  ])("never complete when the file %s", async (_, change) => {
    const { url, requests } = await serve(answer);
    const path = fileOf(new Uint8Array(300_000));
    const onProgress = vi.fn().mockImplementationOnce(() => change(path));
    const error = await rejection(clientOn(url).releases.uploadAsset({ ...target, path, onProgress }));
    expect(error).toMatchObject({
      name: "ArgumentError",
      message: expect.stringContaining("changed during the upload"),
    });
    expect(requests).toEqual([]);
  });

  test.each([
    [["abc"], /gave only 3/],
    [["abcd", "e"], /gave more/],
    [["ab", 7], /every chunk is bytes/],
  ])("never complete when a stream of 4 bytes gives %j", async (chunks, message) => {
    const { url, requests } = await serve(answer);
    const upload = clientOn(url).releases.uploadAsset({ ...target, name: "a", data: Readable.from(chunks), size: 4 });
    await expect(upload).rejects.toThrow(message);
    expect(requests.filter(({ method }) => method === "POST")).toEqual([]);
  });

  test("reject with a stream's own error, and time out when it stalls", async () => {
    const { url } = await serve(answer);
    const upload = (end: () => Promise<void>, timeout: number) => {
      async function* data() {
        yield new Uint8Array(2);
        await end();
      }
      return clientOn(url, { timeout }).releases.uploadAsset({ ...target, name: "a", data: data(), size: 4 });
    };
    const broken = new Error("disk on fire");
    await expect(upload(() => Promise.reject(broken), 30_000)).rejects.toBe(broken);
    await expect(upload(() => new Promise(() => {}), 300)).rejects.toThrow(TimeoutError);
  });

  test.each(["refused", "aborted"])("let go of their source when %s half way", async (how) => {
    const controller = new AbortController();
    const server = createServer((request, response) => {
      if (request.method === "GET") answer(request, response);
      else if (how === "refused") sendJson(response, 422, { message: "Validation Failed" });
      else controller.abort(new Error("stop"));
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => void server.close().closeAllConnections());
    const cancel = vi.fn();
    let chunks = 0;
    // It stalls after a few chunks, as a pipe from a slow program does.
    const data = new ReadableStream({
      pull: (stream) => (++chunks < 4 ? stream.enqueue(new Uint8Array(1000)) : undefined),
      cancel,
    });

    const github = clientOn(`http://127.0.0.1:${(server.address() as any).port}`);
    const upload = github.releases.uploadAsset(
      { ...target, name: "a", data, size: 1e9 },
      { signal: controller.signal },
    );
    await expect(upload).rejects.toThrow(how === "refused" ? UnprocessableEntityError : "stop");
    await vi.waitFor(() => expect(cancel).toHaveBeenCalled());
  });
});

describe("downloads", () => {
  const asset = { repo, asset_id: 9 };

  /** GitHub, which redirects every request to a storage host. */
  async function viaStorage(send: (response: any) => unknown, options = {}) {
    const storage = await serve((_, response) => send(response));
    const api = await serve((_, response) =>
      response.writeHead(302, { location: `${storage.url}/file?sig=signed` }).end(),
    );
    return { github: clientOn(api.url, options), api, storage };
  }

  test("of assets, archives, artifacts and logs are saved byte for byte", async () => {
    const bytes = randomBytes(300_000);
    const { github, api } = await viaStorage((response) =>
      response.writeHead(200, { "content-length": 300_000 }).end(bytes),
    );
    const folder = tempFolder();
    const downloads = [
      await github.releases.downloadAsset(asset),
      await github.repos.downloadTarballArchive({ repo, ref: "main" }),
      await github.actions.downloadArtifact({ repo, artifact_id: 1, archive_format: "zip" }),
      await github.actions.downloadWorkflowRunLogs({ repo, run_id: 1 }),
      await github.actions.downloadJobLogsForWorkflowRun({ repo, job_id: 1 }),
    ];
    for (const [index, download] of downloads.entries()) {
      await download.saveTo(join(folder, "new/folder", `${index}`));
      expect([download.size, sha256(fs.readFileSync(join(folder, "new/folder", `${index}`)))]).toEqual([
        300_000,
        sha256(bytes),
      ]);
    }
    expect(fs.readdirSync(join(folder, "new/folder"))).toHaveLength(5);
    expect(api.requests[0]).toMatchObject({
      url: `${R}/releases/assets/9`,
      headers: { accept: "application/octet-stream" },
    });
  });

  test.each([
    ["with a length", { "content-length": 100 }],
    ["in chunks", {}],
  ])("that end early %s leave no file, and storage sees no token", async (_, headers) => {
    let cut = () => {};
    const { github, storage } = await viaStorage((response) => {
      response.writeHead(200, headers).write("half");
      cut = () => response.destroy();
    });
    const folder = tempFolder();
    const saving = (await github.releases.downloadAsset(asset)).saveTo(join(folder, "app.zip"));
    cut();

    const error = await rejection(saving);
    expect(error).toBeInstanceOf(ConnectionError);
    expect(error.message).not.toContain("signed");
    expect(fs.readdirSync(folder)).toEqual([]);
    expect(storage.requests[0].headers.authorization).toBeUndefined();
  });

  test("that stall or are aborted leave the old file as it was", async () => {
    const { github } = await viaStorage((response) => response.writeHead(200).write("half"));
    const path = fileOf("old");
    const stalled = await github.releases.downloadAsset(asset, { timeout: 300 });
    await expect(stalled.saveTo(path)).rejects.toThrow(TimeoutError);

    const controller = new AbortController();
    const saving = (await github.releases.downloadAsset(asset, { signal: controller.signal })).saveTo(path);
    controller.abort("stop");
    await expect(saving).rejects.toBe("stop");
    expect([fs.readdirSync(join(path, "..")), fs.readFileSync(path, "utf8")]).toEqual([["app.zip"], "old"]);
  });

  test("keep a file's permissions, and a link to it", async () => {
    needs("modes", "symlinks");
    const { github } = await viaStorage((response) => response.end("new"));
    const path = fileOf("old");
    fs.chmodSync(path, 0o770);
    fs.symlinkSync(path, `${path}.link`);
    await (await github.releases.downloadAsset(asset)).saveTo(`${path}.link`);
    expect([fs.readFileSync(path, "utf8"), fs.statSync(path).mode & 0o777]).toEqual(["new", 0o770]);
    expect(fs.lstatSync(`${path}.link`).isSymbolicLink()).toBe(true);
  });

  test("are not saved over a folder, and may be empty", async () => {
    const { github } = await viaStorage((response) => response.end());
    const folder = tempFolder();
    const saveTo = async (path: string) => (await github.releases.downloadAsset(asset)).saveTo(path);
    for (const path of [folder, `${folder}/new/`, ""]) await expect(saveTo(path)).rejects.toThrow(ArgumentError);
    await saveTo(join(folder, "empty"));
    expect([fs.readdirSync(folder), fs.statSync(join(folder, "empty")).size]).toEqual([["empty"], 0]);
  });

  test("cannot be read twice, since the rest would pass for the whole", async () => {
    const { github } = await viaStorage((response) => response.end("whole"));
    const folder = tempFolder();
    const uses = [
      async (download: any) => expect(await download.text()).toBe("whole"),
      (download: any) => download.stream.cancel(),
      async (download: any) => expect(await Readable.from(download.stream).toArray()).toHaveLength(1),
    ];
    for (const use of uses) {
      const download = await github.releases.downloadAsset(asset);
      await use(download);
      await expect(download.bytes()).rejects.toThrow(/read already/);
      await expect(download.saveTo(join(folder, "a"))).rejects.toThrow(/read already/);
    }
    expect(fs.readdirSync(folder)).toEqual([]);
  });
});
