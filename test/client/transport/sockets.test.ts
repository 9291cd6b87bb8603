// Faults that need a real socket: lost and cut replies, redirects, and replies without end.
import { once } from "node:events";
import type { ServerResponse } from "node:http";
import { Readable } from "node:stream";
import { setTimeout as delay } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import {
  Client,
  type ClientOptions,
  ConnectionError,
  GitHubError,
  InternalServerError,
  NotFoundError,
  RedirectError,
  ResponseTooLargeError,
  ResponseValidationError,
  TimeoutError,
} from "hubwright";
import { describe, expect, test, vi } from "vitest";
import { block } from "../../support/block.js";
import { runScript } from "../../support/run-script.js";
import { failureOf, json, R, repo, scripted, TOKEN } from "../../support/scripted.js";
import { sendJson, serve } from "../../support/server.js";

const JSON_TYPE = { "content-type": "application/json" };
const WHOLE = { items: Array.from({ length: 2000 }, (_, n) => n * 7919) };
const TEXT = JSON.stringify(WHOLE);
const HALF = TEXT.slice(0, TEXT.length / 2);

const clientOf = (baseUrl: string, options: ClientOptions = {}) =>
  new Client(TOKEN, { baseUrl, retry: { baseDelay: 0 }, ...options });

const FAULTS: Record<string, (response: ServerResponse) => unknown> = {
  "a 500": (response) => sendJson(response, 500, { message: "Server Error" }),
  "a 502 page": (response) => response.writeHead(502).end("<html><h1>Bad Gateway</h1></html>"),
  "a 503 with Retry-After": (response) => sendJson(response, 503, {}, { "retry-after": "0" }),
  "a gateway's 408": (response) => response.writeHead(408).end(),
  "a reset": (response) => response.socket?.resetAndDestroy(),
  "a close": (response) => response.socket?.end(),
  "a reply that is not HTTP": (response) => response.socket?.end("SSH-2.0\r\n\r\n"),
  "headers of 100 KB": (response) => sendJson(response, 200, {}, { "x-pad": "x".repeat(100_000) }),
  "a body short of its length": (response) =>
    response.writeHead(200, { ...JSON_TYPE, "content-length": TEXT.length }).write(HALF, () => response.socket?.end()),
  "a cut chunked body": (response) => response.writeHead(200, JSON_TYPE).write(HALF, () => response.socket?.end()),
  "a cut body on a closing connection": (response) =>
    response.writeHead(200, { ...JSON_TYPE, connection: "close" }).write(HALF, () => response.socket?.end()),
  "a body cut inside its compression": (response) =>
    response.writeHead(200, { ...JSON_TYPE, "content-encoding": "gzip" }).end(gzipSync(TEXT).subarray(0, 2000)),
};

describe.each(Object.entries(FAULTS))("after %s", (_, fault) => {
  const serveFaultOnce = () => serve((_, response, n) => (n === 1 ? fault(response) : sendJson(response, 200, WHOLE)));

  test.each(["GET", "PUT", "DELETE"])("a %s is sent again", async (method) => {
    const { url, requests } = await serveFaultOnce();

    expect(await clientOf(url).request(`${method} /thing`, { a: 1 })).toEqual(WHOLE);
    expect(requests).toHaveLength(2);
    expect(requests[1]).toEqual(requests[0]);
  });

  test.each(["POST", "PATCH"])("a %s is not, and its outcome is unknown", async (method) => {
    const { url, requests } = await serveFaultOnce();

    const error = await failureOf(clientOf(url).request(`${method} /thing`, { a: 1 }));
    expect(error).toBeInstanceOf(GitHubError);
    expect(error.outcomeUnknown).toBe(true);
    expect(requests).toHaveLength(1);
  });
});

