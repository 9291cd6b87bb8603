import { createHash, createHmac } from "node:crypto";
import { Client, ConnectionError, OAuthError, ResponseValidationError, UnauthorizedError } from "hubwright";
import {
  basicAuth,
  createAuthorizeUrl,
  deviceFlow,
  exchangeCode,
  oauthAppAuth,
  userAuth,
  verifyWebhook,
} from "hubwright/auth";
import { describe, expect, test, vi } from "vitest";
import { api, nock } from "../support/nock.js";
import { failure, gate, pass, shown, skipWaits } from "./support.js";

const HOUR = 3_600_000;
const TOKEN_PATH = "/login/oauth/access_token";
const APP = { clientId: "Iv1.app", clientSecret: "client-secret" };
const GRANT = {
  access_token: "ghu_second",
  expires_in: 28_800,
  refresh_token: "ghr_second",
  refresh_token_expires_in: 15_897_600,
  scope: "",
};

const web = () =>
  nock("https://github.com", { reqheaders: { accept: "application/json" }, badheaders: ["authorization"] });

describe("the web flow", () => {
  test("carries a state and a PKCE challenge from the authorize URL to the exchange", async () => {
    const redirectUri = "https://app.example.test/back?next=/a&b";
    const begun = await createAuthorizeUrl({
      clientId: "Iv1.app",
      redirectUri,
      scopes: ["repo", "read:org"],
      allowSignup: false,
    });
    const { state, codeVerifier } = begun;
    expect(Object.fromEntries(new URL(begun.url).searchParams)).toEqual({
      client_id: "Iv1.app",
      redirect_uri: redirectUri,
      scope: "repo read:org",
      state,
      code_challenge: createHash("sha256").update(codeVerifier).digest("base64url"),
      code_challenge_method: "S256",
      allow_signup: "false",
    });
    const again = await createAuthorizeUrl({ clientId: "Iv1.app" });
    const random = [state, codeVerifier, again.state, again.codeVerifier];
    expect(new Set(random.filter((text) => /^[\w-]{43}$/.test(text))).size).toBe(4);

    const sent = {
      client_id: "Iv1.app",
      client_secret: "client-secret",
      code: "abc",
      redirect_uri: redirectUri,
      code_verifier: codeVerifier,
    };
    web().post(TOKEN_PATH, sent).reply(200, { access_token: "gho_first", scope: "repo,read:org" });
    const callbackUrl = `/back?code=abc&state=${state}&iss=https%3A%2F%2Fgithub.com%2Flogin%2Foauth`;
    expect(await exchangeCode({ ...APP, callbackUrl, state, codeVerifier, redirectUri })).toEqual({
      version: 1,
      token: "gho_first",
      scopes: ["repo", "read:org"],
    });
  });

  test.each([
    ["?code=abc&state=theirs", "ours", "state_mismatch"],
    ["?code=abc", undefined, "state_mismatch"],
    ["?code=abc&state=", "", "state_mismatch"],
    ["?error=access_denied&state=ours", "ours", "access_denied"],
    ["?code=abc&state=ours&iss=https://git.example.test", "ours", "issuer_mismatch"],
    ["?state=ours", "ours", "missing_code"],
  ])("refuses the callback %s, and sends nothing", async (query, state, code) => {
    const error = await failure(
      exchangeCode({ ...APP, callbackUrl: new URL(`https://app.example.test/${query}`), state }),
    );
    expect([error instanceof OAuthError, error.code]).toEqual([true, code]);
  });

  const refusal = {
    error: "bad_verification_code",
    error_description: "Bad: one-time-code client-secret",
    error_uri: "https://docs.github.com/x",
  };

  test.each([
    ["JSON with status 200", 200, refusal],
    ["a form with status 200", 200, new URLSearchParams(refusal).toString()],
    ["status 400", 400, refusal],
  ])("throws an error that arrives as %s", async (_, status, body) => {
    web().post(TOKEN_PATH).reply(status, body);
    const error = await failure(exchangeCode({ ...APP, code: "one-time-code" }));
    expect(error).toBeInstanceOf(OAuthError);
    expect(error).toMatchObject({ code: "bad_verification_code", documentationUrl: "https://docs.github.com/x" });
    expect(error.message).toContain("start the sign-in again");
    expect(shown(error)).not.toMatch(/one-time-code|client-secret/);
  });

  test("a page in place of a token is an error, and a code is not sent twice", async () => {
    web().post(TOKEN_PATH).reply(200, "<html>").post(TOKEN_PATH).reply(502);
    expect(await failure(exchangeCode({ ...APP, code: "abc" }))).toBeInstanceOf(ResponseValidationError);
    expect(await failure(exchangeCode({ ...APP, code: "abc" }))).toMatchObject({ status: 502, attempts: 1 });
  });
});

