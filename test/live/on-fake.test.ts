// `npm run test:live:fake`: the command `npm run test:live`, as a user types it, against the fake on loopback.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { beforeEach, expect, onTestFinished, test } from "vitest";
import { SCRATCH, SECOND_TOKEN, startHost, TOKEN } from "../contract/fake-host.js";
import { SCENARIOS } from "../contract/index.js";
import { needs } from "../support/platform.js";
import { readSettings } from "./settings.js";

async function setUp() {
  const { fake, inventory, stopRunner } = await startHost();
  const server = await fake.listen();
  onTestFinished(stopRunner);
  onTestFinished(() => server.close());

  function start(args: string[] = [], variables: NodeJS.ProcessEnv = {}) {
    const env = {
      PATH: process.env.PATH,
      npm_config_update_notifier: "false",
      HUBWRIGHT_LIVE_URL: server.url,
      HUBWRIGHT_LIVE_REPO: SCRATCH,
      HUBWRIGHT_LIVE_TOKEN: TOKEN,
      HUBWRIGHT_LIVE_SECOND_TOKEN: SECOND_TOKEN,
      ...variables,
    };
    const guard = "--node-options=--import tsx --import ./test/support/loopback-only.ts";
    // In a process group of its own, which a signal reaches as a terminal's would.
    const child = spawn("npm", ["run", "--silent", guard, "test:live", "--", ...args], { env, detached: true });
    const signal = (name: NodeJS.Signals) => process.kill(-(child.pid as number), name);
    let output = "";
    let hasEnded = false;
    for (const stream of [child.stdout, child.stderr]) {
      stream.on("data", (text) => {
        output += text;
      });
    }
    const ended = once(child, "close").then(([code, signal]) => {
      hasEnded = true;
      return { code: code ?? signal, output };
    });
    onTestFinished(() => void (hasEnded || signal("SIGKILL")));
    return { ended, signal, output: () => output };
  }

  const sent = () => fake.requests.filter(({ headers }) => headers.get("authorization")?.includes(TOKEN));
  return { fake, inventory, before: await inventory(), start, sent, stopRunner };
}

beforeEach(() => needs("shell", "signals"));

test("two runs at once pass every scenario, and leave the repository as it was", async () => {
  const { start, inventory, before } = await setUp();
  for (const { code, output } of await Promise.all([start().ended, start().ended])) {
    expect(output).toContain(`${SCENARIOS.length} passed, 0 skipped, 0 failed`);
    expect(output).not.toContain("drift");
    expect(code, output).toBe(0);
  }
  expect(await inventory()).toEqual(before);
});

test("a repository with another name, and a token that was not given for this, get no request", async () => {
  const { fake, start, sent } = await setUp();
  fake.addRepo("acme/widget");
  const named = await start([], { HUBWRIGHT_LIVE_REPO: "acme/widget" }).ended;
  expect(named).toEqual({ code: 2, output: expect.stringContaining('name it "hubwright-scratch"') });
  const lent = await start([], { HUBWRIGHT_LIVE_TOKEN: undefined, GITHUB_TOKEN: TOKEN, GH_TOKEN: TOKEN }).ended;
  expect(lent).toEqual({ code: 2, output: expect.stringContaining("HUBWRIGHT_LIVE_TOKEN is not set") });
  expect(sent()).toEqual([]);
});

test("a scratch repository that was renamed gets no write", async () => {
  const { fake, start, sent } = await setUp();
  await fake.client().repos.update({ repo: SCRATCH, name: "product" });
  expect(await start().ended).toEqual({ code: 2, output: expect.stringContaining("is now acme/product") });
  expect(new Set(sent().map(({ method }) => method))).toEqual(new Set(["GET"]));
});

test.each<[NodeJS.ProcessEnv, string[], string]>([
  [{ HUBWRIGHT_LIVE_URL: "", GITHUB_API_URL: "http://127.0.0.1" }, [], "URL is not set"],
  [{ HUBWRIGHT_LIVE_REPO: "", GITHUB_REPOSITORY: SCRATCH }, [], "REPO is not set"],
  [{ HUBWRIGHT_LIVE_URL: "127.0.0.1" }, [], "must be an https URL"],
  [{ HUBWRIGHT_LIVE_REPO: "hubwright-scratch/widget" }, [], "no scratch repository"],
  [{ HUBWRIGHT_LIVE_REPO: "acme/hubwright-scratchpad" }, [], "no scratch repository"],
  [{ HUBWRIGHT_LIVE_REPO: `${SCRATCH}/../widget` }, [], "no scratch repository"],
  [{}, ["--clean", "contract"], "--clean takes"],
  [{}, ["--clean="], "--clean takes"],
])("the settings %j %j are refused", (variables, args, words) => {
  const env = { HUBWRIGHT_LIVE_URL: "http://127.0.0.1", HUBWRIGHT_LIVE_REPO: SCRATCH, HUBWRIGHT_LIVE_TOKEN: TOKEN };
  expect(() => readSettings(args, { ...env, ...variables })).toThrow(words);
});

test("a failure and a skip are told, and what a lost reply made is removed too", async () => {
  const { fake, start, inventory, before } = await setUp();
  fake.fail("issues.createLabel", "disconnect", { when: "after" });
  fake.fail("checks.create", 403, { times: Infinity, message: "You must authenticate via a GitHub App." });
  const [failed, skipped] = await Promise.all([start(["--only", "ETag"]).ended, start(["--only", "checks:"]).ended]);
  expect(failed).toEqual({ code: 1, output: expect.stringContaining("FAIL  protocol: an ETag") });
  expect(failed.output).not.toContain(TOKEN);
  expect(skipped).toEqual({ code: 0, output: expect.stringMatching(/needs an app's token.*2 skipped, 0 failed/s) });
  expect(await inventory()).toEqual(before);
});

test("Ctrl-C, twice, while a workflow runs: it is cancelled, and all is removed", async () => {
  const { start, sent, inventory, before, stopRunner } = await setUp();
  stopRunner();
  const run = start(["--only", "actions:"]);
  await expect.poll(() => sent().some(({ operation }) => operation === "actions.getWorkflowRun")).toBe(true);
  run.signal("SIGINT");
  await expect.poll(run.output).toContain("Cleaning up");
  run.signal("SIGINT");
  const { code, output } = await run.ended;
  expect(output).toMatch(/2 passed, 0 skipped, 0 failed, of 5.*Cleaned up/s);
  expect(code).toBe(130);
  expect(await inventory()).toEqual(before);
});

test("what cannot be removed is named", async () => {
  const { fake, start } = await setUp();
  fake.fail("issues.deleteLabel", 403, { times: Infinity, message: "Not now" });
  const output = expect.stringMatching(/These may be left:\nlabel contract-.*Not now/);
  expect(await start(["--only", "ETag"]).ended).toEqual({ code: 1, output });
});

test("--clean removes what a killed run left", async () => {
  const { start, inventory, before } = await setUp();
  const run = start();
  await expect.poll(run.output).toContain("ok    git:");
  run.signal("SIGKILL");
  const id = /^Run (\S+)/.exec((await run.ended).output)?.[1] as string;
  expect(await inventory()).not.toEqual(before);
  expect((await start(["--clean", id]).ended).code).toBe(0);
  expect(await inventory()).toEqual(before);
});
