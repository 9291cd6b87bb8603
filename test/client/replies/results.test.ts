import {
  ArgumentError,
  type Client,
  ForbiddenError,
  NotFoundError,
  NotReadyError,
  ResponseValidationError,
} from "hubwright";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { z } from "zod";
import { empty, failure, json, R, repo, stub } from "../../support/stub.js";

const standard = { validation: "standard" } as const;

describe("withResponse", () => {
  test("gives the data with what came with it, from the one request", async () => {
    const { github, sent } = stub(() =>
      json(
        { id: 1 },
        {
          date: new Date(1_000_000).toUTCString(),
          "x-github-request-id": "A1:B2",
          "x-ratelimit-limit": "60",
          "x-ratelimit-remaining": "59",
          "x-ratelimit-reset": "1600",
        },
        201,
      ),
    );
    const call = github.issues.create({ repo, title: "t" });
    const response = await call.withResponse();

    expect(response).toEqual({
      data: { id: 1 },
      status: 201,
      headers: expect.any(Headers),
      url: `https://api.github.com${R}/issues`,
      requestId: "A1:B2",
      rateLimit: {
        resource: "core",
        limit: 60,
        remaining: 59,
        used: 1,
        resetsAt: new Date(1_600_000),
        resetsIn: expect.any(Number),
      },
    });
    expect(call).toBeInstanceOf(Promise);
    expect(await call).toBe(response.data);
    expect(sent).toHaveLength(1);
  });

  /** The rejections that Node finds unhandled during `use`. */
  async function unhandled(use: (github: Client) => unknown) {
    const listeners = process.listeners("unhandledRejection");
    const reasons: unknown[] = [];
    process.removeAllListeners("unhandledRejection").on("unhandledRejection", (reason) => reasons.push(reason));
    onTestFinished(() => {
      process.removeAllListeners("unhandledRejection");
      for (const listener of listeners) process.on("unhandledRejection", listener);
    });
    const { github } = stub(() => empty(404));
    await use(github);
    await failure(github.repos.get(repo));
    await new Promise((resolve) => setTimeout(resolve));
    return reasons;
  }

  test("a failure that is caught there is handled", async () => {
    expect(await unhandled((github) => failure(github.repos.get(repo).withResponse()))).toEqual([]);
  });

  test("a failure that nobody catches is not swallowed", async () => {
    expect(await unhandled((github) => void github.repos.get(repo).withResponse())).toEqual([
      expect.any(NotFoundError),
    ]);
  });
});

describe("the stack", () => {
  test.each<[string, string, (github: Client) => Promise<unknown>]>([
    ["a call", "get", (g) => g.repos.get(repo)],
    ["withResponse", "get", (g) => g.repos.get(repo).withResponse()],
    ["a refused call", "get", (g) => g.repos.get("")],
    ["a check", "checkIfMerged", (g) => g.pulls.checkIfMerged({ repo, pull_number: 1 })],
    ["text", "getZen", (g) => g.meta.getZen()],
    [
      "a download",
      "downloadArtifact",
      (g) => g.actions.downloadArtifact({ repo, artifact_id: 1, archive_format: "zip" }),
    ],
    ["a list", "listTags", (g) => g.repos.listTags(repo).all()],
    ["a page", "listTags", (g) => g.repos.listTags(repo).page(2)],
    ["a raw call", "request", (g) => g.request("GET /x")],
    ["a raw list", "paginate", (g) => g.paginate("GET /x").first()],
  ])("of %s starts at the method, with its caller next", async (_, method, use) => {
    const error = await failure(use(stub(() => empty(400)).github));
    const [title, top, caller] = error.stack.split("\n");
    expect(title).toBe(`${error.name}: ${error.message}`);
    expect(top).toContain(`.${method} (`);
    expect(caller).toContain("results.test.ts");
  });
});

