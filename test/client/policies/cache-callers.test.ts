// The cache from one token to the next, on a server that makes ETags as GitHub does.
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Client, type ClientOptions, fileCache } from "hubwright";
import { appAuth, userAuth } from "hubwright/auth";
import { hubwright } from "hubwright/octokit";
import { App, Octokit } from "octokit";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { privateKey } from "../../auth/app-server.js";
import { type EtagOptions, etagGitHub } from "../../support/etag-server.js";
import { failureOf, json, never, R, scripted } from "../../support/scripted.js";

const HOUR = 3_600_000;
const GET = `GET ${R}`;
const PATHS = Array.from({ length: 10 }, (_, index) => `/repos/acme/r${index}`);

/** Clients that share nothing but a store, as processes do. */
function setUp(options?: EtagOptions, cache: any = new Map()) {
  const server = etagGitHub(options);
  const connect = (auth: ClientOptions["auth"], own?: ClientOptions) =>
    new Client({ auth, cache, fetch: server.fetch, ...own });
  const Plugged = (own?: ClientOptions) =>
    Octokit.plugin(hubwright).defaults({
      request: { fetch: server.fetch },
      throttle: { enabled: false },
      hubwright: { cache, ...own },
    } as any);
  return { server, cache, connect, Plugged, statuses: () => server.reads.map(({ status }) => status) };
}

const installation = (options = {}) => appAuth({ appId: 7, privateKey, installationId: 1, ...options });
const user = (tokens: any, onRefresh = (_: any) => {}) => userAuth({ clientId: "Iv1", tokens, onRefresh });
const ofOctokitApp = (Plugged: any, id = 1, appId = 7): Promise<any> =>
  new App({ appId, privateKey, Octokit: Plugged }).getInstallationOctokit(id);
const scope = { cacheScope: "audit" };

describe("the second night of an audit, with a new token, pays only for what changed", () => {
  type Night = (kit: ReturnType<typeof setUp>, token: string) => Promise<(path: string) => Promise<any>>;
  const typed = (github: Client) => (path: string) => github.request(`GET ${path}`);
  const untyped = (octokit: any) => async (path: string) => (await octokit.request(`GET ${path}`)).data;
  const nights: Record<string, Night> = {
    "a scope": async ({ connect }, token) => typed(connect(token, scope)),
    "a scope, and a token function": async ({ connect }, token) => typed(connect(() => token, scope)),
    "client.fetch": async ({ connect }, token) => {
      const { fetch } = connect(token, scope);
      return async (path) => (await fetch(path)).json();
    },
    "an installation": async ({ connect }) => typed(connect(installation())),
    "the plugin": async ({ Plugged }, auth) => untyped(new (Plugged(scope))({ auth })),
    "the plugin's client": async ({ Plugged }, auth) => typed(new (Plugged(scope))({ auth }).hubwright),
    "the plugin, under Octokit's app": async ({ Plugged }) => untyped(await ofOctokitApp(Plugged())),
    "the plugin's client, under Octokit's app": async ({ Plugged }) => typed((await ofOctokitApp(Plugged())).hubwright),
  };

  test.each(Object.keys(nights))("with %s, and leaves no token on disk", async (name) => {
    const dir = mkdtempSync(join(tmpdir(), "hubwright-"));
    onTestFinished(() => rmSync(dir, { recursive: true }));
    const kit = setUp({}, fileCache(dir));
    const audit = async (token: string) => Promise.all(PATHS.map(await nights[name](kit, token)));

    const first = await audit("secret-of-monday");
    expect(kit.server.takeSpent()).toHaveLength(10);
    kit.server.change(PATHS[3]);
    expect(await audit("secret-of-tuesday")).toEqual(first.with(3, { ...first[3], stars: 1 }));
    expect(kit.server.reads.every(({ authorization }) => /tuesday|secret2/.test(`${authorization}`))).toBe(true);
    expect(kit.server.takeSpent()).toEqual([PATHS[3]]);
    expect(kit.server.tokens.length).toBeLessThanOrEqual(2);

    const folder = join(dir, "hubwright-cache-v1");
    const stored = readdirSync(folder).map((file) => file + readFileSync(join(folder, file), "utf8"));
    expect(stored).toHaveLength(11);
    expect(stored.join()).not.toContain("secret");
  });

  test("with an installation whose token is renewed", async () => {
    const { connect, server, statuses } = setUp();
    const github = connect(installation(), { cache: undefined });

    await github.request(GET);
    vi.setSystemTime(Date.now() + HOUR);
    await github.request(GET);
    await github.request(GET);
    expect([server.tokens.length, statuses()]).toEqual([2, [200, 304, 304]]);
  });

  test.each([{}, scope])("with a user whose tokens are stored between runs: %j", async (options) => {
    const { connect, server, statuses } = setUp();
    const tokens = { token: "ghu_first", refreshToken: "ghr_first", expiresAt: new Date(Date.now() + 8 * HOUR) };

    for (const hours of [0, 24, 0, 24]) {
      vi.setSystemTime(Date.now() + hours * HOUR);
      await connect(
        user(tokens, (fresh) => Object.assign(tokens, fresh)),
        options,
      ).request(GET);
    }
    expect([server.tokens.length, statuses()]).toEqual([2, [200, 304, 304, 304]]);
  });
});

