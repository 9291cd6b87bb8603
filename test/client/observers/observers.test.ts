// What hooks, loggers and errors are told, and what they must never be.
import { Console } from "node:console";
import { Writable } from "node:stream";
import { inspect } from "node:util";
import { Client, type ClientOptions, Connection, type Hooks, type Logger } from "hubwright";
import { basicAuth, oauthAppAuth } from "hubwright/auth";
import { pino } from "pino";
import { beforeEach, describe, expect, test, vi } from "vitest";
import {
  failureOf,
  json,
  never,
  quota,
  repo,
  runOut,
  type Sent,
  scripted,
  useFakeClock,
} from "../../support/scripted.js";

const HOOKS = ["onRequest", "onResponse", "onRetry", "onRateLimit", "onDrift", "onDeprecation"];
const USER = { operation: "GET /user", method: "GET", url: "https://api.github.com/user" };

function everyHook(hook: (name: string, event: any) => unknown): Hooks {
  return Object.fromEntries(HOOKS.map((name) => [name, (event: unknown) => hook(name, event)]));
}

/** A 502, a rate limit and then a success that announces its end. */
function bumpyCall(options: ClientOptions) {
  const replies = [
    () => json(502, { message: "100%s\nbroken" }, { "retry-after": "1" }),
    () => json(403, {}, quota(0, 5)),
  ];
  const success = () => json(200, "done", { deprecation: "@1", sunset: "Fri, 10 Mar 2028 00:00:00 GMT" });
  const { github } = scripted((_, n) => (replies[n - 1] ?? success)(), options);
  return { github, result: runOut(github.request("GET /user")) };
}

beforeEach(useFakeClock);

describe("hooks", () => {
  test("hear of each step in order, and of a deprecation once", async () => {
    const events: [string, unknown][] = [];
    const { github, result } = bumpyCall({ hooks: everyHook((name, event) => events.push([name, event])) });
    await result;
    await github.request("GET /user");

    expect(events).toMatchObject([
      ["onRequest", { ...USER, attempt: 1 }],
      ["onResponse", { ...USER, attempt: 1, status: 502, duration: 0 }],
      ["onRetry", { ...USER, attempt: 1, delay: 1000, error: { name: "BadGatewayError" } }],
      ["onRequest", { attempt: 2 }],
      ["onResponse", { attempt: 2, status: 403 }],
      ["onRateLimit", { ...USER, resource: "core", secondary: false, retryAfter: 5000, willWait: true }],
      ["onRetry", { attempt: 2, delay: 5000, error: { name: "RateLimitError" } }],
      ["onRequest", { attempt: 3 }],
      ["onResponse", { attempt: 3, status: 200 }],
      ["onDeprecation", { ...USER, deprecation: "@1", sunset: "Fri, 10 Mar 2028 00:00:00 GMT" }],
      ["onRequest", { attempt: 1 }],
      ["onResponse", { attempt: 1, status: 200 }],
    ]);
  });

  test("hear of a limit that ends a call, sent or not", async () => {
    const onRateLimit = vi.fn();
    const { github } = scripted(() => json(403, {}, quota(0, 3000)), { hooks: { onRateLimit } });

    await failureOf(github.request("GET /user"));
    await failureOf(github.request("GET /user"));
    const event = { ...USER, resource: "core", secondary: false, retryAfter: 3_000_000, willWait: false };
    expect(onRateLimit.mock.calls).toEqual([[event], [event]]);
  });

  test.each<[string, (name: string, event: any) => unknown, number]>([
    ["throws", (_, event) => event.no.such, 10],
    ["rejects", () => Promise.reject(new Error("oops")), 10],
    ["never settles", never, 0],
    ["edits its event", (_, event) => event.headers?.set("sunset", "now"), 0],
  ])("change no call when each %s", async (_, hook, warnings) => {
    const warn = vi.fn();

    expect(await bumpyCall({ hooks: everyHook(hook), logger: { warn } }).result).toBe("done");
    expect(warn.mock.calls.filter(([line]) => line.includes("hook failed"))).toHaveLength(warnings);
    expect(warn).toHaveBeenCalledWith(expect.stringContaining("ends on Fri, 10 Mar 2028"));
  });
});