test.each<[string, (response: ServerResponse) => unknown]>([
  [
    "inside its compression",
    (response) =>
      response.writeHead(200, { ...JSON_TYPE, "content-encoding": "gzip" }).end(gzipSync(TEXT).subarray(0, 12)),
  ],
  [
    "on a closing connection",
    ({ socket }) => socket?.end("HTTP/1.1 200 OK\r\nContent-Type: Application/JSON\r\nConnection: Close\r\n\r\n"),
  ],
])("JSON cut before its first character, %s, is read again and not taken for an empty reply", async (_, fault) => {
  const { url } = await serve((_, response, n) => (n === 1 ? fault(response) : sendJson(response, 200, WHOLE)));

  expect(await clientOf(url).request("GET /thing")).toEqual(WHOLE);
});

test("replies that arrive side by side, in pieces that split their characters, each keep their own text", async () => {
  // Sizes on both sides of 2 MB, up to which the pieces are joined in one reused buffer.
  const texts = [40_000, 3, 250_000, 500, 20_000, 1].map((count, n) => `${n}é€😀`.repeat(count));
  const { url } = await serve(async (request, response) => {
    const bytes = Buffer.from(JSON.stringify(texts[Number(request.url.slice(1))]));
    for (const piece of [bytes.subarray(0, 3), bytes.subarray(3, 6), bytes.subarray(6, -3)]) {
      response.write(piece);
      await delay(5);
    }
    response.end(bytes.subarray(-3));
  });
  const github = clientOf(url);

  const results = await Promise.all(texts.map((_, n) => github.request(`GET /${n}`)));
  expect(results.map((text, n) => text === texts[n])).toEqual(texts.map(() => true));
});

describe("an error whose body is cut", () => {
  const serveCut = (status: number) =>
    serve((_, response) => response.writeHead(status, JSON_TYPE).write('{"message":"', () => response.socket?.end()));

  test("still has its status's class", async () => {
    const error = await failureOf(clientOf((await serveCut(404)).url).request("GET /thing"));

    expect(error).toMatchObject({ name: "NotFoundError", body: undefined, attempts: 1 });
  });

  test("is asked for again if it is a 403, which only its body can tell from a rate limit", async () => {
    const { url, requests } = await serveCut(403);

    expect(await failureOf(clientOf(url).request("GET /thing"))).toBeInstanceOf(ConnectionError);
    expect(requests).toHaveLength(4);
  });
});