describe("the device flow", () => {
  const START = {
    device_code: "device-code",
    user_code: "WDJB-MJHT",
    verification_uri: "https://github.com/login/device",
    expires_in: 60,
    interval: 5,
  };

  /** Runs the flow against `replies`, of which the last repeats. */
  function run(replies, options = {}) {
    skipWaits();
    const began = Date.now();
    const sent: any[] = [];
    const fetch = async (url, init) => {
      sent.push([(Date.now() - began) / 1000, new URL(url).pathname, JSON.parse(init.body)]);
      return Response.json(replies[sent.length - 1] ?? replies.at(-1));
    };
    const onVerification = vi.fn();
    const result = deviceFlow({
      clientId: "Iv1.app",
      scopes: ["repo", "gist"],
      onVerification,
      fetch,
      timeout: Infinity,
      ...options,
    });
    return { result, sent, onVerification, began };
  }

  test("shows the code, and polls no faster than GitHub asks", async () => {
    const waits = [{ error: "authorization_pending" }, { error: "slow_down" }, { error: "slow_down", interval: 20 }];
    const { result, sent, onVerification, began } = run([START, ...waits, GRANT]);
    expect(await result).toMatchObject({ token: "ghu_second", refreshToken: "ghr_second" });
    expect(onVerification.mock.calls).toEqual([
      [
        {
          userCode: "WDJB-MJHT",
          verificationUri: START.verification_uri,
          expiresAt: new Date(began + 60_000).toISOString(),
        },
      ],
    ]);
    const poll = {
      client_id: "Iv1.app",
      device_code: "device-code",
      grant_type: "urn:ietf:params:oauth:grant-type:device_code",
    };
    expect(sent).toEqual([
      [0, "/login/device/code", { client_id: "Iv1.app", scope: "repo gist" }],
      ...[5, 10, 20, 40].map((time) => [time, TOKEN_PATH, poll]),
    ]);
  });

  test.each([
    [[{ error: "device_flow_disabled" }], "device_flow_disabled", 1],
    [[START, { error: "access_denied" }], "access_denied", 2],
    [[START, { error: "token_expired" }], "expired_token", 2],
    [[START, { error: "authorization_pending" }], "expired_token", 13],
  ])("stops (%#)", async (replies, code, requests) => {
    const { result, sent } = run(replies);
    expect([(await failure(result)).code, sent.length]).toEqual([code, requests]);
  });

  test("can be aborted", async () => {
    const controller = new AbortController();
    const { result, sent } = run([START], {
      signal: controller.signal,
      onVerification: () => controller.abort("enough"),
    });
    expect([await failure(result), sent.length]).toEqual(["enough", 1]);
  });
});

