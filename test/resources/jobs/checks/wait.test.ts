import { ArgumentError, ChecksFailedError, NotReadyError, PaginationError } from "hubwright";
import { describe, expect, test } from "vitest";
import { onFake } from "../support/fake.js";
import { api, client, nextPage, R } from "../support/nock.js";
import { endless, json, paged, rejection, repo, stage } from "../support/stage.js";

const outcomeOf = (wait: Promise<unknown>) =>
  wait.then(
    () => "passes",
    (error) =>
      error instanceof NotReadyError ? "waits" : error instanceof ChecksFailedError ? "fails" : Promise.reject(error),
  );

describe("waitForChecks", () => {
  const LONG_AGO = "2020-01-01T00:00:00Z";
  const PENDING = ["queued", "in_progress", "waiting"];
  let lastId = 0;
  const run = (name: string, state: string, fields = {}) => ({
    id: ++lastId,
    name,
    app: { id: 1 },
    html_url: `https://ci.example.test/${name}`,
    ...(PENDING.includes(state)
      ? { status: state, conclusion: null, completed_at: null }
      : { status: "completed", conclusion: state, completed_at: LONG_AGO }),
    ...fields,
  });
  const status = (context: string, state: string) => ({
    id: ++lastId,
    context,
    state,
    target_url: null,
    updated_at: LONG_AGO,
  });

  /** One look. Only the first is by the branch's name. */
  function look(ref: string, check_runs: object[], statuses: object[] = [], total_count = check_runs.length) {
    api()
      .get(`${R}/commits/${ref}/status?per_page=100`)
      .reply(200, { sha: "abc", total_count: statuses.length, statuses }, { date: "Thu, 02 Jan 2020 00:00:00 GMT" });
    api().get(`${R}/commits/abc/check-runs?per_page=100`).reply(200, { total_count, check_runs });
    noRuns();
  }
  const noRuns = () =>
    api().get(`${R}/actions/runs?head_sha=abc&per_page=100`).reply(200, { total_count: 0, workflow_runs: [] });
  const wait = (params = {}, options = {}) =>
    client().repos.waitForChecks({ repo, ref: "main", ...params }, { interval: 1, ...options });

  test("waits for runs and statuses together, on the commit that the branch first named", async () => {
    look("main", []);
    look("abc", [run("test", "in_progress")], [status("ci/old", "success")]);
    look("abc", [run("test", "success")], [status("ci/old", "pending")]);
    look(
      "abc",
      [run("test", "success"), run("docs", "skipped"), run("lint", "neutral")],
      [status("ci/old", "success")],
    );
    const checks = await wait();
    expect(checks.map(({ name }) => name)).toEqual(["test", "docs", "lint", "ci/old"]);
    expect([checks[1], checks[3]]).toEqual([
      { name: "docs", kind: "check_run", state: "passed", detail: "skipped", url: "https://ci.example.test/docs" },
      { name: "ci/old", kind: "status", state: "passed", detail: "success", url: undefined },
    ]);
  });

  test("tells onProgress of each look, and goes on if that throws", async () => {
    look("main", [run("test", "queued"), run("self", "queued")]);
    look("abc", [run("test", "success")]);
    const seen: string[][] = [];
    const onProgress = (checks) => {
      seen.push(checks.map(({ name, state }) => `${name} ${state}`));
      throw new Error("no screen");
    };
    expect(await wait({ ignore: ["self"], onProgress })).toHaveLength(1);
    expect(seen).toEqual([["test pending"], ["test passed"]]);
  });

  test.each(["failure", "timed_out", "cancelled", "action_required", "a_new_word"])(
    "fails at once on %s, and names it",
    async (word) => {
      look("main", [run("test", word), run("slow", "queued")], [status("ci/old", "error")]);
      const error = await rejection(wait());
      expect(error).toBeInstanceOf(ChecksFailedError);
      expect(error).toMatchObject({
        sha: "abc",
        checks: { length: 3 },
        failed: [{ name: "test" }, { name: "ci/old" }],
      });
      expect(error.message).toBe(`Checks failed on abc: test (${word}, https://ci.example.test/test), ci/old (error).`);
    },
  );

  test("sees a failure on the second page of either list", async () => {
    const [statuses, runs] = [`${R}/commits/main/status`, `${R}/commits/abc/check-runs`];
    api()
      .get(`${statuses}?per_page=100`)
      .reply(200, { sha: "abc", total_count: 2, statuses: [status("a", "success")] }, nextPage(statuses));
    api()
      .get(`${statuses}?page=2`)
      .reply(200, { sha: "abc", total_count: 2, statuses: [status("b", "failure")] });
    api()
      .get(`${runs}?per_page=100`)
      .reply(200, { total_count: 2, check_runs: [run("c", "success")] }, nextPage(runs));
    api()
      .get(`${runs}?page=2`)
      .reply(200, { total_count: 2, check_runs: [run("d", "failure")] });
    noRuns();
    expect((await rejection(wait())).failed).toMatchObject([{ name: "d" }, { name: "b" }]);
  });

  test("does not take the moment between two jobs for a pass", async () => {
    const build = run("build", "success", { completed_at: "2020-01-02T00:00:00Z" });
    look("main", [build]);
    look("abc", [build, run("test", "success")]);
    look("abc", [build, run("test", "success")]);
    expect(await wait()).toHaveLength(2);
  });

  test("lets a new run stand for a cancelled one, but not for a namesake that failed", async () => {
    look("main", [run("test", "cancelled"), run("test", "success")]);
    expect(await wait()).toHaveLength(1);
    look("main", [run("test", "failure"), run("test", "success")]);
    await expect(wait()).rejects.toThrow(ChecksFailedError);
  });

  test.each([
    ["test (22)", "in_progress"],
    ["CI / test", "in_progress"],
    ["tests", "in_progress"],
    ["build", "success"],
  ])("warns at once, and once only, when only has test and the check is %s", async (name, state) => {
    const others = Array.from({ length: 12 }, (_, index) => run(`lint-${index}`, "success"));
    const check_runs = name === "build" ? [run(name, state)] : [...others, run(name, state)];
    const world = stage(
      {
        "GET /commits/\\w+/status": () => json({ sha: "abc", total_count: 0, statuses: [] }),
        "GET /commits/abc/check-runs": () => json({ total_count: check_runs.length, check_runs }),
        "GET /actions/runs": () => json({ total_count: 0, workflow_runs: [] }),
      },
      { validation: "off" },
    );
    world.fault = (_, count) => void (count === 4 && expect(world.warnings).toHaveLength(1));
    const error = await rejection(
      world.github.repos.waitForChecks({ repo, ref: "main\n", only: ["test\r"] }, { maxWait: 30, interval: 10 }),
    );
    const names = expect.stringContaining(`The checks that exist: ${name}`);
    expect([error.name, error.message, world.warnings]).toEqual(["NotReadyError", names, [names]]);
  });

  test.each(["status", "check-runs", "runs"])("gives up on a list of %s that never ends", async (route) => {
    const check_runs = [run("test", "success", { app: null, check_suite: { id: 1 } })];
    const bodies = { status: { sha: "abc", statuses: [] }, "check-runs": { check_runs }, runs: { workflow_runs: [] } };
    const world = stage(
      { "GET .*/([\\w-]+)": (request, name) => (name === route ? endless(request, bodies[name]) : json(bodies[name])) },
      { validation: "off" },
    );
    await expect(world.github.repos.waitForChecks({ repo, ref: "main" })).rejects.toThrow(PaginationError);
    expect(world.requests.length).toBeLessThanOrEqual(102);
  });

  test("counts only the names in only, and none in ignore", async () => {
    look("main", [run("other", "failure")]);
    look("abc", [run("other", "failure"), run("test", "success")]);
    expect(await wait({ only: ["test"] })).toMatchObject([{ name: "test" }]);
    look("main", [run("me", "in_progress"), run("test", "success")]);
    expect(await wait({ ignore: ["me"] })).toMatchObject([{ name: "test" }]);
  });

  test.each([
    [[], {}, 0, "none has been reported"],
    [[run("test", "waiting")], { only: ["test", "lint"] }, 1, "test (waiting), lint (not reported)"],
    [[run("test", "success")], {}, 1200, "GitHub did not list them all"],
  ])("says what it still waits for when time is up (%#)", async (runs, params, total, words) => {
    look("main", runs, [], total);
    const error = await rejection(wait(params, { maxWait: 0 }));
    expect(error).toBeInstanceOf(NotReadyError);
    expect(error.message).toContain(words);
  });

  test.each([
    { ref: "" },
    { only: [] },
    { only: "test" },
    { only: ["a"], ignore: ["a"] },
    { ignore: [undefined] },
    { sha: "abc" },
    { requiredBy: "" },
    { requiredBy: "main", only: ["test"] },
  ])("refuses %o", (params) => expect(wait(params)).rejects.toThrow(ArgumentError));
});