describe("writes", () => {
  test.each<[string, number, string, boolean, (github: Client) => Promise<unknown>]>([
    ["a proxy's page", 200, "<html>Sign in</html>", false, (github) => github.issues.create({ repo, title: "x" })],
    ["a spoilt body", 201, "<html>", true, (github) => github.issues.create({ repo, title: "x" })],
    ["nothing, for a mutation", 200, "", false, (github) => github.graphql("mutation { a }")],
    ["no data, for a mutation", 200, '{"data":null}', false, (github) => github.graphql("mutation { a }")],
  ])("say only what is known when the answer is %s", async (_, status, body, writeSucceeded, call) => {
    const { url, requests } = await serve((_, response) => response.writeHead(status).end(body));

    const error = await failureOf(call(clientOf(url)));
    expect(error).toBeInstanceOf(ResponseValidationError);
    expect(error).toMatchObject({ writeSucceeded, outcomeUnknown: !writeSucceeded });
    expect(error.message).toContain(writeSucceeded ? "did succeed" : "may have applied");
    expect(requests).toHaveLength(1);
  });

  test("a comment that is stored but answered 500 is sent once", async () => {
    const { url, requests } = await serve((_, response) => sendJson(response, 500, { message: "Server Error" }));

    const error = await failureOf(clientOf(url).issues.createComment({ repo, issue_number: 1, body: "Hi" }));
    expect(requests).toMatchObject([{ method: "POST", url: `${R}/issues/1/comments` }]);
    expect(error).toBeInstanceOf(InternalServerError);
    expect(error).toMatchObject({ outcomeUnknown: true, attempts: 1 });
    expect(error.message).toMatch(/GitHub may have applied this write: check before you send it again\.$/);
  });

  test("a POST that found no one listening is sent again, and its outcome is known", async () => {
    const { url, server } = await serve(() => {});
    await once(server.close(), "close");
    const onRetry = vi.fn();

    const error = await failureOf(clientOf(url, { hooks: { onRetry } }).request("POST /thing"));
    expect(onRetry).toHaveBeenCalledTimes(3);
    expect(error).toBeInstanceOf(ConnectionError);
    expect(error).toMatchObject({ code: "ECONNREFUSED", outcomeUnknown: false });
  });

  test("a DELETE whose retry finds nothing says that it may have been the cause", async () => {
    const { url } = await serve((_, response, n) => sendJson(response, n === 1 ? 502 : 404, {}));

    const error = await failureOf(clientOf(url).issues.deleteLabel({ repo, name: "bug" }));
    expect(error).toBeInstanceOf(NotFoundError);
    expect(error).toMatchObject({ outcomeUnknown: true, message: expect.stringContaining("An earlier attempt") });
  });

  test.each([
    [{ code: "ENOTFOUND" }, 4, false],
    [{ code: "EHOSTUNREACH", syscall: "connect" }, 4, false],
    [{ code: "SELF_SIGNED_CERT_IN_CHAIN" }, 1, false],
    [{ code: "EHOSTUNREACH", syscall: "read" }, 1, true],
    [{}, 1, true],
  ])("a POST whose fetch fails with %o is tried %d times", async (fields, attempts, outcomeUnknown) => {
    const thrown = new TypeError("fetch failed", { cause: Object.assign(new Error("no luck"), fields) });
    const { github, sent } = scripted(() => Promise.reject(thrown), { retry: { baseDelay: 0 } });

    expect(await failureOf(github.request("POST /thing"))).toMatchObject({ name: "ConnectionError", outcomeUnknown });
    expect(sent).toHaveLength(attempts);
  });
});

describe.each([
  ["before its headers", () => {}],
  ["in its body", (response: ServerResponse) => response.writeHead(200, JSON_TYPE).write(HALF)],
])("a reply that stalls %s", (_, stall) => {
  /** A server that stalls, and tells when a request has arrived and when its socket has closed. */
  async function serveStall() {
    const { url, server, requests } = await serve((_, response) => stall(response));
    const arrived = once(server, "request");
    return { url, requests, arrived, closed: arrived.then(([, response]) => once(response, "close")) };
  }

  test("times out, and its socket is closed", async () => {
    const { url, requests, arrived, closed } = await serveStall();
    // The clock stands still until the request is there, however slow the machine.
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
    const failure = failureOf(clientOf(url, { timeout: 50 }).request("POST /thing"));
    await arrived;
    for (let turn = 0; turn < 20; turn++) await new Promise(setImmediate);
    vi.advanceTimersByTime(50);
    vi.useRealTimers();

    expect(await failure).toBeInstanceOf(TimeoutError);
    expect(await failure).toMatchObject({ outcomeUnknown: true, message: expect.stringContaining("after 50 ms") });
    await closed;
    expect(requests).toHaveLength(1);
  });

  test("ends on an abort, and its socket is closed", async () => {
    const { url, arrived, closed } = await serveStall();
    const controller = new AbortController();
    const failure = failureOf(
      clientOf(url, { timeout: Infinity }).request("GET /thing", {}, { signal: controller.signal }),
    );
    await arrived;
    for (let turn = 0; turn < 20; turn++) await new Promise(setImmediate);
    controller.abort("enough");

    expect(await failure).toBe("enough");
    await closed;
  });
});

describe("a blocked event loop", () => {
  test("is not taken for a request's timeout", async () => {
    const { url } = await serve((_, response) => {
      block(450);
      setImmediate(() => sendJson(response, 201, { ok: true }));
    });
    expect(await new Client({ baseUrl: url, timeout: 400 }).request("POST /things")).toEqual({ ok: true });
  });

  test("is not taken for a cache store that hangs", async () => {
    const get = async () => {
      await new Promise(setImmediate);
      block(1050);
      await delay(1);
    };
    const warn = vi.fn();
    const cache = { get, set() {}, delete() {} };
    await scripted(() => json(200), { cache, logger: { warn } }).github.request("GET /user");
    expect(warn).not.toHaveBeenCalled();
  });
});

