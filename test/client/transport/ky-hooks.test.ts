import { ArgumentError, Client, NotFoundError } from "hubwright";
import ky from "ky";
import { describe, expect, test, vi } from "vitest";
import { sendJson, serve } from "../../support/server.js";
import { failure, json, stub, thrown } from "../../support/stub.js";

const hooks = (given) => ({ ky: { hooks: given }, retry: { baseDelay: 1 } });
const upload = { repo: "acme/widget", release_id: 1, name: "a.bin", data: new Uint8Array(300_000).fill(7) };

describe("ky's hooks", () => {
  test("see the whole request, and a header that they set is sent", async () => {
    const seen: unknown[] = [];
    const beforeRequest = async (request: Request) => {
      seen.push(request.method, request.url, request.headers.get("authorization"), await request.clone().text());
      request.headers.set("x-gateway", "key");
      request.headers.delete("x-github-api-version");
    };
    const { github, sent } = stub(undefined, { auth: "a-token", ...hooks({ beforeRequest: [beforeRequest] }) });
    await github.request("POST /things", { a: 1 });
    expect(seen).toEqual(["POST", "https://api.github.com/things", "Bearer a-token", '{"a":1}']);
    expect(sent).toMatchObject([{ body: '{"a":1}', headers: { "x-gateway": "key" } }]);
    expect(sent[0].headers).not.toHaveProperty("x-github-api-version");
  });

  test("may give another request, and fetch still gets a URL string and an init", async () => {
    const fetch = vi.fn(async () => json({ ok: true }));
    const replace = ({ headers }) =>
      new Request("https://api.github.com/other", { method: "PUT", headers, body: "new" });
    await new Client({ fetch, ...hooks({ beforeRequest: [replace] }) }).request("POST /things", { a: 1 });
    expect(fetch).toHaveBeenCalledExactlyOnceWith(
      "https://api.github.com/other",
      expect.objectContaining({
        method: "PUT",
        body: "new",
        headers: expect.objectContaining({ "content-type": "application/json" }),
      }),
    );
  });

  test("may answer in the server's place, or replace its answer", async () => {
    const early = stub(undefined, hooks({ beforeRequest: [() => json({ from: "hook" })] }));
    expect(await early.github.request("GET /user")).toEqual({ from: "hook" });
    expect(early.sent).toEqual([]);

    const late = stub(undefined, hooks({ afterResponse: [() => json({ message: "Gone away" }, {}, 404)] }));
    expect(await failure(late.github.request("GET /user"))).toBeInstanceOf(NotFoundError);
  });

  test("ky.retry() has no effect", async () => {
    const { github, sent } = stub(() => json({ a: 1 }), hooks({ afterResponse: [() => ky.retry()] }));
    expect(await github.request("POST /things")).toEqual({ a: 1 });
    expect(sent).toHaveLength(1);
  });

  test("may read the reply, or build a new one on its body", async () => {
    const read: unknown[] = [];
    const afterResponse = [
      async (_request, _options, response) => void read.push(await response.json()),
      (_request, _options, response) => new Response(response.body, { headers: { "x-seen": "yes" } }),
    ];
    const { github } = stub(() => json({ a: 1 }), hooks({ afterResponse }));
    const { data, headers } = await github.request("GET /user").withResponse();
    expect([read, data, headers.get("x-seen")]).toEqual([[{ a: 1 }], { a: 1 }, "yes"]);
  });

  test("run once for each attempt, and what they add stays off a storage host", async () => {
    const storage = await serve((_, response) => response.end("file"));
    const api = await serve((_, response, count) =>
      count === 1 ? sendJson(response, 502, {}) : response.writeHead(302, { location: `${storage.url}/f` }).end(),
    );
    const seen: unknown[] = [];
    const github = new Client("a-token", {
      baseUrl: api.url,
      ...hooks({
        beforeRequest: [(request) => request.headers.set("x-gateway", "key")],
        afterResponse: [(_request, _options, { status }, { retryCount }) => void seen.push([retryCount, status])],
      }),
    });
    expect(await (await github.request("GET /file", {}, { as: "download" })).text()).toBe("file");
    expect(seen).toEqual([
      [0, 502],
      [1, 200],
    ]);
    expect(api.requests.map(({ headers }) => headers["x-gateway"])).toEqual(["key", "key"]);
    expect(Object.keys(storage.requests[0].headers)).not.toEqual(expect.arrayContaining(["x-gateway"]));
  });

  test.each([
    ["changes", (request) => request.headers.set("x-gateway", "key")],
    [
      "copies",
      (request) => new Request(request, { headers: { ...Object.fromEntries(request.headers), "x-gateway": "key" } }),
    ],
  ])("an upload arrives whole, with its length, when a hook %s the request", async (_, hook) => {
    const { url, requests } = await serve(({ method, body }, response) =>
      sendJson(response, 200, method === "GET" ? [] : { id: 1, name: "a.bin", state: "uploaded", size: body.length }),
    );
    const github = new Client({
      baseUrl: url,
      validation: "off",
      ...hooks({ beforeRequest: [hook], afterResponse: [() => {}] }),
    });
    await github.releases.uploadAsset(upload);
    const { headers, body } = requests.find(({ method }) => method === "POST") as any;
    expect(headers).toMatchObject({ "content-length": "300000", "x-gateway": "key" });
    expect(body.equals(upload.data)).toBe(true);
  });

  test("a download's first bytes come while the server still holds the rest", async () => {
    const { url } = await serve((_, response) => response.writeHead(200).write("start"));
    const github = new Client({ baseUrl: url, ...hooks({ afterResponse: [() => {}] }) });
    const reader = (await github.request("GET /file", {}, { as: "download" })).stream.getReader();
    expect(Buffer.from((await reader.read()).value as Uint8Array).toString()).toBe("start");
    await reader.cancel();
  });

  test.each(["beforeRequest", "afterResponse"])("what %s throws ends the call as it is", async (name) => {
    const own = new TypeError("mine");
    const hook = vi.fn().mockRejectedValue(own);
    expect(await failure(stub(undefined, hooks({ [name]: [hook] })).github.request("GET /user"))).toBe(own);
    expect(hook).toHaveBeenCalledOnce();
  });

  test("one that hangs is timed out, and its request is not sent afterwards", async () => {
    let finish = () => {};
    const hang = () => new Promise<void>((resolve) => (finish = resolve));
    const { github, sent } = stub(undefined, { timeout: 5, ...hooks({ beforeRequest: [hang] }) });
    expect((await failure(github.request("POST /things"))).name).toBe("TimeoutError");
    finish();
    await new Promise(setImmediate);
    expect(sent).toEqual([]);
  });

  test.each([{ retry: 3 }, { hooks: { beforeRetry: [] } }, { hooks: { beforeRequest: () => {} } }])(
    "%j is refused",
    (ky) => {
      expect(thrown(() => new Client({ ky } as any))).toBeInstanceOf(ArgumentError);
    },
  );
});