describe("behind a proxy that confirms anything", () => {
  test("no caller is given another's reply", async () => {
    const read = (_: string, authorization: string | null) => ({ body: JSON.stringify({ for: authorization }) });
    const { connect, Plugged, server } = setUp({ confirmsAnything: true, read });
    const as = (authorization: string) => ({ headers: { authorization } });
    const withUser = (token: string) => ({
      authStrategy: () =>
        Object.assign(async () => ({ type: "token", clientId: "Iv1", token }), {
          hook: (request: any, route: any) => request({ ...route, ...as(`token ${token}`) }),
        }),
    });
    const callers = [
      () => connect("one").request(GET),
      () => connect("two").request(GET),
      () => connect("three", scope).request(GET),
      () => connect("three", { cacheScope: "other" }).request(GET),
      () => connect("three", { ...scope, baseUrl: "https://git.example.com/api/v3" }).request(GET),
      () => connect(undefined, scope).request(GET),
      () => connect("three", scope).request(GET, {}, as("Bearer four")),
      () => connect("three", scope).fetch(R, as("Bearer five")),
      () => connect("three", scope).fetch(R),
      () => connect(installation()).request(GET),
      () => connect(installation()).request(GET, {}, as("Bearer six")),
      () => connect(installation(), scope).request(GET),
      () => connect(installation({ installationId: 2 }), scope).request(GET),
      () => connect(installation({ appId: 8 })).request(GET),
      () => connect(installation({ repositories: ["widget"] })).request(GET),
      () => connect(installation({ repositoryIds: [1] })).request(GET),
      () => connect(installation({ permissions: { metadata: "read" } })).request(GET),
      () => connect(installation(), { baseUrl: "https://git.example.com/api/v3" }).request(GET),
      () => connect(installation(), scope).request("GET /app"),
      () => connect(installation({ appId: 8 }), scope).request("GET /app"),
      () => connect(user({ token: "alice" }), scope).request(GET),
      () => connect(user({ token: "bob" }), scope).request(GET),
      () => new (Plugged())({ auth: "seven" }).request(GET),
      () => new (Plugged(scope))({ auth: "eight" }).request(GET),
      () => new (Plugged(scope))().request(GET, as("token nine")),
      () => new (Plugged(scope))(withUser("carol")).request(GET),
      () => new (Plugged(scope))(withUser("dave")).request(GET),
      async () => (await ofOctokitApp(Plugged(scope))).request(GET),
      async () => (await ofOctokitApp(Plugged(scope), 2)).request(GET),
      async () => (await ofOctokitApp(Plugged(scope), 1, 8)).request(GET),
    ];

    for (const call of callers) await call();
    expect(server.reads.map(({ condition }) => condition)).toEqual(callers.map(() => null));
  });
});