describe("redirects", () => {
  const redirect = (response: ServerResponse, status: number, location: string) =>
    response.writeHead(status, { location }).end();

  test.each([301, 302, 307, 308])(
    "a write to a renamed repository keeps method, body and token after %d",
    async (status) => {
      const { url, requests } = await serve((_, response, n) =>
        n === 1 ? redirect(response, status, "/repositories/7/issues") : sendJson(response, 201, { number: 1 }),
      );

      const response = await clientOf(url, { validation: "off" }).issues.create({ repo, title: "Hi" }).withResponse();
      expect(response).toMatchObject({ data: { number: 1 }, url: `${url}/repositories/7/issues` });
      expect(requests[1]).toEqual({ ...requests[0], url: "/repositories/7/issues" });
      expect(requests[1]).toMatchObject({ method: "POST", headers: { authorization: `Bearer ${TOKEN}` } });
      expect(`${requests[1]?.body}`).toBe('{"title":"Hi"}');
    },
  );

  test("another origin gets neither the token nor the caller's headers, nor does the way back", async () => {
    const storage = await serve((_, response) => redirect(response, 302, `${api.url}/back`));
    const api = await serve((_, response, n) =>
      n === 1 ? redirect(response, 302, `${storage.url}/file?sig=abc`) : sendJson(response, 200, {}),
    );

    await clientOf(api.url, { headers: { "x-gateway": "mine" } }).request("GET /thing");
    const seen = [api.requests[0], storage.requests[0], api.requests[1]].map((request) => request?.headers);
    expect(seen.map((headers) => [headers?.authorization, headers?.["x-gateway"]])).toEqual([
      [`Bearer ${TOKEN}`, "mine"],
      [undefined, undefined],
      [undefined, undefined],
    ]);
  });

  test("a loop ends after five, and is not retried", async () => {
    const { url, requests } = await serve((_, response) => redirect(response, 302, "/thing"));

    expect(await failureOf(clientOf(url).request("GET /thing"))).toBeInstanceOf(RedirectError);
    expect(requests).toHaveLength(6);
  });

  test.each([
    ["GET", 302, "http://api.github.com/thing", /from https to http:/, false],
    ["GET", 302, "data:text/plain,x", /usable Location/, false],
    ["GET", 302, "https://user:pass@api.github.com/", /usable Location/, false],
    ["GET", 302, "https://[", /usable Location/, false],
    ["GET", 301, "", /usable Location/, false],
    ["POST", 307, "https://other.example.test/thing", /never sent to another host/, false],
    ["POST", 303, "/made", /never turned into a GET/, true],
  ])("a %s does not follow %d to %j", async (method, status, location, message, outcomeUnknown) => {
    const { github, sent } = scripted(() => json(status, {}, { location }));

    const error = await failureOf(github.request(`${method} /thing`));
    expect(error).toMatchObject({ name: "RedirectError", message: expect.stringMatching(message), outcomeUnknown });
    expect(sent).toHaveLength(1);
  });
});

test("cache keys are the same in a runtime without node:crypto", async () => {
  const { url, requests } = await serve((_, response) => sendJson(response, 200, 1, { etag: '"1"' }));
  const cache = new Map();
  const github = new Client("a-token", { baseUrl: url, cache, headers: { accept: "text/café" } });
  await github.request("GET /user");

  const lookUp = vi.spyOn(process, "getBuiltinModule").mockReturnValue(undefined);
  await github.request("GET /user").finally(() => {
    expect(lookUp).toHaveBeenCalledWith("node:crypto");
    lookUp.mockRestore();
  });
  expect(requests.map(({ headers }) => headers["if-none-match"])).toEqual([undefined, '"1"']);
  expect(cache.size).toBe(1);
});