describe("userAuth", () => {
  // Users store this text, so every release must read it.
  const STORED =
    '{"version":1,"token":"ghu_first","scopes":[],"expiresAt":"2027-01-01T08:00:00.000Z","refreshToken":"ghr_first","refreshTokenExpiresAt":"2027-07-04T00:00:00.000Z"}';
  const REFRESH = {
    client_id: "Iv1.app",
    client_secret: "client-secret",
    grant_type: "refresh_token",
    refresh_token: "ghr_first",
  };

  /** A user whose token was made `hours` ago. */
  function setUp(hours: number, onRefresh = vi.fn(), options = {}) {
    vi.setSystemTime(Date.parse("2027-01-01T00:00:00Z") + hours * HOUR);
    const auth = userAuth({ ...APP, tokens: JSON.parse(STORED), onRefresh });
    const github = new Client(auth, { retry: { baseDelay: 1 }, ...options });
    return { auth, github, onRefresh, call: () => github.request("GET /user") };
  }
  const user = (token) => api().get("/user").matchHeader("authorization", `Bearer ${token}`);

  test("refreshes early, once for 20 calls, and stores the pair before it is used", async () => {
    const [offered, stored] = [gate(), gate()];
    const onRefresh = vi.fn(() => {
      offered.open();
      return stored.opened;
    });
    const onRequest = vi.fn();
    const { auth, github, call } = setUp(7, onRefresh, { hooks: { onRequest } });
    user("ghu_first").reply(200, {});
    await call();

    pass(0.95 * HOUR);
    web().post(TOKEN_PATH, REFRESH).reply(200, GRANT);
    user("ghu_second").times(21).reply(200, {});
    const calls = Array.from({ length: 20 }, call);
    await offered.opened;
    calls.push(call());
    await new Promise((resolve) => setTimeout(resolve, 20));
    expect(onRequest).toHaveBeenCalledTimes(2);
    stored.open();
    await Promise.all(calls);
    expect(JSON.stringify(onRefresh.mock.calls)).toBe(
      '[[{"version":1,"token":"ghu_second","scopes":[],"expiresAt":"2027-01-01T15:57:00.000Z","refreshToken":"ghr_second","refreshTokenExpiresAt":"2027-07-04T07:57:00.000Z"}]]',
    );
    expect(shown(auth, github, onRequest.mock.calls)).not.toMatch(/gh[ur]_|client-secret/);
  });

  test("offers the pair again if onRefresh throws", async () => {
    const { call, onRefresh } = setUp(9, vi.fn().mockRejectedValueOnce(new Error("The database is down")));
    web().post(TOKEN_PATH, REFRESH).reply(200, GRANT);
    await expect(call()).rejects.toThrow("The database is down");
    user("ghu_second").twice().reply(200, {});
    await call();
    await call();
    expect(onRefresh.mock.calls.map(([tokens]) => tokens.refreshToken)).toEqual(["ghr_second", "ghr_second"]);
  });

  test("stores the pair though its only caller has gone", async () => {
    const [stored, controller] = [gate(), new AbortController()];
    const { github, onRefresh } = setUp(9, vi.fn(stored.open));
    web()
      .post(TOKEN_PATH)
      .reply(200, () => {
        controller.abort("enough");
        return GRANT;
      });
    expect(await failure(github.request("GET /user", {}, { signal: controller.signal }))).toBe("enough");
    await stored.opened;
    expect(onRefresh).toHaveBeenCalledOnce();
  });

  test("does not ask again with a refresh token that is dead", async () => {
    const onRequest = vi.fn();
    const { call } = setUp(9, vi.fn(), { hooks: { onRequest } });
    web().post(TOKEN_PATH).reply(200, { error: "bad_refresh_token" });
    for (const _ of [1, 2]) expect(await failure(call())).toMatchObject({ code: "bad_refresh_token" });
    expect(onRequest).toHaveBeenCalledOnce();
  });

  test.each([
    [502, {}, "refresh_interrupted"],
    [404, {}, "refresh_interrupted"],
    [200, { refresh_token: "ghr_second" }, "refresh_interrupted"],
    [200, { error: "temporarily_unavailable" }, "temporarily_unavailable"],
  ])("a refresh answered %i %j fails that call alone, and signs nobody out", async (status, body, code) => {
    const { github, call } = setUp(9);
    web().post(TOKEN_PATH).reply(status, body);
    const error = await failure(github.request("POST /user/repos"));
    expect(error).toMatchObject({ code, outcomeUnknown: false });
    expect(shown(error, error.cause?.data)).not.toMatch(/gh[ur]_/);
    web().post(TOKEN_PATH, REFRESH).reply(200, GRANT);
    user("ghu_second").reply(200, { id: 1 });
    expect(await call()).toEqual({ id: 1 });
  });

  test("refreshes later if no connection was made", async () => {
    const { call } = setUp(9, vi.fn(), { retry: false });
    web()
      .post(TOKEN_PATH)
      .replyWithError(Object.assign(new Error("refused"), { code: "ECONNREFUSED" }));
    expect(await failure(call())).toBeInstanceOf(ConnectionError);
    web().post(TOKEN_PATH, REFRESH).reply(200, GRANT);
    user("ghu_second").reply(200, {});
    await call();
  });

  test("goes on with a live token when an early refresh fails", async () => {
    const warn = vi.fn();
    const { call } = setUp(7.95, vi.fn(), { logger: { warn } });
    web().post(TOKEN_PATH).reply(502);
    user("ghu_first").twice().reply(200, {});
    await call();
    await call();
    expect(warn.mock.calls).toEqual([[expect.stringContaining("was not refreshed")]]);
  });

  test("refreshes once when GitHub refuses a token before its time", async () => {
    const { call } = setUp(1);
    user("ghu_first").reply(401, {});
    web().post(TOKEN_PATH, REFRESH).reply(200, GRANT);
    user("ghu_second").reply(401, {});
    expect(await failure(call())).toBeInstanceOf(UnauthorizedError);
  });

  test("a dead refresh token makes checkCredentials false", async () => {
    web().post(TOKEN_PATH).reply(200, { error: "bad_refresh_token" });
    expect(await setUp(9).github.checkCredentials()).toBe(false);
  });

  test("keeps its tokens from a second host", async () => {
    const { auth, call } = setUp(1);
    user("ghu_first").reply(200, {});
    await call();
    const elsewhere = new Client(auth, { baseUrl: "https://git.example.test/api/v3" });
    await expect(elsewhere.request("GET /user")).rejects.toThrow("belong to https://api.github.com");
  });

  test.each([
    [{ tokens: { version: 2, token: "a", more: 1 } }, "newer release"],
    [{ tokens: { token: "a", refresh_token: "b" } }, 'Did you mean "refreshToken"?'],
    [{ tokens: { token: "a", expiresAt: "soon" } }, '"tokens.expiresAt" must be an ISO time'],
    [{ tokens: { token: "a", expiresAt: 1_798_790_400 } }, '"tokens.expiresAt" must be an ISO time'],
    [{ clientSecret: '"kept by docker --env-file"' }, 'The value in "clientSecret" holds a quote'],
    [{ onRefresh: undefined }, '"onRefresh" must be a function'],
  ])("refuses %j", (options: any, message) => {
    expect(() => userAuth({ ...APP, tokens: { token: "a" }, onRefresh() {}, ...options })).toThrow(message);
  });
});