describe("the rule", () => {
  const at = (minute: number) => new Date(Date.UTC(2020, 0, 1, 0, minute)).toISOString();
  const stateOf = (word: string) =>
    ["pending", "queued", "in_progress", "waiting", "completed"].includes(word)
      ? { status: word, conclusion: null }
      : { status: "completed", conclusion: word };

  /**
   * "ci/push/main failure: test failure, lint success" is a run of a workflow, for an event and a branch, and its jobs.
   * Later runs are newer. A job that is "old" is of the attempt before, and so is one that the new attempt has "kept".
   */
  function history(...described: string[]) {
    const parts = described.map((text) => text.split(/: |, /).map((words) => words.split(" ")));
    let lastId = 0;
    const check_runs = parts.flatMap(([_, ...jobs], id) =>
      jobs.map(([name, word, age]) => ({
        ...{
          id: ++lastId,
          name,
          check_suite: { id },
          app: { id: 1 },
          run_attempt: age === "old" ? 1 : 2,
          ...stateOf(word),
        },
        completed_at: stateOf(word).conclusion && at(10 * id + (age === "early" ? 1 : age ? -1 : 5)),
      })),
    );
    const workflow_runs = parts.map(([[place, word], ...jobs], id) => {
      const [name, event = "push", head_branch = "main"] = place.split("/");
      const run_attempt = jobs.some(([, , age]) => age === "old" || age === "kept") ? 2 : 1;
      return {
        id,
        name,
        workflow_id: name.length,
        event,
        head_branch,
        check_suite_id: id,
        run_attempt,
        run_started_at: at(10 * id),
        ...stateOf(word),
      };
    });
    const list = (field: string, items: object[]) => (request) =>
      paged(request, items, (page) => ({ total_count: items.length, [field]: page }));
    const world = stage(
      {
        "GET /commits/abc/status": () => json({ sha: "abc", total_count: 0, statuses: [] }),
        "GET /commits/abc/check-runs": (request) => list("check_runs", check_runs)(request),
        "GET /actions/runs": list("workflow_runs", workflow_runs),
        "GET /actions/runs/(\\d+)/jobs": (request, id) =>
          list(
            "jobs",
            check_runs.filter(({ check_suite }) => check_suite.id === Number(id)),
          )(request),
      },
      { validation: "off" },
    );
    const wait = (params = {}, options: object = { maxWait: 0 }) =>
      world.github.repos.waitForChecks({ repo, ref: "abc", ...params }, options);
    return { world, wait, check_runs, workflow_runs };
  }

  // Each row has the outcome with `ignore: ["me"]`, and then that with `only: ["test"]`.
  test.each(
    [
      ["passes passes", "ci failure: test failure", "ci success: test success"],
      ["fails fails", "ci success: test success", "ci failure: test failure"],
      ["fails fails", "ci/pull_request failure: test failure", "ci/push success: test success"],
      ["fails fails", "ci/push/main failure: test failure", "ci/push/v1 success: test success"],
      ["fails fails", "ci failure: test failure", "docs success: test success"],
      ["fails fails", "ci failure: test failure", "ci skipped: test skipped"],
      ["fails fails", "ci failure: test failure", "ci success: label success, test skipped"],
      ["fails fails", "ci failure: test failure", "ci cancelled"],
      ["fails fails", "ci/a failure: test failure", "ci/a cancelled: test cancelled", "ci/b success: test success"],
      ["passes passes", "ci/pull_request cancelled: test cancelled", "ci/push success: test success"],
      ["passes waits", "ci cancelled: test(matrix.node) cancelled", "ci success: test(22) success"],
      ["passes passes", "ci cancelled: test success, alert cancelled", "ci success: test success, alert skipped"],
      ["passes passes", "ci success: test success", "ci cancelled"],
      ["fails fails", "ci cancelled: test cancelled", "docs success: test success"],
      ["fails fails", "ci cancelled: test cancelled", "ci skipped: test skipped"],
      ["waits waits", "ci cancelled", "ci in_progress: test skipped"],
      ["waits waits", "ci cancelled: build success, test cancelled", "ci in_progress: build success"],
      ["waits waits", "ci failure: test failure", "ci queued"],
      ["waits waits", "ci/pull_request success: test success", "ci/push queued"],
      // Runs that say more than their jobs.
      ["waits passes", "ci success: test success", "docs pending"],
      ["waits passes", "ci in_progress: test success"],
      ["waits waits", "ci completed: test success"],
      ["fails passes", "ci success: test success", "docs startup_failure"],
      ["fails fails", "docs success: lint success", "ci startup_failure"],
      ["fails fails", "docs success: lint success", "ci action_required"],
      ["fails fails", "docs success: lint success", "ci cancelled"],
      ["fails waits", "ci in_progress: build success", "docs startup_failure"],
      ["fails fails", "ci success: test success", "ci startup_failure"],
      ["passes passes", "ci startup_failure", "ci success: test success"],
      ["fails fails", "ci failure: test success"],
      ["waits waits", "ci success: test completed"],
      // A skip.
      ["fails fails", "ci failure: build failure, test skipped"],
      ["fails passes", "ci failure: lint failure, test skipped early"],
      ["fails fails", "ci/pull_request failure: build failure, test skipped", "ci/push success: test success"],
      ["fails fails", "ci failure: build failure, test skipped", "ci success: label success, test skipped"],
      ["passes passes", "ci failure: build failure, test skipped", "ci success: build success, test skipped"],
      ["passes passes", "ci/pull_request cancelled: build cancelled, test skipped", "ci/push success: test success"],
      // Re-runs.
      ["waits waits", "ci queued: test failure old"],
      ["waits waits", "ci queued: test success old"],
      ["waits passes", "ci in_progress: test success kept, lint queued"],
      ["passes passes", "ci success: test(matrix.node) cancelled old, test success"],
      // The caller's own run.
      ["passes passes", "ci in_progress: test success, me in_progress"],
      ["passes passes", "ci cancelled: test success, ship cancelled", "ci in_progress: test success, me in_progress"],
      ["passes passes", "ci in_progress: test success kept, me in_progress, ship failure old"],
      ["waits waits", "ci failure: test failure", "ci in_progress: build success, me in_progress"],
      ["passes passes", "ci failure: me success early, ship failure", "ci in_progress: test success, me in_progress"],
      ["fails fails", "ci in_progress: test failure kept, me in_progress"],
      ["fails fails", "ci failure: test failure", "ci in_progress: test skipped, me in_progress"],
      ["passes passes", "ci in_progress: test success, me in_progress", "docs in_progress: me in_progress"],
      ["passes waits", "ci in_progress: test success, me in_progress", "ci pending"],
    ].map(([expected, ...runs]) => [expected, runs] as const),
  )("%s: %j", async (expected, runs) => {
    const { wait } = history(...runs);
    expect(`${await outcomeOf(wait({ ignore: ["me"] }))} ${await outcomeOf(wait({ only: ["test"] }))}`).toBe(expected);
  });

  test("a result that a re-run keeps does not replace a newer failure", async () => {
    const { wait, check_runs } = history("ci failure: test failure", "ci success: test success kept");
    check_runs[1].completed_at = at(1);
    expect(await outcomeOf(wait())).toBe("fails");
  });

  test("a run that failed before its jobs is named, and can be ignored by its workflow's name", async () => {
    const { wait } = history("ci success: test success", "docs startup_failure");
    const { message, failed } = await rejection(wait({}, {}));
    expect(message).toBe("Checks failed on abc: the run of docs (startup_failure).");
    expect(failed).toEqual([{ name: "docs", kind: "workflow_run", state: "failed", detail: "startup_failure" }]);
    expect(await wait({ ignore: ["docs"] })).toMatchObject([{ name: "test" }]);
  });

  test("a run's failure waits one poll for the job that explains it", async () => {
    const { wait, world, check_runs } = history("ci failure: test success, flaky failure");
    const flaky = check_runs.pop() as any;
    world.fault = (_, count) => void (count === 4 && check_runs.push(flaky));
    expect(await outcomeOf(wait({ ignore: ["flaky"] }, { interval: 1 }))).toBe("passes");
  });

  test("does not pass on a list that moved between two pages", async () => {
    const { wait, world, check_runs } = history(
      `ci success: ${Array.from({ length: 101 }, (_, n) => `job${n} success`).join(", ")}`,
    );
    world.fault = ({ query }) =>
      void (query.page === "2" && check_runs.unshift({ ...check_runs.pop(), id: 500, conclusion: "failure" } as any));
    expect(await outcomeOf(wait())).toBe("waits");
  });

  test("does not pass on a cut list of runs", async () => {
    const { wait, world, workflow_runs } = history("ci success: test success");
    world.failOnce(/actions/, json({ total_count: 1200, workflow_runs }));
    await expect(wait({ only: ["test"] })).rejects.toThrow("GitHub did not list them all");
  });

  describe("for a token that may not read the runs", () => {
    const refusal = () => json({ message: "Resource not accessible by integration" }, 403);

    test("counts every failure, and names the permission", async () => {
      const { wait, world } = history("ci failure: test failure", "ci success: test success");
      world.failOnce(/actions/, refusal());
      await expect(wait()).rejects.toThrow(/Checks failed.*actions: read/);
    });

    test("passes with a warning", async () => {
      const { wait, world } = history("ci cancelled: test cancelled", "ci success: test success");
      world.failOnce(/actions/, refusal());
      expect([await outcomeOf(wait()), world.warnings]).toEqual(["passes", [expect.stringContaining("actions: read")]]);
    });

    test("does not forget the runs that it has seen", async () => {
      const { wait, world } = history("ci success: test success", "docs pending");
      world.fault = (_, count) => (count === 6 ? refusal() : undefined);
      await expect(wait({}, { interval: 1 })).rejects.toThrow("Resource not accessible");
    });
  });
});