describe("bounded input", () => {
  const MEGABYTE = 1024 * 1024;

  /** A server whose reply never ends, and which counts what it got rid of before its socket closed. */
  async function serveEndless(status: number, chunk: Buffer, headers = {}) {
    let written = 0;
    function* endless() {
      for (; ; written += chunk.length) yield chunk;
    }
    const { url, server, requests } = await serve((_, response) =>
      Readable.from(endless()).pipe(response.writeHead(status, { ...JSON_TYPE, ...headers })),
    );
    const closed = once(server, "request").then(([, response]) => once(response, "close"));
    return { url, requests, written: () => closed.then(() => written) };
  }

  test("an endless body ends at maxResponseBytes, and is not asked for again", async () => {
    const { url, requests, written } = await serveEndless(200, Buffer.alloc(65_536, " "));

    const error = await failureOf(clientOf(url, { maxResponseBytes: MEGABYTE }).request("GET /thing"));
    expect(error).toBeInstanceOf(ResponseTooLargeError);
    expect(error.message).toContain("maxResponseBytes");
    expect(await written()).toBeLessThan(64 * MEGABYTE);
    expect(requests).toHaveLength(1);
  });

  test("an endless error body still gives the status's class", async () => {
    const { url, written } = await serveEndless(404, Buffer.alloc(65_536, "x"));

    expect(await failureOf(clientOf(url).request("GET /thing"))).toBeInstanceOf(NotFoundError);
    expect(await written()).toBeLessThan(64 * MEGABYTE);
  });

  test("the bound is exact, and counts bytes after decompression", async () => {
    const { url } = await serve((_, response) =>
      response.writeHead(200, { ...JSON_TYPE, "content-encoding": "gzip" }).end(gzipSync(TEXT)),
    );
    const get = (maxResponseBytes: number) => clientOf(url, { maxResponseBytes }).request("GET /thing");

    expect(await get(TEXT.length)).toEqual(WHOLE);
    expect(await failureOf(get(TEXT.length - 1))).toBeInstanceOf(ResponseTooLargeError);
  });

  test("JSON nested 100,000 deep is a typed error or a result, never a stack overflow", async () => {
    const deep = `${"[".repeat(100_000)}9007199254740993${"]".repeat(100_000)}`;
    const { github } = scripted(({ path }) => new Response(deep, { status: path === "/error" ? 422 : 200 }));

    expect(await failureOf(github.repos.get(repo))).toBeInstanceOf(ResponseValidationError);
    expect(await failureOf(github.issues.list(repo).all())).toBeInstanceOf(ResponseValidationError);
    expect(await github.request("GET /raw")).toHaveLength(1);
    const error = await failureOf(github.request("GET /error"));
    expect(JSON.stringify(error)).toContain("[nested too deep]");
  });

  test("a 4 GB compression bomb stays within memory, and a script exits when its last call has ended", async () => {
    const bomb = Buffer.concat(Array(256).fill(gzipSync(Buffer.alloc(16 * MEGABYTE))));
    const { url } = await serve(({ url }, response) => {
      if (url === "/bomb") response.writeHead(200, { "content-encoding": "gzip" }).end(bomb);
      else if (url === "/stall") response.writeHead(200).write("[");
      else if (url === "/limit") sendJson(response, 429, {}, { "retry-after": "100" });
      else sendJson(response, url === "/fail" ? 500 : 200, {}, { etag: '"1"' });
    });

    // Every wait that the script starts is longer than the time that it is given.
    const { exit, output } = await runScript(new URL("last-calls.ts", import.meta.url), [url], 25_000);
    expect(exit, output).toBe(0);
    const { endings, grewBy } = JSON.parse(output);
    expect(endings).toEqual(["ResponseTooLargeError", "result", "result", "AbortError", "AbortError", "AbortError"]);
    expect(grewBy).toBeLessThan(256 * MEGABYTE);
  });
});