describe("a logger", () => {
  const LINES = [
    ["debug", "GET https://api.github.com/user answered 502 in 0 ms"],
    ["info", "trying again in 1000 ms: GET https://api.github.com/user failed with 502: 100%s broken."],
    ["debug", "GET https://api.github.com/user answered 403 in 0 ms"],
    ["warn", "GET https://api.github.com/user met the core rate limit; waiting 5000 ms"],
    [
      "info",
      "trying again in 5000 ms: GET https://api.github.com/user failed with 403 after 2 attempts. The core rate limit resets at 2026-01-01T12:00:06.000Z, in 5 s.",
    ],
    ["debug", "GET https://api.github.com/user answered 200 in 0 ms"],
    ["warn", "GET /user in API version 2022-11-28 is deprecated, and ends on Fri, 10 Mar 2028 00:00:00 GMT"],
  ].map(([level, text]) => ({ level, msg: `hubwright: ${text}` }));

  async function linesOf(loggerOn: (stream: Writable) => Logger): Promise<string[]> {
    const lines: string[] = [];
    const stream = new Writable({ write: (chunk, _, done) => done(void lines.push(`${chunk}`.trimEnd())) });
    await bumpyCall({ logger: loggerOn(stream) }).result;
    return lines;
  }

  test("can be a console", async () => {
    expect(await linesOf((stream) => new Console(stream))).toEqual(LINES.map(({ msg }) => msg));
  });

  test("can be pino, at pino's level", async () => {
    const formatters = { level: (level: string) => ({ level }) };
    const lines = await linesOf((stream) => pino({ level: "info", formatters }, stream));

    expect(lines.map((line) => JSON.parse(line))).toMatchObject(LINES.filter(({ level }) => level !== "debug"));
  });

  test("that fails changes no call", async () => {
    const debug = () => {
      throw new Error("closed");
    };

    expect(await bumpyCall({ logger: { debug, warn: async () => debug() } }).result).toBe("done");
  });

  test("is not the console unless asked", async () => {
    const spy = vi.fn();
    vi.stubGlobal("console", { log: spy, debug: spy, info: spy, warn: spy, error: spy });

    await bumpyCall({}).result;
    expect(spy).not.toHaveBeenCalled();
  });
});