describe("the ETag for a new token", () => {
  test("is the one that GitHub gave in a recorded reply", async () => {
    const sha = "0791cc7b1a706ab5d7c607ddff35de4d486ba3e9";
    const url = `https://api.github.com/repos/PyGithub/PyGithub/commits/${sha}`;
    const body = JSON.stringify([{ name: "release-v2-0", commit: { sha, url }, protected: false }]);
    const entry = { version: 1, etag: `W/"${"0".repeat(64)}"`, headers: {}, body, tokenKey: "another token's" };
    const { github, sent } = scripted(() => new Response(null, { status: 304 }), {
      auth: undefined,
      headers: { accept: "*/*" },
      cache: { get: () => entry, set() {}, delete() {} },
    });

    await github.request("GET /repos/PyGithub/PyGithub/branches");
    expect(sent[0].headers.get("if-none-match")).toBe(
      'W/"717c5c48f3e422fc79179d2410bef733347be76673684d8432ed5721f118ca40"',
    );
  });

  const bytes = (...parts: (string | number[])[]) => Buffer.concat(parts.map((part) => Buffer.from(part as string)));
  test.each([
    ["a byte-order mark", bytes("\ufeff[1]"), "application/json"],
    ["invalid UTF-8", bytes('["', [0xc3, 0x28, 0xff], '"]'), "application/json"],
    ["a real U+FFFD", bytes("\ufffd 😀"), "text/plain"],
    ["UTF-16", Buffer.from("\ufeffé語", "utf16le"), "text/plain"],
    ["Latin-1", bytes("caf", [0xe9]), "text/plain; charset=iso-8859-1"],
  ])("is of the very bytes of a body with %s", async (_, body, type) => {
    const texts = new Map();
    const asJson = {
      get: (key: string) => JSON.parse(texts.get(key) ?? "null"),
      set: (key: string, value: unknown) => texts.set(key, JSON.stringify(value)),
      delete() {},
    };
    const { connect, statuses } = setUp({ read: () => ({ body, headers: { "content-type": type } }) }, asJson);
    const read = (token: string) => connect(token, scope).request(GET, {}, { as: "text" });

    expect(new Set([await read("one"), await read("two"), await read("three")]).size).toBe(1);
    expect(statuses()).toEqual([200, 304, 304]);
  });

  test("covers a cookie, and is worked out without Node's modules too", async () => {
    vi.spyOn(process, "getBuiltinModule").mockReturnValue(undefined as never);
    onTestFinished(() => void vi.restoreAllMocks());
    const { connect, statuses } = setUp();

    for (const token of ["one", "two"]) await connect(token, { ...scope, headers: { cookie: "a=b" } }).request(GET);
    expect(statuses()).toEqual([200, 304]);
  });

  test.each([
    ["costs one plain read where the rule has changed", { salt: "new" }, [200, 200, 304]],
    ["is a file's id in git", { etag: `"${"ab".repeat(20)}"` }, [200, 304, 304]],
    ["is not guessed for an ETag of another form", { etag: '"v1"' }, [200, 200, 304]],
    ["is not sent where single sign-on hid items", { "x-github-sso": "partial-results" }, [200, 200, 304]],
  ])("%s", async (_, { salt, ...headers }: any, expected) => {
    const { connect, statuses } = setUp({ salt, read: () => ({ body: "[1]", headers }) });

    for (const token of ["one", "two", "two"]) expect(await connect(token, scope).request(GET)).toEqual([1]);
    expect(statuses()).toEqual(expected);
  });

  test("brings back no header that was about the old token, and no reply to a token that is refused", async () => {
    const headers = { "x-oauth-scopes": "admin:org", "github-authentication-token-expiration": "2026-01-01" };
    const { connect, statuses } = setUp({ read: () => ({ body: "{}", headers }) });

    await connect("one", scope).request(GET);
    const reply = await connect("two", scope).request(GET).withResponse();
    expect([statuses(), [...reply.headers.keys()]]).toEqual([
      [200, 304],
      ["content-type", "etag"],
    ]);
    const refused = connect("three", { ...scope, fetch: async () => json(404) }).request(GET);
    expect((await failureOf(refused)).status).toBe(404);
  });

  test("does not hide a page that was added after a full last page", async () => {
    const { cache, server } = setUp({ read: (path) => ({ body: path.endsWith("2") ? "[3]" : "[1,2]" }) });
    let pages = 1;
    const fetch = async (url: string, init: RequestInit) => {
      const isSecond = /[?&]page=2/.test(url);
      const reply = await server.fetch(`https://api.github.com/${isSecond ? 2 : 1}`, init);
      if (reply.ok && !isSecond && pages === 2) reply.headers.set("link", `<${url}&page=2>; rel="next"`);
      return reply;
    };
    const list = (auth: string) =>
      new Client({ auth, cache, fetch, perPage: 2, ...scope }).paginate("GET /things").all();

    expect(await list("one")).toEqual([1, 2]);
    pages = 2;
    expect(await list("two")).toEqual([1, 2, 3]);
    expect(server.reads[1].status).toBe(304);
  });
});

