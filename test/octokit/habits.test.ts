// What programs do with Octokit alone, and must still be able to do with the plugin.
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { inspect } from "node:util";
import { Octokit } from "@octokit/rest";
import { hubwright } from "hubwright/octokit";
import { describe, expect, test } from "vitest";
import { failureOf, quota } from "../support/scripted.js";
import { sendJson, serve } from "../support/server.js";
import { common, TOKEN } from "./clients.js";

const WIDGET = { owner: "acme", repo: "widget" };
const Plugged = Octokit.plugin(hubwright).defaults({ ...common, auth: TOKEN, hubwright: { retry: { baseDelay: 1 } } });

describe("with the plugin, a program", () => {
  test.each([TOKEN, undefined])("with the token %s has its quota read, and is held back at 0", async (auth) => {
    const { url, requests } = await serve((_, response) => sendJson(response, 200, {}, quota(0, 3000)));
    const octokit = new Plugged({ baseUrl: url, auth });
    await octokit.repos.get(WIDGET);
    expect(octokit.hubwright.rateLimit.current()?.remaining).toBe(0);
    expect([(await failureOf(octokit.repos.get(WIDGET))).status, requests.length]).toEqual([429, 1]);
  });

  test("names an API version only where it asks for one", async () => {
    const { url, requests } = await serve((_, response) => sendJson(response, 200, {}));
    const octokit = new Plugged({ baseUrl: url });
    await octokit.repos.get(WIDGET);
    await octokit.repos.get({ ...WIDGET, headers: { "X-GitHub-Api-Version": "2026-03-10" } });
    await new Plugged({ baseUrl: url, hubwright: { apiVersion: "2026-03-10" } }).repos.get(WIDGET);
    await octokit.hubwright.request("GET /user");
    const versions = requests.map(({ headers }) => headers["x-github-api-version"]);
    expect(versions).toEqual([undefined, "2026-03-10", "2026-03-10", "2022-11-28"]);
  });

  test("is told where its own fetch was redirected to", async () => {
    const { url } = await serve(({ url }, response) =>
      url === "/old" ? response.writeHead(301, { location: "/new" }).end() : sendJson(response, 200, {}),
    );
    const request = { fetch: (address, init) => fetch(address, { ...init, redirect: "follow" }) };
    expect((await new Plugged({ baseUrl: url, request }).request("GET /old")).url).toBe(`${url}/new`);
  });

  test.each([
    [200, "application/json", { text: async () => '{"a":"é"}' }],
    [404, "application/json", { body: null, text: async () => '{"message":"No"}' }],
    [204, "text/plain", { text: async () => "" }],
    [200, "application/zip", { text: async () => "", arrayBuffer: async () => Uint8Array.of(255, 0).buffer }],
  ])("may have a fetch whose %i of %s has no stream", async (status, type, methods) => {
    const fetch = async (url) => ({ status, url, headers: new Map([["content-type", type]]), ...methods });
    const [plugged, plain] = [Plugged, Octokit].map(async (Class) => {
      const reply = await new Class({ ...common, request: { fetch } }).repos
        .get(WIDGET)
        .catch((error) => error.response);
      return { ...reply, data: reply.data instanceof ArrayBuffer ? Buffer.from(reply.data) : reply.data };
    });
    expect(await plugged).toEqual(await plain);
  });

  test.each([
    ["application/json", 128 * 2 ** 20],
    ["application/scim+json", 128 * 2 ** 20],
    ["application/zip", 2 * 2 ** 30],
  ])("has an endless reply of %s cut off after %i bytes", async (type, limit) => {
    const chunk = new Uint8Array(2 ** 25);
    const endless = () => new ReadableStream({ pull: (controller) => controller.enqueue(chunk) });
    const fetch = async () => new Response(endless(), { headers: { "content-type": type } });
    const error = await failureOf(new Plugged({ request: { fetch } }).repos.get(WIDGET));
    expect(error.message).toContain(`over ${limit} bytes`);
  });

  test("may have a strategy that chooses a token by the route's parameters", async () => {
    const { url, requests } = await serve((_, response) => sendJson(response, 200, {}));
    const hook = (request, endpoint) =>
      request({
        ...endpoint,
        headers: { ...endpoint.headers, authorization: `token ${endpoint.owner}:${endpoint.path}` },
      });
    const octokit = new Plugged({
      baseUrl: url,
      auth: {},
      authStrategy: () => Object.assign(() => {}, { hook }),
      hubwright: { validation: "off" },
    });
    await octokit.repos.getContent({ ...WIDGET, path: "a/b c" });
    await octokit.hubwright.repos.getContent({ ...WIDGET, path: "a/b c" });
    expect(requests.map(({ headers }) => headers.authorization)).toEqual(Array(2).fill("token acme:a/b c"));
  });

  test("has its reads paced", async () => {
    const { url, requests } = await serve((_, response) => sendJson(response, 200, {}, quota(99, 3000)));
    const octokit = new Plugged({ baseUrl: url, hubwright: { rateLimit: { readsPerMinute: 1 } } });
    await octokit.repos.get(WIDGET);
    await failureOf(octokit.repos.get({ ...WIDGET, request: { signal: AbortSignal.timeout(100) } }));
    expect(requests).toHaveLength(1);
  });

  test("may give a token with the line ending of the file that it was read from", async () => {
    const { url, requests } = await serve((_, response) => sendJson(response, 401, { message: `Bad ${TOKEN}` }));
    const octokit = new Plugged({ baseUrl: url, auth: `${TOKEN}\r\n` });
    expect((await failureOf(octokit.repos.get(WIDGET))).status).toBe(401);
    expect((await failureOf(octokit.hubwright.repos.get(WIDGET))).message).toContain("Bad [redacted]");
    expect(requests.map(({ headers }) => headers.authorization)).toEqual(Array(2).fill(`token ${TOKEN}`));
  });

  test("can log an error whole, and shows no credential that the call was given", async () => {
    const octokit = new Plugged({
      auth: undefined,
      request: { fetch: async () => Response.json({}, { status: 404 }) },
    });
    const error = await failureOf(octokit.repos.get({ ...WIDGET, headers: { authorization: `token ${TOKEN}` } }));
    expect(inspect(error, { depth: null })).not.toContain(TOKEN);
  });

  test.each([undefined, 2])("sees the page that was added after a full, cached page of %s", async (per_page) => {
    const size = per_page ?? 30;
    const items = Array.from({ length: size }, (_, id) => id);
    const { url, requests } = await serve(({ url: path, headers }, response) => {
      const isSecond = /[?&]page=2/.test(path);
      const page = isSecond ? items.slice(size) : items.slice(0, size);
      const etag = `"${page}"`;
      const link = !isSecond && items.length > size && { link: `<${url}/things?per_page=${size}&page=2>; rel="next"` };
      if (headers["if-none-match"] === etag) response.writeHead(304).end();
      else sendJson(response, 200, page, { etag, ...link });
    });
    const octokit = new Plugged({ baseUrl: url });
    const list = () => octokit.paginate("GET /things", per_page ? { per_page } : {});
    expect(await list()).toEqual(items);
    items.push(size);
    expect(await list()).toEqual(items);
    // A page with a next link, or with room left, needs no second request.
    requests.length = 0;
    expect(await list()).toEqual(items);
    expect(requests.map(({ headers }) => "if-none-match" in headers)).toEqual([true, true]);
  });

  test("uploads whole through a fetch that knows no web stream, as node-fetch does not", async () => {
    const bodies: string[] = [];
    const fetch = async (_, { body }) => {
      bodies.push(`${body instanceof Readable ? await buffer(body) : body}`);
      return Response.json({});
    };
    const [general, plain] = [new Plugged({ request: { fetch } }), new Plugged()];
    const asset = { ...WIDGET, release_id: 1, name: "a.zip", data: Buffer.from("bytes") as any };
    await general.repos.uploadReleaseAsset(asset);
    await plain.repos.uploadReleaseAsset({ ...asset, request: { fetch } });
    await general.hubwright.request("POST /things", { data: asset.data });
    expect(bodies).toEqual(["bytes", "bytes", "bytes"]);
  });

  test("follows a moved repository on the host of a call's own baseUrl, and signs for no other", async () => {
    const storage = await serve((_, response) => response.end());
    const other = await serve(({ url }, response) => {
      if (url.startsWith("/repos/")) response.writeHead(307, { location: "/repositories/1" }).end();
      else if (url === "/file") response.writeHead(302, { location: storage.url }).end();
      else sendJson(response, 200, {});
    });
    const octokit = new Plugged({ baseUrl: (await serve(() => {})).url });
    await octokit.repos.get({ ...WIDGET, baseUrl: other.url });
    await octokit.issues.create({ ...WIDGET, title: "a", baseUrl: other.url });
    await octokit.request("GET /file", { baseUrl: other.url });
    expect(other.requests.map(({ headers }) => headers.authorization)).toEqual(Array(5).fill(`token ${TOKEN}`));
    expect(storage.requests.map(({ headers }) => headers.authorization)).toEqual([undefined]);
  });

  test.each([
    ["/app/installations/7/access_tokens", 2],
    ["/markdown", 2],
    ["/repos/acme/widget/releases/generate-notes", 2],
    ["/repos/acme/markdown", 1],
  ])("has POST %s sent %i times after a 502, since only some change nothing", async (path, times) => {
    const { url, requests } = await serve((_, response, count) => sendJson(response, count === 1 ? 502 : 200, {}));
    await new Plugged({ baseUrl: url }).request(`POST ${path}`).catch(() => {});
    expect(requests).toHaveLength(times);
  });
});