describe("HTTP Basic", () => {
  test("sends UTF-8, and shows the password nowhere", async () => {
    api()
      .get("/user")
      .matchHeader("authorization", `Basic ${Buffer.from("zoë:pass: wörd ").toString("base64")}`)
      .reply(401, { message: "Not pass: wörd " });
    const auth = basicAuth({ username: "zoë", password: "pass: wörd \r\n" });
    const github = new Client(auth);
    const error = await failure(github.request("GET /user"));
    expect(error).toBeInstanceOf(UnauthorizedError);
    expect(shown(auth, github, error)).not.toContain("wörd");
    expect(() => basicAuth({ username: "a:b", password: "c" })).toThrow("colon");
  });

  test("an app checks, resets and revokes a user's token", async () => {
    const github = new Client(oauthAppAuth(APP), { validation: "off" });
    const params = { client_id: "Iv1.app", access_token: "gho_first" };
    const on = (verb) =>
      api()
        .intercept("/applications/Iv1.app/token", verb, { access_token: "gho_first" })
        .basicAuth({ user: "Iv1.app", pass: "client-secret" });
    on("POST").reply(200, { id: 1 });
    on("PATCH").reply(200, { token: "gho_second" });
    on("DELETE").reply(204);
    expect(await github.apps.checkToken(params)).toEqual({ id: 1 });
    expect(await github.apps.resetToken(params)).toEqual({ token: "gho_second" });
    expect(await github.apps.deleteToken(params)).toBeUndefined();
  });
});

