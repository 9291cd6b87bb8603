// Servers that answer in a way that would keep a sign-in, or the Redis store, asking for ever.
import { generateKeyPairSync } from "node:crypto";
import { appAuth, deviceFlow, userAuth } from "hubwright/auth";
import { redisRateLimitStore } from "hubwright/redis";
import { beforeEach, expect, test, vi } from "vitest";
import { failureOf, json, repo, runOut, START, scripted, useFakeClock } from "../../support/scripted.js";

const { privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
const app = () => appAuth({ appId: 1, privateKey: privateKey.export({ type: "pkcs8", format: "pem" }) as string });

beforeEach(useFakeClock);

test.each([
  ["a code that lives for years", { expires_in: 1e9, interval: 60 }, {}, 60],
  ["an interval of a millisecond", { expires_in: 900, interval: 0.001 }, {}, 1000],
  ["an interval of years", { expires_in: 900, interval: 1e9 }, {}, 1],
  ["a slow_down of years", { expires_in: 900 }, { error: "slow_down", interval: 1e9 }, 2],
])("the device flow ends within an hour, given %s", async (_, start, poll, expected) => {
  let polls = -1;
  const fetch = async () =>
    polls++ < 0
      ? json(200, { device_code: "d", user_code: "u", verification_uri: "https://github.com/login/device", ...start })
      : json(200, { error: polls > 1500 ? "unbounded" : "authorization_pending", ...poll });

  const error = await runOut(failureOf(deviceFlow({ clientId: "a", fetch, onVerification: () => {} })));
  expect([error.code, polls]).toEqual(["expired_token", expected]);
  expect(Date.now() - START).toBeLessThanOrEqual(3_600_000);
});

test("an installation that is always found, but never gives a token, is looked up a few times", async () => {
  vi.useRealTimers();
  const { github, sent } = scripted(
    ({ method }, id) => (method === "GET" ? json(200, { id, account: { login: "acme" } }) : json(404)),
    { auth: app() },
  );

  // The second call starts from the id that the first one remembered.
  for (const _ of [1, 2]) {
    expect(await failureOf(github.repos.get(repo))).toMatchObject({ name: "ArgumentError" });
    expect(sent.splice(0).length).toBeLessThanOrEqual(6);
  }
});

test.each([
  ["an installation", app],
  ["a user", () => userAuth({ clientId: "a", tokens: { token: "t", refreshToken: "r" }, onRefresh: () => {} })],
])("every new token of %s is refused, and the call ends", async (_, auth) => {
  vi.setTimerTickMode("nextTimerAsync");
  const { github, sent } = scripted(
    ({ path }, n) =>
      path === `/repos/${repo}` && n < 100
        ? json(401, { message: "Bad credentials" })
        : json(200, { id: 1, token: `t${n}`, access_token: `t${n}`, refresh_token: `r${n}`, expires_in: 1 }),
    { auth: auth(), timeout: Infinity },
  );

  expect(await failureOf(github.repos.get(repo))).toMatchObject({ name: "UnauthorizedError" });
  expect(sent.length).toBeLessThan(20);
});

test("a Redis that calls every command stale counts as an outage", async () => {
  const evaluate = vi.fn(async () => (evaluate.mock.calls.length < 100 ? [1] : [1, 0, 0]));
  const warn = vi.fn();
  const store = redisRateLimitStore({ defineCommand: true, eval: evaluate }, { logger: { warn } });

  expect(await store.takeWrite("k", 1, 1000)).toBe(0);
  expect(evaluate).toHaveBeenCalledTimes(3);
  expect(warn).toHaveBeenCalledWith(expect.stringContaining("refused as stale"));
});