describe("no secret is shown anywhere", () => {
  const SECRET = "0ddba11c0ffee0ddba11";
  const SIGNATURE = "s1gnedByStorage";
  const GATEWAY_KEY = "gatewayKey123";
  const STORAGE = `https://storage.example.test/file?X-Amz-Signature=${SIGNATURE}&odd=${SIGNATURE}`;

  /** Replies, and failures of `fetch`, that repeat all they were sent. */
  const MISHAPS: Record<string, (request: Sent, echo: string) => Response | Promise<Response>> = {
    ...Object.fromEntries(
      [401, 403, 404, 422, 429, 500].map((status) => [
        status,
        (_: Sent, echo: string) =>
          json(
            status,
            { message: echo, errors: [{ message: echo, [echo]: [echo] }] },
            { "x-echo": echo, sunset: echo },
          ),
      ]),
    ),
    page: (_, echo) => new Response(`<title>${echo}</title>`, { status: 502 }),
    escaped: (_, echo) => new Response(`{"message":"${echo.replaceAll("d", "\\u0064")}"}`, { status: 400 }),
    thrown: (request, echo) => Promise.reject(Object.assign(new Error(echo, { cause: new Error(echo) }), { request })),
    cut: (_, echo) => new Response(new ReadableStream({ pull: (stream) => stream.error(new Error(echo)) })),
    stall: never,
    invalid: (_, echo) => json(200, { token: echo, id: echo }),
    "not-json": (_, echo) => new Response(echo),
    drift: () => json(200, { id: 1, name: "bug" }, { etag: '"1"' }),
    loop: ({ path }) => json(302, {}, { location: `${path.split("?")[0]}?token=${SIGNATURE}` }),
    downgrade: () => json(302, {}, { location: STORAGE.replace("https", "http") }),
    "storage-refuses": () => json(302, {}, { location: `${STORAGE}&refuse` }),
    "storage-fails": () => json(302, {}, { location: STORAGE }),
  };

  function answer(request: Sent) {
    const { path, headers } = request;
    if (path.endsWith("&refuse")) return new Response(`<Error>${SIGNATURE}</Error>`, { status: 403 });
    if (path === STORAGE) return Promise.reject(new TypeError(`request to ${STORAGE} failed`));
    const authorization = headers.get("authorization") ?? "";
    const decoded = authorization.startsWith("Basic ") ? atob(authorization.slice(6)) : "";
    const mishap = MISHAPS[/labels\/([\w-]+)/.exec(path)?.[1] ?? ""] ?? never;
    return mishap(request, `${authorization} ${decoded} ${headers.get("x-api-key")}`.replaceAll("  ", " "));
  }

  test.each<[string, ClientOptions]>([
    ["a token", { auth: SECRET }],
    ["a token from a function", { auth: async () => SECRET }],
    ["a header", { auth: undefined, headers: { Authorization: `token ${SECRET}` } }],
    ["a password", { auth: basicAuth({ username: "octocat", password: SECRET }) }],
    ["a client secret", { auth: oauthAppAuth({ clientId: "octocat", clientSecret: SECRET }) }],
  ])("of %s", async (_, credentials) => {
    const seen: unknown[] = [credentials.auth === SECRET ? undefined : credentials.auth];
    const see = (...things: unknown[]) => void seen.push(...things);
    const heard = new Set<string>();
    const options = {
      ...credentials,
      headers: { ...credentials.headers, "X-Api-Key": GATEWAY_KEY },
      retry: { limit: 1, shouldRetry: see },
      hooks: everyHook((name, event) => see(event, heard.add(name).size)),
      logger: { debug: see, info: see, warn: see },
      cache: { get: see, set: see, delete: see },
    };
    const { github } = scripted(answer, options);
    const names = new Set<string>();

    for (const name of Object.keys(MISHAPS)) {
      const calls = [github.issues.getLabel({ repo, name }), github.issues.updateLabel({ repo, name, color: "fff" })];
      for (const ending of await runOut(Promise.allSettled(calls))) {
        if (ending.status === "rejected") names.add(ending.reason.name);
        see(ending);
      }
      see(...calls);
      vi.advanceTimersByTime(3_600_000);
    }
    see(github, github.issues, github.issues.list(repo), new Connection(options));

    const shown = seen.map((thing) => `${inspect(thing, { depth: null, showHidden: true })} ${JSON.stringify(thing)}`);
    const secrets = new RegExp([SECRET, btoa(`octocat:${SECRET}`), SIGNATURE, GATEWAY_KEY].join("|"));
    expect(shown.filter((text) => secrets.test(text))).toEqual([]);
    // The hunt went everywhere.
    expect([...heard].sort()).toEqual(HOOKS.toSorted());
    expect(names.size).toBe(12);
    expect(shown.join()).toContain("[redacted]");
  });

  test("of a secret in a body or a query, or a token of GitHub's that the client never had", async () => {
    const stray = `ghs_12345_${"a".repeat(30)}.${"b".repeat(30)}-c`;
    const { github } = scripted(({ path, body }) => json(422, { message: `${path} ${body} ${stray}` }));

    const error = await failureOf(
      github.request("POST /check", { access_token: SECRET }, { query: { sig: SIGNATURE } }),
    );
    expect(inspect(error, { depth: null })).not.toMatch(new RegExp(`${SECRET}|${SIGNATURE}|aaa|bbb`));
    expect(error.message).toContain("/check?sig=[redacted]");
  });

  test.each<[string, (github: Client) => Promise<unknown>]>([
    ["a manifest's code", (github) => github.apps.createFromManifest({ code: SECRET })],
    ["credentials to revoke", (github) => github.credentials.revoke({ credentials: [SECRET] })],
    ["a webhook's secret", (github) => github.repos.createWebhook({ repo, config: { secret: SECRET } })],
  ])("of %s", async (_, call) => {
    const { github } = scripted(({ path, body }) => json(422, { message: `${path} ${body}` }));

    const error = await failureOf(call(github));
    expect(inspect(error, { depth: null })).not.toContain(SECRET);
    expect(error.message).toContain("[redacted]");
  });

  test("in GraphQL's errors, which repeat a variable that they refuse", async () => {
    const { github } = scripted(({ headers, body }) => {
      const value = JSON.parse(`${body}`).variables.input;
      return json(200, { errors: [{ message: `Bad ${headers.get("authorization")}`, extensions: { value } }] });
    });

    const error = await failureOf(github.graphql("mutation { a }", { input: { id: "R_1", accessToken: SECRET } }));
    expect(error.errors).toEqual([
      { message: "Bad Bearer [redacted]", extensions: { value: { id: "R_1", accessToken: "[redacted]" } } },
    ]);
    expect(error.message).toContain("Bad Bearer [redacted]");
  });

  test("in the failure of a download that has begun", async () => {
    const cut = () => new Response(new ReadableStream({ pull: (stream) => stream.error(new Error(`at ${SECRET}`)) }));
    const download = await scripted(cut, { auth: SECRET }).github.request("GET /file", {}, { as: "download" });

    expect((await failureOf(download.text())).cause.message).toBe("at [redacted]");
  });

  test.each<any>([
    `"${SECRET}"`,
    `${SECRET}\nmore`,
    { baseUrl: `https://me:${SECRET}@host.example.test` },
    { timeout: SECRET },
    { headers: { authorization: `${SECRET}\n!` } },
  ])("of an argument that is refused: %#", async (argument) => {
    const error = await failureOf((async () => new Client(argument))());

    expect(error.name).toBe("ArgumentError");
    expect(inspect(error)).not.toContain(SECRET);
  });
});