describe("the stored format", () => {
  const entry = {
    version: 1,
    etag: 'W/"1b3748b9910a08c290de9d93484820a9120e14cc4c6597c0de8981780b125b16"',
    headers: { "content-type": "application/json" },
    body: '{"login":"octocat","name":"é 語"}',
  };
  const TYPED = "hubwright:v1:cache:26e00a4736478068513390297231e4fd54c7cd7c1b90f840781f5b4054174ad9";
  const FETCHED = "hubwright:v1:cache:cb86244c390b13fef4f526f50f5f67aa5654ad3d64e231a5f6643bee985bde0f";
  const read = () => ({ body: entry.body });
  const request = (github: Client) => github.request("GET /user");

  test.each([
    ["0.1.0 and 0.2.0", TYPED, request],
    ["0.2.0's client.fetch", FETCHED, async (github: Client) => (await github.fetch("/user")).json()],
  ])("of %s is still used, and a scope takes it on to its next token", async (_, key, get) => {
    const { connect, statuses } = setUp({ read }, new Map([[key, entry]]));

    for (const github of [connect("a-secret-token"), connect("a-secret-token", scope), connect("next", scope)]) {
      expect(await get(github)).toEqual({ login: "octocat", name: "é 語" });
    }
    expect(statuses()).toEqual([304, 304, 304]);
  });

  test("of a scope's entry is frozen, and so are the keys of installations", async () => {
    const { connect, Plugged, cache } = setUp({ read });

    await request(connect("a-secret-token", scope));
    await request(connect(installation({ repositories: ["widget"] })));
    await (await ofOctokitApp(Plugged())).request("GET /user");
    expect([...cache.values()][0]).toEqual({ ...entry, tokenKey: TYPED });
    expect([...cache.keys()]).toEqual([
      "hubwright:v2:cache:55dc5491068ee82ef63fbf1d60d4ce651cfa434e4a64a6ad31a0526dbc48feb1",
      "hubwright:v2:cache:571b32893e1c88f9127a035f7b2bc350b5ccafc0c8e2eaaa67ebb7041477b3de",
      "hubwright:v2:cache:e03698171b17abe0ea7efedd932847f04e3de57b6515377e16e09ab4a04f5d42",
    ]);
  });
});

describe("after a write that leaves the ETag as it was", () => {
  /** `outcome` answers a write, after it is applied. */
  function setUpWrites(outcome: () => Response | Promise<Response> = () => json(200)) {
    const state = { value: "old", beforeAnswer: async () => {} };
    const cache = new Map();
    const connect = (options?: ClientOptions) =>
      scripted(
        async ({ method, headers }) => {
          if (method !== "GET") {
            state.value = "new";
            return outcome();
          }
          if (headers.has("if-none-match")) return new Response(null, { status: 304 });
          const reply = json(200, state.value, { etag: `"${"ab".repeat(20)}"` });
          await state.beforeAnswer();
          return reply;
        },
        { cache, retry: false, ...options },
      );
    return { connect, state };
  }
  const fetched = async (github: Client) => (await github.fetch(R)).json();

  test.each(["PATCH", "PUT", "POST", "DELETE"])("a %s has every form of its URL read afresh, once", async (method) => {
    const { github, sent } = setUpWrites().connect();
    const readAll = () =>
      Promise.all([
        github.request(GET),
        github.request(GET, { ref: "main" }),
        github.request("GET /repos/Acme/Widget"),
        github.request(GET, {}, { media: "full" }),
        github.request(GET, {}, { headers: { authorization: "Bearer other" } }),
        fetched(github),
      ]);

    await Promise.all([readAll(), github.request(`${GET}/labels`)]);
    await github.request(`${method} ${R}`);
    expect(await readAll()).toEqual(Array(6).fill("new"));
    sent.length = 0;
    await Promise.all([readAll(), github.request(`${GET}/labels`)]);
    expect(sent.map(({ headers }) => headers.has("if-none-match"))).toEqual(Array(7).fill(true));
  });

  test.each([
    ["the same token", {}, {}],
    ["another token of the scope", scope, { ...scope, auth: "next" }],
  ])("a later client with %s reads the new value", async (_, first, later) => {
    const { connect } = setUpWrites();
    const readBoth = ({ github }: { github: Client }) => Promise.all([github.request(GET), fetched(github)]);

    await readBoth(connect(first));
    await connect(later).github.fetch(R, { method: "PATCH", body: "{}" });
    expect(await readBoth(connect(later))).toEqual(["new", "new"]);
  });

  test.each([
    ["fails with 502", () => json(502), "new"],
    ["is aborted", never, "new"],
    ["is refused", () => json(422), "old"],
  ])("and that %s, the entry is kept only if nothing can have changed", async (_, outcome, expected) => {
    const { github } = setUpWrites(outcome).connect();

    await github.request(GET);
    await failureOf(github.request(`PATCH ${R}`, {}, { signal: AbortSignal.timeout(100) }));
    expect(await github.request(GET)).toBe(expected);
  });

  test("a read that the write overtook is not kept", async () => {
    const { connect, state } = setUpWrites();
    const { github } = connect();
    state.beforeAnswer = async () => {
      state.beforeAnswer = async () => {};
      await github.request(`PATCH ${R}`);
    };

    expect([await github.request(GET), await connect().github.request(GET)]).toEqual(["old", "new"]);
  });
});

test.each(["", 7, null])("cacheScope: %j is refused", (cacheScope: any) => {
  expect(() => new Client({ cacheScope })).toThrow('"cacheScope" must be a name');
});
