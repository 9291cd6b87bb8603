import {
  ArgumentError,
  Client,
  Connection,
  ConnectionError,
  type Hooks,
  type Logger,
  Repos,
  ResponseTooLargeError,
  TimeoutError,
} from "hubwright";
import { describe, expect, test, vi } from "vitest";
import { empty, failure, json, R, repo, stub, thrown } from "../../support/stub.js";

describe("the constructor", () => {
  test.each<[string, () => Client, string | undefined]>([
    ["nothing", () => new Client(), undefined],
    ["an undefined token", () => new Client(undefined), undefined],
    ["a token", () => new Client("t0ken"), "Bearer t0ken"],
    ["a token and options", () => new Client("t0ken", { perPage: 5 }), "Bearer t0ken"],
    ["options", () => new Client({ auth: "t0ken" }), "Bearer t0ken"],
    ["no token, then options with one", () => new Client(undefined, { auth: "t0ken" }), "Bearer t0ken"],
    ["a function", () => new Client(async () => " t0ken\n"), "Bearer t0ken"],
    ["a token in white space", () => new Client("\t t0ken\r\n"), "Bearer t0ken"],
    ["a token after a byte-order mark", () => new Client("\ufefft0ken\n"), "Bearer t0ken"],
  ])("takes %s", async (_, make, authorization) => {
    const github = make();
    // The global `fetch` is replaced only now, since it is looked up for each call.
    const { fetch, sent } = stub(() => json({ ok: true }));
    vi.stubGlobal("fetch", fetch);

    expect(await github.request("GET /meta")).toEqual({ ok: true });
    expect(sent[0]?.url.href).toBe("https://api.github.com/meta");
    expect(sent[0]?.headers.authorization).toBe(authorization);
  });

  test("reads no environment, starts no timer and sends nothing", async () => {
    vi.stubEnv("GITHUB_TOKEN", "from-the-environment");
    vi.stubEnv("GITHUB_API_URL", "https://git.example.test/api/v3");
    vi.useFakeTimers();
    const { github, sent } = stub();
    expect(github.repos).toBe(github.repos);
    expect([vi.getTimerCount(), sent.length]).toEqual([0, 0]);

    await github.repos.get(repo);
    expect(sent[0]?.url.host).toBe("api.github.com");
    expect(sent[0]?.headers).not.toHaveProperty("authorization");
  });

  test.each<[unknown[], string, string]>([
    [[""], "auth", "The token is empty"],
    [[" \n"], "auth", "The token is empty"],
    [[null], "auth", "but is null"],
    [[Promise.resolve("t0ken")], "auth", "but is an instance of Promise"],
    [[Buffer.from("t0ken")], "auth", "but is an instance of Uint8Array"],
    [["t0ken", { auth: "t0ken" }], "auth", "given twice"],
    [[{}, {}], "options", "not two sets of options"],
    [["user", "t0ken"], "options", '"options" must be an object, but is a string.'],
  ])("refuses the arguments %o", (args, parameter, message) => {
    const error = thrown(() => new Client(...(args as [])));
    expect(error).toBeInstanceOf(ArgumentError);
    expect(error).toMatchObject({ parameter, message: expect.stringContaining(message) });
    expect(error.message).not.toContain("t0ken");
  });

  test.each<[object, string, string]>([
    [{ baseURL: "x" }, "baseURL", 'Unknown option "baseURL". Did you mean "baseUrl"?'],
    [{ throttle: {} }, "throttle", "Known: auth, baseUrl,"],
    [{ baseUrl: "git.example.test" }, "baseUrl", "URL"],
    [{ uploadUrl: 5 }, "uploadUrl", "URL"],
    [{ webUrl: "" }, "webUrl", "URL"],
    [{ apiVersion: 2022 }, "apiVersion", "but is 2022"],
    [{ userAgent: "" }, "userAgent", "but is empty"],
    [{ userAgent: "a\r\nx-evil: 1" }, "userAgent", "on one line"],
    [{ headers: "x: y" }, "headers", "must be an object"],
    [{ headers: { "x-n": 1 } }, "headers", 'The header "x-n" must be a string'],
    [{ headers: { "x-key": "t0ken\n" } }, "headers", "on one line"],
    [{ headers: { "Authorization: t0ken": "" } }, "headers", '"Authorization:…" is not a valid header name'],
    [{ fetch: {} }, "fetch", "must be a function, but is an object"],
    [{ timeout: 0 }, "timeout", "at least 1, but is 0"],
    [{ timeout: "5000" }, "timeout", "but is a string"],
    [{ timeout: Number.NaN }, "timeout", "but is NaN"],
    [{ retry: true }, "retry", '"retry" must be an object, but is true.'],
    [{ retry: { limt: 1 } }, "limt", 'Did you mean "limit"?'],
    [{ retry: { limit: 1.5 } }, "retry.limit", "a whole number"],
    [{ rateLimit: 5 }, "rateLimit", "must be an object"],
    [{ rateLimit: { concurrency: 0 } }, "rateLimit.concurrency", "at least 1"],
    [{ cache: true }, "cache", "the methods get, set, delete"],
    [{ validation: "loose" }, "validation", "one of: standard, strict, off"],
    [{ perPage: 0 }, "perPage", "at least 1"],
    [{ maxResponseBytes: -1 }, "maxResponseBytes", "at least 1"],
    [{ hooks: [] }, "hooks", "but is an array"],
    [{ hooks: { onReponse() {} } }, "onReponse", 'Did you mean "onResponse"?'],
    [{ hooks: { onRetry: 1 } }, "hooks.onRetry", "a function"],
    [{ logger: console.log }, "logger", "such as console"],
    [{ logger: { warn: true } }, "logger.warn", "a function"],
  ])("refuses the option %o", (options, parameter, message) => {
    const error = thrown(() => new Client(options));
    expect(error).toBeInstanceOf(ArgumentError);
    expect(error).toMatchObject({ parameter, message: expect.stringContaining(message) });
    expect(error.message).not.toContain("t0ken");
  });

  test.each([401, 403, 404])("an anonymous client's %i says that no credentials were sent", async (status) => {
    const refuse = () => json({ message: "No" }, {}, status);
    expect((await failure(stub(refuse).github.repos.get(repo))).message).toContain("No credentials were sent");
    expect((await failure(stub(refuse, { auth: "t0ken" }).github.repos.get(repo))).message).not.toContain("No cred");
  });

  test("a single resource works on a connection of its own", async () => {
    const { fetch, sent } = stub(() => json({ name: "widget" }));
    const repos = new Repos(new Connection("t0ken", { fetch, validation: "off" }));

    expect(await repos.get(repo)).toEqual({ name: "widget" });
    expect(sent).toMatchObject([{ path: R, headers: { authorization: "Bearer t0ken" } }]);
    expect(() => new Repos("t0ken" as any)).toThrow(ArgumentError);
  });
});

