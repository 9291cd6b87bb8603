// Runs every scenario in ./scenarios. `npm test` plays a few schedules of each, and `npm run test:explorer` 10,000
// in all. EXPLORER_SCHEDULES gives a number for each scenario, and EXPLORER_SEED gives other schedules.
import fc from "fast-check";
import type { Client } from "hubwright";
import { describe, expect, test } from "vitest";
import { explore } from "./explore.js";
import { type Race, type Scenario, scenario } from "./scenario.js";

const files = import.meta.glob<Scenario | Scenario[]>("./scenarios/*.ts", { eager: true, import: "default" });
const scenarios = Object.values(files).flat();
const { EXPLORER_SCHEDULES, EXPLORER_SEED = 1, EXPLORER_PATH: path } = process.env;
const total = import.meta.env.MODE === "full" ? 10_000 : 200;
const schedules = Number(EXPLORER_SCHEDULES ?? Math.ceil(total / scenarios.length));

// Each call notes its stack, which is slow at the depth that Vitest asks for.
Error.stackTraceLimit = 10;

for (const each of scenarios) {
  test(`${each.name}: ${schedules} schedules`, { timeout: 30_000 + 500 * schedules }, () =>
    explore(each, { schedules, seed: Number(EXPLORER_SEED), path }),
  );
}

describe("the explorer", () => {
  const issue = { repo: "acme/widget", issue_number: 1 };
  const comments = (github: Client) => github.issues.listComments(issue).all();
  const onAnIssue = (race: Race) =>
    scenario({
      name: "careless",
      input: fc.constant(null),
      start(fake) {
        fake.addRepo(issue.repo).addIssue({ title: "It squeaks" });
        return race;
      },
    });
  const failureOf = (race: Race, options = {}) =>
    explore(onAnIssue(race), { schedules: 200, seed: 1, ...options }).then(
      () => "none",
      ({ message }) => message,
    );
  const commentOnce = async (github: Client) => {
    if ((await comments(github)).length === 0)
      await github.issues.createComment({ ...issue, body: `${Math.random()}` });
  };
  const afterRerun = async ({ github }) => expect(await comments(github)).toHaveLength(1);

  test("finds a race between a read and a write, and replays it step for step", async () => {
    const race = { jobs: { A: commentOnce, B: commentOnce }, afterRerun };
    const failure = await failureOf(race);
    expect(failure.match(/POST .*: 201/g)).toHaveLength(2);
    const replayed = await failureOf(race, { path: /EXPLORER_PATH=(\S+)/.exec(failure)?.[1] });
    expect(replayed.split("\n").slice(1, -1)).toEqual(failure.split("\n").slice(1, -1));
  });

  test("finds a write that is applied after its job has looked for it", async () => {
    const A = (github: Client) => commentOnce(github).catch(() => commentOnce(github));
    expect(await failureOf({ jobs: { A }, afterRerun })).toMatch(/still on its way.*: 201, late/s);
  });

  test("finds a job that cannot be run again after it was killed", async () => {
    const A = (github: Client) => github.issues.createLabel({ repo: issue.repo, name: "once" });
    const mayFail = (_, __, { faults }) => !faults.includes("killed after");
    expect(await failureOf({ jobs: { A }, mayFail, afterRerun() {} })).toMatch(/killed after\n.*A runs again.*422/s);
  });

  test("skips a wait, and stops a job that never ends", async () => {
    const A = async () => {
      for (;;) await new Promise((resolve) => setTimeout(resolve, 3_600_000));
    };
    expect(await failureOf({ jobs: { A }, afterRerun }, { path: "0" })).toContain("have not ended after 1000 steps");
  });
});