describe("on the fake", () => {
  const passed = { test: { conclusion: "success" } } as const;
  const ci = { workflow: "ci.yml", conclusion: "success", jobs: passed } as const;

  test.each([
    [
      "fails",
      (seed) => seed.addWorkflowRun({ ...ci, event: "pull_request", conclusion: "failure", jobs: { test: {} } }),
    ],
    ["waits", (seed) => seed.addWorkflowRun({ workflow: "docs.yml", status: "pending" })],
    ["fails", (seed) => seed.addWorkflowRun({ workflow: "docs.yml", conclusion: "startup_failure" })],
    [
      "passes",
      (seed) =>
        expect(seed.addCheckRun({ name: "lint", conclusion: "success", stuck: true }).status).toBe("in_progress"),
    ],
  ])("%s beside a run that has passed (%#)", async (expected, add) => {
    const { github, widget } = onFake();
    add(widget);
    widget.addWorkflowRun(ci);
    expect(await outcomeOf(github.repos.waitForChecks({ repo, ref: "main" }, { maxWait: 0 }))).toBe(expected);
  });

  describe("requiredBy", () => {
    const ACTIONS = 15368;
    async function setUp(checks: object[], ruled: object[] = []) {
      const world = onFake();
      const { repos } = world.other;
      const off = { enforce_admins: null, required_pull_request_reviews: null, restrictions: null };
      await repos.updateBranchProtection({
        repo,
        branch: "main",
        ...off,
        required_status_checks: { strict: false, checks },
      } as any);
      const rules = [
        {
          type: "required_status_checks",
          parameters: { strict_required_status_checks_policy: false, required_status_checks: ruled },
        },
      ];
      const conditions = { ref_name: { include: ["~DEFAULT_BRANCH"], exclude: [] } };
      await repos.createRepoRuleset({ repo, name: "ci", enforcement: "active", conditions, rules } as any);
      const wait = (params = {}) =>
        world.github.repos.waitForChecks({ repo, ref: "main", requiredBy: "main", ...params }, { maxWait: 0 });
      return { ...world, wait };
    }

    test("waits for what protection and rulesets require, from their apps, and asks for no admin's route", async () => {
      const { wait, widget, lines } = await setUp(
        [
          { context: "test", app_id: ACTIONS },
          { context: "any", app_id: -1 },
        ],
        [{ context: "scan", integration_id: ACTIONS }],
      );
      widget.addCheckRun({ name: "optional", conclusion: "failure" });
      widget.addCheckRun({ name: "test", conclusion: "success", user: "other[bot]" });
      widget.addCommitStatus({ context: "scan", state: "success" });
      await expect(wait()).rejects.toThrow(
        "test (not reported by app 15368), any (not reported), scan (not reported by app 15368)",
      );
      widget.addWorkflowRun(ci);
      widget.addCommitStatus({ context: "any", state: "success" });
      widget.addCommitStatus({ context: "scan", state: "success", user: "github-actions[bot]" });
      expect((await wait()).map(({ name }) => name).sort()).toEqual(["any", "scan", "test"]);
      expect(lines().filter((line) => /protection|rulesets/.test(line))).toEqual([]);
    });

    test("asks for a status's app where its avatar does not tell", async () => {
      const { wait, widget, fake, other } = await setUp([{ context: "scan", app_id: 7 }]);
      const status = widget.addCommitStatus({ context: "scan", state: "success", user: "scanner[bot]" });
      const creator = { ...status.creator, avatar_url: "https://ghe.example.test/avatars/u/7" };
      fake.stub("repos.listCommitStatusesForRef", [{ ...status, creator }] as any);
      expect(await outcomeOf(wait())).toBe("waits");
      const { app } = await other.checks.create({ repo, name: "other", head_sha: widget.sha() });
      fake.stub("apps.getBySlug", { ...app, id: 7 } as any);
      expect(await outcomeOf(wait())).toBe("passes");
    });

    test("does not pass where nothing is required, or the branch is unknown", async () => {
      await expect((await setUp([])).wait()).rejects.toThrow("main requires no checks");
      const { wait } = await setUp([{ context: "me" }]);
      await expect(wait({ ignore: ["me"] })).rejects.toThrow("no checks but those that are ignored");
      await expect(wait({ requiredBy: "mian" })).rejects.toThrow("404");
    });

    test.each([
      [404, "Not Found", true],
      [403, "Upgrade to GitHub Pro or make this repository public to enable this feature.", true],
      [403, "Resource not accessible by integration", false],
    ])("takes %i, %j, for a lack of rulesets: %s", async (status, message, passes) => {
      const { wait, widget, at } = await setUp([{ context: "test" }]);
      widget.addWorkflowRun(ci);
      at(/rules/, () => json({ message }, status));
      expect(await wait().then(Boolean, () => false)).toBe(passes);
    });
  });
});