describe("options", () => {
  test.each<[string, () => Promise<any>]>([
    ["nothing", async () => undefined],
    ["a mock without a body", async () => ({ ok: true, status: 200, headers: new Headers(), json: async () => 1 })],
    [
      "a Response that it has read",
      async () => {
        const response = json(1);
        await response.body?.pipeTo(new WritableStream());
        return response;
      },
    ],
  ])("a fetch that gives %s is an error, and no empty reply", async (_, fetch) => {
    const error = await failure(new Client({ fetch, retry: false }).request("GET /user"));

    expect(error).toBeInstanceOf(ConnectionError);
    expect(error.message).toContain("fetch must give a Response that is unread");
  });

  test("fetch is told to pass a browser's own cache by, in a worker too, and nowhere else", async () => {
    const fetch = vi.fn(async (_: string, __: RequestInit) => json(1));
    const github = new Client({ fetch });

    await github.request("GET /user");
    vi.stubGlobal("indexedDB", {});
    await github.request("GET /user");
    expect(fetch.mock.calls.map(([, init]) => init.cache)).toEqual([undefined, "no-store"]);
  });

  test("the default headers", async () => {
    const { github, sent } = stub();
    await github.repos.get(repo);
    expect(sent[0]?.headers).toMatchObject({
      accept: "application/vnd.github+json",
      "user-agent": expect.stringMatching(/^hubwright\/\d+\.\d+\.\d+/),
      "x-github-api-version": "2022-11-28",
    });
  });

  test("a call's headers lie over the client's, in any case, and for that call alone", async () => {
    const headers = new Headers({ "X-Team": "core", "X-Gone": "1" });
    const { github, sent } = stub(undefined, { auth: "t0ken", apiVersion: "2026-03-10", userAgent: "bot/2", headers });
    await github.repos.get(repo, { headers: { "x-TEAM": "ops", "x-gone": undefined, Authorization: "Bearer other" } });
    await github.repos.get(repo);

    expect(sent[0]?.headers).toMatchObject({ "x-team": "ops", authorization: "Bearer other" });
    expect(sent[0]?.headers).not.toHaveProperty("x-gone");
    expect(sent[1]?.headers).toMatchObject({
      authorization: "Bearer t0ken",
      "user-agent": "bot/2",
      "x-github-api-version": "2026-03-10",
      "x-gone": "1",
      "x-team": "core",
    });
  });

  test.each([
    [{}, "https://api.github.com", "https://uploads.github.com"],
    [{ baseUrl: "https://api.acme.ghe.com/" }, "https://api.acme.ghe.com", "https://uploads.acme.ghe.com"],
    [{ baseUrl: "https://git.test/api/v3" }, "https://git.test/api/v3", "https://git.test/api/uploads"],
    [
      { baseUrl: "https://git.test/api/v3", uploadUrl: "https://up.test" },
      "https://git.test/api/v3",
      "https://up.test",
    ],
  ])("the hosts of %o", async (options, api, upload) => {
    const { github, sent } = stub(() => json({ id: 1, name: "a.bin", size: 1, state: "uploaded" }), options);
    await github.repos.get(repo);
    await github.releases.uploadAsset({ repo, release_id: 1, name: "a.bin", data: new Uint8Array(1) });
    expect([sent[0]?.url.href, sent.at(-1)?.url.href]).toEqual([api + R, `${upload}${R}/releases/1/assets?name=a.bin`]);
  });

  test.each([
    [{}, {}, 30_000],
    [{ timeout: 500 }, {}, 500],
    [{ timeout: 500 }, { timeout: 2000 }, 2000],
  ])("the timeout of a client with %o and a call with %o is %i", async (client, call, ms) => {
    vi.useFakeTimers();
    const { github } = stub(() => new Promise(() => {}), { ...client, retry: false });
    const onError = vi.fn();
    github.repos.get(repo, call).catch(onError);

    await vi.advanceTimersByTimeAsync(ms - 1);
    expect(onError).not.toHaveBeenCalled();
    await vi.advanceTimersByTimeAsync(1);
    expect(onError).toHaveBeenCalledWith(expect.any(TimeoutError));
  });

  test.each([
    [{ baseDelay: 0 }, undefined, 4],
    [false, undefined, 1],
    [{ baseDelay: 0 }, false, 1],
    [{ baseDelay: 0 }, { limit: 1 }, 2],
    [false, { limit: 2, baseDelay: 0 }, 3],
  ] as const)("retry: %o on the client and %o on the call make %i attempts", async (client, call, attempts) => {
    const { github, sent } = stub(() => empty(503), { retry: client });
    await expect(github.repos.get(repo, { retry: call })).rejects.toMatchObject({ status: 503, attempts });
    expect(sent).toHaveLength(attempts);
  });

  test.each([
    [undefined, '"v1"'],
    [new Map(), '"v1"'],
    [false as const, undefined],
  ])("cache: %o", async (cache, condition) => {
    const { github, sent } = stub(
      ({ headers }) => (headers["if-none-match"] ? empty(304) : json({ id: 1 }, { etag: '"v1"' })),
      { cache },
    );
    expect([await github.repos.get(repo), await github.repos.get(repo)]).toEqual([{ id: 1 }, { id: 1 }]);
    expect(sent[1]?.headers["if-none-match"]).toBe(condition);
  });

  test("validation is standard unless the client or the call says otherwise", async () => {
    const { github } = stub(() => json({ id: "one" }), { validation: undefined });
    await expect(github.repos.get(repo)).rejects.toMatchObject({ name: "ResponseValidationError" });
    expect(await github.repos.get(repo, { validation: "off" })).toEqual({ id: "one" });
  });

  test("maxResponseBytes bounds a reply, and not a stream", async () => {
    const { github } = stub(() => json("x".repeat(99)), { maxResponseBytes: 100 });
    await expect(github.repos.get(repo)).rejects.toThrow(ResponseTooLargeError);
    const { stream } = await github.repos.downloadTarballArchive({ repo, ref: "main" });
    expect(await new Response(stream).text()).toHaveLength(101);
  });

  test.each([
    [undefined, 2],
    [false as const, 1],
  ])("rateLimit: %o sends a call that meets a limit %i times", async (rateLimit, attempts) => {
    vi.useFakeTimers();
    const { github, sent } = stub((_, count) => (count === 1 ? empty(429, { "retry-after": "5" }) : json({})), {
      rateLimit,
    });
    const outcome = github.repos.get(repo).catch((error) => error.status);
    await vi.advanceTimersByTimeAsync(10_000);
    expect([await outcome, sent.length]).toEqual([attempts === 2 ? {} : 429, attempts]);
  });

  test.each<[keyof Hooks, keyof Logger, () => Response, object]>([
    [
      "onResponse",
      "debug",
      () => json([]),
      { attempt: 1, status: 200, duration: expect.any(Number), headers: expect.any(Headers) },
    ],
    ["onRetry", "info", () => empty(503), { attempt: 1, error: expect.any(Error), delay: expect.any(Number) }],
    [
      "onRateLimit",
      "warn",
      () => json({ message: "You have exceeded a secondary rate limit" }, { "retry-after": "5" }, 403),
      { resource: "core", secondary: true, retryAfter: expect.any(Number), willWait: true },
    ],
    [
      "onDrift",
      "info",
      () => json([{ id: 1, key: null }]),
      { path: "[0].key", kind: expect.any(String), message: expect.any(String) },
    ],
    [
      "onDeprecation",
      "warn",
      () => json([], { deprecation: "@1", sunset: "soon" }),
      { deprecation: "@1", sunset: "soon" },
    ],
  ])("%s has its fields, and is logged at %s", async (name, level, first, fields) => {
    vi.useFakeTimers();
    const [hook, log] = [vi.fn(), vi.fn()];
    const options = { hooks: { [name]: hook }, logger: { [level]: log }, rateLimit: undefined, validation: undefined };
    const { github } = stub((_, count) => (count === 1 ? first() : json([])), options);
    await Promise.all([
      github.users.listPublicKeysForUser({ username: "mona" }).all(),
      vi.advanceTimersByTimeAsync(61_000),
    ]);

    const call = {
      operation: "users/list-public-keys-for-user",
      method: "GET",
      url: expect.stringContaining("/users/mona/keys"),
    };
    expect(hook).toHaveBeenCalledWith(expect.objectContaining({ ...call, ...fields }));
    expect(log).toHaveBeenCalledWith(expect.stringMatching(/^hubwright: /));
  });

  test("hooks and a logger hear of a call, and the console does not", async () => {
    const spies = (["log", "debug", "info", "warn"] as const).map((level) => vi.spyOn(console, level));
    const hooks = { onRequest: vi.fn(), onResponse: vi.fn() };
    const logger = { debug: vi.fn() };
    await stub(undefined, { hooks, logger }).github.repos.get(repo);
    await stub(() => json({}, { sunset: "Wed, 01 Mar 2028 00:00:00 GMT" })).github.repos.get(repo);

    expect(hooks.onRequest).toHaveBeenCalledWith(expect.objectContaining({ operation: "repos/get", attempt: 1 }));
    expect(hooks.onResponse).toHaveBeenCalledWith(expect.objectContaining({ method: "GET", status: 200 }));
    expect(logger.debug).toHaveBeenCalledWith(expect.stringContaining(`${R} answered 200`));
    expect(spies.flatMap((spy) => spy.mock.calls)).toEqual([]);
    vi.restoreAllMocks();
  });
});