describe("tokens", () => {
  const NO_LIMITS = { message: "Rate limiting is not enabled." };

  test.each([
    ["a classic token", 200, {}, "repo, read:org", ["repo", "read:org"]],
    ["one without scopes", 200, {}, "", []],
    ["a fine-grained token", 200, {}, undefined, undefined],
    ["a server without limits", 404, NO_LIMITS, "gist", ["gist"]],
  ])("getScopes and checkCredentials: %s", async (_, status, body, header, scopes) => {
    const headers = header === undefined ? {} : { "x-oauth-scopes": header };
    api().get("/rate_limit").matchHeader("authorization", "Bearer ghp_token").twice().reply(status, body, headers);
    const github = new Client("\ufeffghp_token\n");
    expect([await github.getScopes(), await github.checkCredentials()]).toEqual([scopes, true]);
  });

  test("only a refusal or no token at all makes checkCredentials false", async () => {
    api().get("/rate_limit").reply(401, {}).get("/rate_limit").twice().reply(200, {}).get("/rate_limit").reply(404, {});
    expect(await new Client("bad").checkCredentials()).toBe(false);
    expect(await new Client().checkCredentials()).toBe(false);
    expect(await new Client(() => undefined).checkCredentials()).toBe(false);
    await expect(new Client("good").checkCredentials()).rejects.toThrow("404");
  });

  test("both work when the quota is gone", async () => {
    const spent = {
      "x-ratelimit-limit": "5000",
      "x-ratelimit-remaining": "0",
      "x-ratelimit-reset": `${Math.floor(Date.now() / 1000) + 3000}`,
    };
    api().get("/user").reply(200, {}, spent).get("/rate_limit").twice().reply(200, {}, spent);
    const github = new Client("ghp_token");
    await github.request("GET /user");
    expect([await github.checkCredentials(), await github.getScopes()]).toEqual([true, undefined]);
  });

  test("a function is asked for every attempt", async () => {
    const on = (token) => api().get("/user").matchHeader("authorization", `Bearer ${token}`);
    on("token-1").reply(502);
    on("token-2").reply(200, { id: 1 });
    let count = 0;
    const github = new Client(async () => `token-${++count}`, { retry: { baseDelay: 1 } });
    expect(await github.request("GET /user")).toEqual({ id: 1 });
  });
});

describe("verifyWebhook", () => {
  // The vector in GitHub's "Validating webhook deliveries".
  const SECRET = "It's a Secret to Everybody";
  const BODY = "Hello, World!";
  const SIGNATURE = "sha256=757107ea0eb2509fc211221cce984b8a37570b6d7586c22c46f4379c8b043e17";

  test("accepts GitHub's published vector, as text or bytes, and during a change of secret", async () => {
    for (const body of [BODY, Buffer.from(BODY), new TextEncoder().encode(BODY).buffer]) {
      expect(await verifyWebhook(SECRET, body, SIGNATURE)).toBe(true);
    }
    expect(await verifyWebhook(["new", SECRET], BODY, [SIGNATURE])).toBe(true);
    expect(await verifyWebhook("sé", "🎉", `sha256=${createHmac("sha256", "sé").update("🎉").digest("hex")}`)).toBe(
      true,
    );
  });

  test.each([
    ["other", BODY, SIGNATURE],
    [SECRET, `${BODY}\n`, SIGNATURE],
    [SECRET, BODY, SIGNATURE.slice(0, -2)],
    [SECRET, BODY, SIGNATURE.replace("sha256", "sha1")],
    [SECRET, BODY, undefined],
    [SECRET, BODY, null],
  ])("rejects %j %j %j", async (secret, body, signature) => {
    expect(await verifyWebhook(secret, body, signature)).toBe(false);
  });

  test("throws for a missing secret or a parsed body", async () => {
    for (const secret of ["", undefined, []])
      await expect(verifyWebhook(secret as any, BODY, SIGNATURE)).rejects.toThrow('"secret"');
    await expect(verifyWebhook(SECRET, {} as any, SIGNATURE)).rejects.toThrow("Parsed JSON");
  });
});