describe("kinds of reply", () => {
  test.each([empty(204), new Response(" \n"), json({}), json(null)])(
    "a method without a result gives undefined",
    async (reply) => {
      expect(await stub(() => reply, standard).github.repos.delete(repo)).toBeUndefined();
    },
  );

  test("a method that promises a model does not give undefined", async () => {
    await expect(stub(() => new Response(""), standard).github.repos.get(repo)).rejects.toThrow(
      ResponseValidationError,
    );
  });

  test("a check says yes to 204 and no to 404, and throws on all else", async () => {
    const check = (reply: Response) => stub(() => reply).github.repos.checkCollaborator({ repo, username: "mona" });
    expect(await check(empty(204))).toBe(true);
    expect(await check(empty(404, { "x-github-request-id": "A1" })).withResponse()).toMatchObject({
      data: false,
      status: 404,
      requestId: "A1",
    });
    await expect(check(empty(403))).rejects.toThrow(ForbiddenError);
    await expect(check(new Response("<h1>Sign in to the Wi-Fi</h1>"))).rejects.toThrow(ResponseValidationError);
  });

  test("a check that is aborted with another call's 404 does not say no", async () => {
    const { github } = stub(() => empty(404));
    const reason = await failure(github.repos.get(repo));
    const check = github.pulls.checkIfMerged({ repo, pull_number: 1 }, { signal: AbortSignal.abort(reason) });
    await expect(check).rejects.toBe(reason);
  });

  test("the method decides between JSON, text and bytes, whatever the content type", async () => {
    const answer = (type: string) => stub(() => new Response('{"id":1}', { headers: { "content-type": type } })).github;
    expect(await answer("text/html").repos.get(repo)).toEqual({ id: 1 });
    expect(await answer("application/json").markdown.render({ text: "x" })).toBe('{"id":1}');

    const download = await answer("application/json").repos.downloadZipballArchive({ repo, ref: "main" });
    expect(await download.bytes()).toEqual(new TextEncoder().encode('{"id":1}'));
  });

  test("a download has a size and a stream", async () => {
    const { github } = stub(() => new Response("log", { headers: { "content-length": "3" } }));
    const download = await github.actions.downloadJobLogsForWorkflowRun({ repo, job_id: 1 });
    expect(download.size).toBe(3);
    expect(await new Response(download.stream).text()).toBe("log");
  });

  test("media asks for more fields, and star changes the items' model", async () => {
    const star = { starred_at: "2026-01-01T00:00:00Z", user: null };
    const { github, sent } = stub(() => json([star]));
    await github.issues.get({ repo, issue_number: 1 }, { media: "full" });
    const stars = await github.activity.listStargazersForRepo(repo, { media: "star", validation: "strict" }).all();

    expect(stars).toEqual([star]);
    expect(sent.map(({ headers }) => headers.accept)).toEqual([
      "application/vnd.github.full+json",
      "application/vnd.github.star+json",
    ]);
  });
});

describe("statistics that GitHub is still computing", () => {
  const computing = () => json({}, {}, 202);

  test("are asked for until they are ready", async () => {
    const { github, sent } = stub((_, count) => (count < 3 ? computing() : json([[1, 2, 3]])), {
      ...standard,
      retry: { baseDelay: 1 },
    });
    expect(await github.repos.getCodeFrequencyStats(repo)).toEqual([[1, 2, 3]]);
    expect(sent).toHaveLength(3);
  });

  test("end in NotReadyError after a bounded time", async () => {
    vi.useFakeTimers();
    const { github, sent } = stub(computing);
    const error = failure(github.repos.getContributorsStats(repo));
    await vi.advanceTimersByTimeAsync(46_000);
    expect(await error).toBeInstanceOf(NotReadyError);
    expect(sent).toHaveLength(9);
  });

  test("are asked for once with retry off", async () => {
    const { github, sent } = stub(computing);
    await expect(github.repos.getPunchCardStats(repo, { retry: false })).rejects.toThrow(NotReadyError);
    expect(sent).toHaveLength(1);
  });

  test("an abort ends the wait", async () => {
    vi.useFakeTimers();
    const controller = new AbortController();
    const error = failure(stub(computing).github.repos.getParticipationStats(repo, { signal: controller.signal }));
    await vi.advanceTimersByTimeAsync(100);
    controller.abort("enough");
    expect([await error, vi.getTimerCount()]).toEqual(["enough", 0]);
  });
});

