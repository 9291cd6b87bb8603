import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { example } from "../support/examples.js";
import { needs } from "../support/platform.js";
import { sendJson, serve } from "../support/server.js";
import { BIN, hubwright, launch, start, startOnTerminal, TOKEN } from "./process.js";

const ONE_LINE = /^hubwright: [^\n]+\n$/;

const refusing = (status: number, message: string, headers = {}) =>
  serve((_, response) => sendJson(response, status, { message }, headers));

describe("usage", () => {
  test("help and the version need no token, and send nothing", async () => {
    const { url, requests } = await refusing(500, "unexpected");
    const ask = (...args: string[]) => hubwright(url, args, { env: { GITHUB_TOKEN: undefined } });
    expect((await ask("--version")).stdout).toBe(`${JSON.parse(readFileSync("package.json", "utf8")).version}\n`);
    const overview = await ask("--help");
    for (const name of ["rate-limit", "checks", "comment", "pr", "deploy", "release", "api", "fake"]) {
      expect(overview.stdout).toContain(`\n  ${name} `);
      const help = await ask(name, "--help");
      expect(help).toMatchObject({ code: 0, stderr: "", stdout: expect.stringContaining(`Usage: hubwright ${name}`) });
      for (const [flag] of help.stdout.matchAll(/(?<=^ {2}(?:-\w, )?)--[a-z-]+/gm)) {
        expect(readFileSync("docs/reference/cli.md", "utf8")).toContain(flag);
      }
    }
    expect(await ask()).toMatchObject({ code: 2, stdout: "", stderr: expect.stringContaining("Usage:") });
    expect(requests).toEqual([]);
  });

  test.each([
    [["rate-limt"], "Did you mean rate-limit?"],
    [["rate-limit", "--jsno"], "Did you mean --json?"],
    [["rate-limit", "--min", "lots"], "whole number"],
    [["rate-limit", "--min", ""], "whole number"],
    [["rate-limit", "--interval", "5s"], "needs --watch"],
    [[TOKEN], "unknown command '[redacted]'"],
  ])("%j is refused in one line", async (args, message) => {
    const { url, requests } = await refusing(500, "unexpected");
    const { code, stdout, stderr } = await hubwright(url, args);
    expect({ code, stdout, requests }).toEqual({ code: 2, stdout: "", requests: [] });
    expect(stderr).toMatch(ONE_LINE);
    expect(stderr).toContain(message);
  });

  test("a missing token is named, with no advice meant for programs", async () => {
    const { url } = await refusing(500, "unexpected");
    const { code, stderr } = await hubwright(url, ["rate-limit"], { env: { GITHUB_TOKEN: "" } });
    expect(code).toBe(2);
    expect(stderr).toMatch(/^hubwright: No token .* Set GITHUB_TOKEN.*\n$/);
    expect(stderr).not.toContain('"auth"');
  });
});

describe("errors", () => {
  test("GitHub's words stay on one line, without the token, a control character or a log marker", async () => {
    const { url } = await refusing(401, `Bad ${TOKEN}\n::error::x\u001b[2J\u009b\u200f ##[error]y`);
    const { code, stderr } = await hubwright(url, ["rate-limit"]);
    expect(code).toBe(1);
    expect(stderr).toMatch(/^hubwright: [ -~]*401[ -~]*\n$/);
    expect(stderr).not.toContain(TOKEN);
    expect(stderr).not.toContain("##[");
  });

  test("a rate limit too long to wait for exits with 3", async () => {
    const reset = `${Math.floor(Date.now() / 1000) + 3000}`;
    const headers = { "x-ratelimit-limit": "60", "x-ratelimit-remaining": "0", "x-ratelimit-reset": reset };
    const { url } = await refusing(403, "API rate limit exceeded", headers);
    const outcome = await hubwright(url, ["api", "repos.get", "repo=acme/widget"]);
    expect(outcome).toMatchObject({ code: 3, stderr: expect.stringMatching(ONE_LINE) });
  });

  test("a deployment that meets such a limit fails in one line too", async () => {
    const { url } = await refusing(429, "secondary rate limit", { "retry-after": "600" });
    const outcome = await hubwright(url, ["deploy", "-e", "production", "-R", "a/b", "--ref", "v1", "--", "true"]);
    expect(outcome).toMatchObject({ code: 125, stderr: expect.stringMatching(ONE_LINE) });
  });

  test("a wait for a rate limit is announced", async () => {
    const { url } = await serve((_, response, count) =>
      count === 1
        ? sendJson(response, 429, { message: "secondary rate limit" }, { "retry-after": "1" })
        : sendJson(response, 200, example("repos/get")),
    );
    const outcome = await hubwright(url, ["api", "repos.get", "repo=acme/widget"]);
    expect(outcome).toMatchObject({
      code: 0,
      stderr: expect.stringMatching(/^hubwright: .* met the secondary rate limit; waiting \d s\n$/),
    });
  });
});

