import { describe, expect, test } from "vitest";
import { recordEvents } from "../events.js";
import { each, refused, repo, setUp } from "../setting.js";

const note = (line: number) => ({
  path: "src/a b.ts",
  start_line: line,
  end_line: line,
  annotation_level: "warning" as const,
  message: `Line ${line}`,
});
const notes = (from: number, count: number) => Array.from({ length: count }, (_, index) => note(from + index));
const output = (annotations: any[]) => ({ title: "Lint", summary: "Findings", annotations });

describe("checks", () => {
  test("annotations come 50 to a request, and are appended", async () => {
    const { seed, github } = setUp();
    const fields = { repo, name: "lint", head_sha: seed.sha() };
    await refused(
      github.request("POST /repos/{owner}/{repo}/check-runs", { ...fields, output: output(notes(1, 51)) }),
      422,
      "No more than 50 items are allowed; 51 were supplied.",
    );
    expect(await github.checks.listSuitesForRef({ repo, ref: "main" }).all()).toEqual([]);
    const { id: check_run_id } = await github.checks.create({ ...fields, output: output(notes(1, 50)) });
    const run = await github.checks.update({ repo, check_run_id, output: output(notes(50, 2)) });
    const annotations = await github.checks.listAnnotations({ repo, check_run_id }).all();
    expect([run.output.annotations_count, annotations.slice(49).map(({ start_line }) => start_line)]).toEqual([
      52,
      [50, 50, 51],
    ]);
    expect(annotations[0]).toMatchObject({
      ...note(1),
      title: null,
      blob_href: `https://github.com/${repo}/blob/${seed.sha()}/src/a%20b.ts`,
    });
  });

  test.each([
    [{ output: { title: "No summary" } }, "summary"],
    [{ output: { title: "Long", summary: "x".repeat(65_536) } }, "too long"],
    [{ output: output([{ ...note(1), message: undefined }]) }, "message"],
    [{ output: output([{ ...note(1), annotation_level: "error" }]) }, "annotation_level"],
    [{ output: output([{ ...note(1), end_line: 2, start_column: 1 }]) }, "annotations"],
    [{ actions: Array(4).fill({ label: "Fix", description: "Fixes it", identifier: "fix" }) }, "No more than 3"],
    [{ actions: [{ label: "x".repeat(21), description: "Fixes it", identifier: "fix" }] }, "label is too long"],
  ])("a run with a bad output or button is refused (%#)", async (fields: any, words) => {
    const { seed, github } = setUp();
    await refused(github.checks.create({ repo, name: "lint", head_sha: seed.sha(), ...fields }), 422, words);
  });

  test("each app has a suite that sums up its runs, and hides no other app's namesake", async () => {
    const { seed, github } = setUp({}, { user: "ci[bot]" });
    const { head, number } = seed.addPullRequest();
    const theirs = seed.addCheckRun({ ref: head.ref, name: "test", conclusion: "failure", user: "other[bot]" });
    const suite = await github.checks.createSuite({ repo, head_sha: head.sha }).withResponse();
    expect(suite).toMatchObject({
      status: 201,
      data: { status: "queued", head_branch: head.ref, app: { slug: "ci" }, pull_requests: [{ number }] },
    });
    const params = { repo, check_suite_id: suite.data.id };
    expect(await github.checks.createSuite({ repo, head_sha: head.sha }).withResponse()).toMatchObject({
      status: 200,
      data: { id: suite.data.id },
    });

    await github.checks.create({ repo, head_sha: head.sha, name: "test", conclusion: "success" });
    const { id } = await github.checks.create({ repo, head_sha: head.sha, name: "lint" });
    expect(await github.checks.getSuite(params)).toMatchObject({ status: "in_progress", conclusion: null });
    await github.checks.update({ repo, check_run_id: id, conclusion: "timed_out" });
    expect(await github.checks.getSuite(params)).toMatchObject({
      status: "completed",
      conclusion: "timed_out",
      latest_check_runs_count: 2,
    });

    const at = { repo, ref: head.ref };
    expect(await each(github.checks.listForRef({ ...at, check_name: "test" }), "conclusion")).toEqual([
      "success",
      "failure",
    ]);
    expect(await each(github.checks.listForRef({ ...at, app_id: theirs.app?.id }), "id")).toEqual([theirs.id]);
    expect(await each(github.checks.listForSuite(params), "name")).toEqual(["lint", "test"]);
    expect(await each(github.checks.listSuitesForRef({ ...at, check_name: "lint" }), "id")).toEqual([suite.data.id]);
    await refused(
      github.checks.update({ repo, check_run_id: theirs.id, conclusion: "success" }),
      403,
      "App that created it",
    );
    await refused(github.deployments.create({ ...at, required_contexts: ["test"] }), 409);
  });

  test("runs, suites and statuses have their events", async () => {
    const { seed, github } = setUp({}, { user: "ci[bot]" });
    const events = recordEvents(/^(check|status)/);
    const { id, check_suite, app } = await github.checks.create({ repo, head_sha: seed.sha(), name: "test" });
    const suite = { repo, check_suite_id: check_suite?.id as number };
    await github.checks.update({ repo, check_run_id: id, conclusion: "failure" });
    await github.checks.rerequestRun({ repo, check_run_id: id });
    expect(await github.checks.getSuite(suite)).toMatchObject({ status: "queued", conclusion: null });
    await github.checks.rerequestSuite(suite);
    const sha = seed.addCommit({ files: { a: "a" } });
    await github.repos.createCommitStatus({ repo, sha, state: "pending", context: "ci" });
    const auto_trigger_checks = [{ app_id: app?.id as number, setting: false }];
    expect(await github.checks.setSuitesPreferences({ repo, auto_trigger_checks })).toMatchObject({
      preferences: { auto_trigger_checks },
    });
    seed.addCommit({ files: { b: "b" } });

    expect(events).toMatchObject([
      { name: "check_run.created", payload: { check_run: { id, status: "queued" } } },
      { name: "check_run.completed", payload: { check_run: { conclusion: "failure" } } },
      { name: "check_suite.completed", payload: { check_suite: { conclusion: "failure" } } },
      { name: "check_run.rerequested" },
      { name: "check_suite.rerequested" },
      { name: "check_suite.requested", payload: { check_suite: { head_sha: sha, head_branch: "main" } } },
      { name: "status", payload: { sha, state: "pending", context: "ci", branches: [{ name: "main" }] } },
    ]);
  });

  test("a check of Actions can be waited for", async () => {
    const { seed, github } = setUp({}, { user: "github-actions[bot]" });
    seed.addCheckRun({ name: "test", conclusion: "success" });
    expect(await github.repos.waitForChecks({ repo, ref: "refs/heads/main" })).toMatchObject([{ name: "test" }]);
  });
});