describe("client.request", () => {
  test.each<[string, Record<string, unknown>, string, string]>([
    ["/meta", {}, "GET /meta", ""],
    ["get /", {}, "GET /", ""],
    ["GET /user/?a=b/", {}, "GET /user?a=b/", ""],
    ["GET /repos/{owner}/{repo}/new/{id}", { repo, id: "a/b", on: true }, `GET ${R}/new/a%2Fb?on=true`, ""],
    ["GET /files/{+name}", { name: "a/b c" }, "GET /files/a/b%20c", ""],
    ["GET /x?q={q}&a=1&b=2", { q: "a&b", b: 3 }, "GET /x?q=a%26b&a=1&b=3", ""],
    ["GET /x", { "id[]": [1, 2] }, "GET /x?id%5B%5D=1&id%5B%5D=2", ""],
    ["HEAD /x", { a: 1 }, "HEAD /x?a=1", ""],
    ["POST /x/{id}", { id: 1, a: { b: 2n } }, "POST /x/1", '{"a":{"b":2}}'],
    ["PUT /x", {}, "PUT /x", ""],
    ["DELETE /x", { a: 1 }, "DELETE /x", '{"a":1}'],
    [`https://api.github.com${R}/issues{/number}`, {}, `GET ${R}/issues`, ""],
    [`https://api.github.com${R}/issues{/number}`, { number: 7 }, `GET ${R}/issues/7`, ""],
    ["POST /x{?a,b}{&c}", { a: 1, c: 3, d: 4 }, "POST /x?a=1&c=3", '{"d":4}'],
    ["//evil.test/x", {}, "GET //evil.test/x", ""],
  ])("%s with %o is %s", async (route, params, line, body) => {
    const { github, sent } = stub(() => empty());
    expect(await github.request(route, params)).toBeUndefined();
    expect(sent.map((request) => [request.url.host, `${request.method} ${request.path}`, request.body])).toEqual([
      ["api.github.com", line, body],
    ]);
  });

  test.each<[any, any, any, string]>([
    [undefined, {}, {}, "route"],
    ["", {}, {}, "route"],
    ["user", {}, {}, "route"],
    ["FETCH /user", {}, {}, "route"],
    ["GET https://evil.test/user", {}, {}, "route"],
    ["GET https://api.github.com.evil.test/user", {}, {}, "route"],
    ["GET http://api.github.com/user", {}, {}, "route"],
    ["GET /a/../b", {}, {}, "route"],
    ["GET /a/%2E%2e?b", {}, {}, "route"],
    ["GET /a/..\0", {}, {}, "route"],
    ["GET /a\\b", {}, {}, "route"],
    ["GET /a?b#c", {}, {}, "route"],
    ["GET /a/{b.c}", {}, {}, "route"],
    ["GET /a/{b}", {}, {}, "b"],
    ["GET /a/{b}", { b: ".." }, {}, "b"],
    ["GET /a", "b", {}, "params"],
    ["GET /a", {}, { as: "bytes" }, "as"],
    ["GET /a", {}, { schema: {} }, "schema"],
    ["GET /a", {}, { schema: z.string(), as: "text" }, "schema"],
  ])("%o with %o is refused", async (route, params, options, parameter) => {
    const { github, sent } = stub();
    const error = await failure(github.request(route, params, options));
    expect(error).toBeInstanceOf(ArgumentError);
    expect([error.parameter, sent]).toEqual([parameter, []]);
  });

  test("a schema gives its own output, or an error with the paths", async () => {
    const { github } = stub(() => json({ at: "1970-01-01T00:00:00Z", tags: ["a"] }));
    const schema = z.object({ at: z.coerce.date() });
    expect(await github.request("GET /x", {}, { schema })).toEqual({ at: new Date(0) });

    const error = await failure(github.request("POST /x", {}, { schema: z.object({ tags: z.array(z.number()) }) }));
    expect(error).toBeInstanceOf(ResponseValidationError);
    expect(error).toMatchObject({ paths: ["tags[0]"], writeSucceeded: true, data: { tags: ["a"] } });
  });

  test("as reads text or a download", async () => {
    const { github, sent } = stub(() => new Response("abc"));
    const headers = { accept: "application/vnd.github.sha" };
    expect(await github.request("GET /x", {}, { as: "text", headers })).toBe("abc");
    expect(await (await github.request("GET /x", undefined, { as: "download" })).text()).toBe("abc");
    expect(sent[0]?.headers).toMatchObject(headers);
  });
});