describe("rate-limit", () => {
  const now = Date.parse("2026-01-05T10:00:00Z") / 1000;
  const resources = {
    search: { limit: 30, used: 30, remaining: 0, reset: now + 42 },
    new_bucket: { limit: 100, used: 1, remaining: 99, reset: now + 600 },
    core: { limit: 5000, used: 2500, remaining: 2500, reset: now + 1800 },
  };
  const github = () =>
    serve((_, response) =>
      sendJson(response, 200, { resources, rate: resources.core }, { date: new Date(now * 1000).toUTCString() }),
    );

  test("draws every bucket, timed by GitHub's clock", async () => {
    const { url, requests } = await github();
    const { code, stdout } = await hubwright(url, ["rate-limit"]);
    expect(code).toBe(0);
    expect(stdout.split("\n")).toEqual([
      "BUCKET      LEFT  LIMIT                    RESETS",
      "core        2500   5000  ████████░░░░░░░░  10:30Z, in 30 min",
      "search         0     30  ░░░░░░░░░░░░░░░░  10:00Z, in 42 s",
      "new_bucket    99    100  ███████████████░  10:10Z, in 10 min",
      "",
    ]);
    expect(requests).toMatchObject([{ url: "/rate_limit", headers: { authorization: `Bearer ${TOKEN}` } }]);
  });

  test("--json gives the buckets, or the one named", async () => {
    const { url } = await github();
    expect(JSON.parse((await hubwright(url, ["rate-limit", "--json"])).stdout)).toEqual({ resources });
    const { stdout } = await hubwright(url, ["rate-limit", "--json", "--resource", "search"]);
    expect(JSON.parse(stdout)).toEqual({ resources: { search: resources.search } });
  });

  test.each([
    [["--min", "2500"], 0, /^$/],
    [["--min", "2501"], 3, /core bucket has 2500 left, and needs 2501.*in 30 min/],
    [["--min", "9000"], 3, /Its limit is 5000/],
    [["--min", "1", "--resource", "search"], 3, /search bucket has 0 left/],
    [["--min", "1", "--resource", "serch"], 2, /Known: core, search, new_bucket/],
  ])("%j exits with %i", async (args, code, message) => {
    const { url } = await github();
    expect(await hubwright(url, ["rate-limit", ...args])).toMatchObject({
      code,
      stderr: expect.stringMatching(message),
    });
  });

  test("a closed pipe does not hide a shortfall", async () => {
    const run = start((await github()).url, ["rate-limit", "--min", "2501"]);
    run.child.stdout.destroy();
    expect((await run.done).code).toBe(3);
  });

  test("a server without limits has enough; a wrong URL does not", async () => {
    const { url } = await refusing(404, "Rate limiting is not enabled.");
    expect(await hubwright(url, ["rate-limit", "--min", "9000"])).toMatchObject({
      code: 0,
      stdout: "This server has no rate limits.\n",
    });
    expect((await hubwright(url, ["rate-limit", "--json"])).stdout).toBe('{"resources":{}}\n');
    expect((await hubwright((await refusing(404, "Not Found")).url, ["rate-limit", "--min", "1"])).code).toBe(1);
  });

  test("a full disk is a failure", async () => {
    needs("/dev/full");
    const outcome = await launch((await github()).url, "sh", ["-c", '"$0" rate-limit > /dev/full', BIN]).done;
    expect(outcome).toMatchObject({ code: 1, stderr: expect.stringMatching(/^hubwright: Cannot write.*ENOSPC.*\n$/) });
  });

  /** Each reading is a minute after the last, by GitHub's clock. */
  const watched = (readings: [remaining: number, reset: number][]) =>
    serve((_, response, count) => {
      const [remaining, reset] = readings[count - 1] ?? [0, 0];
      const core = { limit: 5000, used: 5000 - remaining, remaining, reset: now + reset };
      const date = new Date((now + (count - 1) * 60) * 1000).toUTCString();
      sendJson(response, 200, { resources: { core, search: { ...resources.search, used: 0 } }, rate: core }, { date });
    });
  const watch = ["rate-limit", "--watch", "--interval", "1ms", "--min", "500"];

  test("--watch says how fast a bucket falls and when it will be empty, until --min", async () => {
    const { url } = await watched([
      [1010, 1800],
      [1000, 1800],
      [810, 1800],
      [0, 1800],
    ]);
    const { code, stdout } = await hubwright(url, watch);
    expect([code, ...stdout.trimEnd().split("\n")]).toEqual([
      3,
      "10:00:00Z  core  1010 of 5000 left  reset at 10:30Z, in 30 min",
      "10:01:00Z  core  1000 of 5000 left  10/min  lasts until the reset  reset at 10:30Z, in 29 min",
      "10:02:00Z  core  810 of 5000 left  100/min  empty at 10:10Z, in 9 min  reset at 10:30Z, in 28 min",
      "10:03:00Z  core  0 of 5000 left  336.7/min  empty  reset at 10:30Z, in 27 min",
    ]);
  });

  test("--watch counts across a reset, past a stale reading, and over the last five minutes", async () => {
    const calm = Array(5).fill([4900, 3750]);
    const { url } = await watched([[1000, 150], [5000, 3660], [800, 150], [4900, 3750], ...calm, [0, 3750]]);
    const { stdout } = await hubwright(url, [...watch, "--json"]);
    const seen = stdout
      .trimEnd()
      .split("\n")
      .map((line) => JSON.parse(line).resources.core);
    expect(seen.map(({ per_minute }) => per_minute)).toEqual([null, 0, 100, 100, 75, 60, 60, 20, 0, 980]);
    expect(seen[1]).toMatchObject({ remaining: 1000, empty_at: null });
  });

  test("a terminal gets colour, unless NO_COLOR is set", async () => {
    const { url } = await github();
    expect((await startOnTerminal(url, ["rate-limit"]).done).stdout).toContain("\x1b[31m░");
    const { stdout } = await startOnTerminal(url, ["rate-limit"], { env: { NO_COLOR: "1" } }).done;
    expect(stdout).toContain("░");
    expect(stdout).not.toContain("\x1b");
  });
});
