import { describe, expect, test } from "vitest";
import { fakeGitHub, hubwright, inWorkflow, start, startOnTerminal, until } from "./process.js";

const repo = "acme/widget";
const ON_MAIN = ["checks", "-R", repo, "--ref", "main"];
const AT_ONCE = ["checks", "--timeout", "0"];
const namesIn = (table: string) => table.match(/(?<=^\w+ +)\S+( \S+)*/gm);

test("waits for a running check, with conditional requests and nothing on stderr", async () => {
  const { url, fake, seed, client } = await fakeGitHub();
  seed.addCommitStatus({ context: "lint", state: "success" });
  const { id } = seed.addCheckRun({ name: "test" });
  const run = start(url, [...ON_MAIN, "--interval", "50ms"]);
  await until(() => fake.requests.some(({ status }) => status === 304));
  await client.checks.update({ repo, check_run_id: id, conclusion: "success" });
  expect(await run.done).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^passed {2}lint {2}success\npassed {2}test {2}success {2}http\S+\n$/),
    stderr: "",
  });
});

test("a failure ends the wait with 1, even if nobody reads the table, and names stay text", async () => {
  const { url, seed } = await fakeGitHub();
  seed.addCheckRun({ name: "slow" });
  seed.addCheckRun({ name: "::error::\u001b[2J##[error]", conclusion: "timed_out" });
  const { code, stdout, stderr } = await hubwright(url, ON_MAIN);
  expect([code, namesIn(stdout)]).toEqual([1, ["slow", "::error::\\u001b[2J##\\u005berror]"]]);
  expect(stderr).toMatch(/^hubwright: Checks failed on \w+: [ -~]*timed_out[ -~]*\n$/);
  const unread = start(url, ON_MAIN);
  unread.child.stdout.destroy();
  expect((await unread.done).code).toBe(1);
});

test("the timeout exits with 4, and names the checks that exist", async () => {
  const { url, seed } = await fakeGitHub();
  seed.addCheckRun({ name: "lint", conclusion: "success" });
  seed.addCheckRun({ name: "test (22)", conclusion: "failure" });
  const outcome = await hubwright(url, [...ON_MAIN, "--only", "lint", "--only", "test", "--timeout", "0", "--json"]);
  expect([outcome.code, JSON.parse(outcome.stdout)]).toMatchObject([4, { name: "lint", state: "passed" }]);
  expect(outcome.stderr).toMatch(
    /Gave up after 0 s \(--timeout\)\. Still waiting for .*test \(not reported\).*test \(22\)/,
  );
  expect(outcome.stderr).not.toContain("maxWait");
});

test("--required-by waits for what the branch requires", async () => {
  const { url, seed, client } = await fakeGitHub();
  const off = { enforce_admins: null, required_pull_request_reviews: null, restrictions: null };
  const required_status_checks = { strict: false, contexts: ["test"] };
  await client.repos.updateBranchProtection({ repo, branch: "main", ...off, required_status_checks });
  seed.addCheckRun({ name: "test", conclusion: "success" });
  seed.addCheckRun({ name: "optional", conclusion: "failure" });
  const { code, stdout } = await hubwright(url, [...ON_MAIN, "--required-by", "main"]);
  expect([code, namesIn(stdout)]).toEqual([0, ["test"]]);
});

test.each([
  [[], "Give --ref or --number"],
  [["--ref", ""], "It is empty"],
  [["--ref", "main", "--number", "1"], "cannot be used with"],
  [["--ref", "main", "--timeout", "soon"], "such as 90s"],
  [["--ref", "main", "--interval", "0"], "above 0"],
  [["--ref", "main", "--only", "a", "--required-by", "main"], "cannot be used with"],
  [["--ref", "main", "--only", "a", "--ignore", "a"], "--ignore leaves none"],
])("%j is a usage error", async (args, message) => {
  const { url, fake } = await fakeGitHub();
  const { code, stderr } = await hubwright(url, ["checks", "-R", repo, ...args]);
  expect([code, stderr, fake.requests]).toEqual([2, expect.stringContaining(message), []]);
});

test("a terminal shows what is awaited, and clears that before the table", async () => {
  const { url, seed } = await fakeGitHub();
  seed.addCommitStatus({ context: "lint", state: "success" });
  const run = startOnTerminal(url, [...ON_MAIN, "--only", "lint", "--only", "e2e", "--interval", "50ms"]);
  await until(() => /1 of 2 passed after \d+ s {2}Waiting for e2e/.test(run.stdout()));
  seed.addCommitStatus({ context: "e2e", state: "success" });
  const { code, stdout } = await run.done;
  expect([code, stdout.split("\r\x1b[K").at(-1)]).toEqual([
    0,
    "\x1b[32mpassed\x1b[39m  e2e   success\r\n\x1b[32mpassed\x1b[39m  lint  success\r\n",
  ]);
});

describe("in Actions", () => {
  test.each([
    ["pull_request", (sha: string) => ({ pull_request: { number: "one", user: 7, head: { sha } } }), "head"],
    ["pull_request_target", (sha: string) => ({ pull_request: { head: { sha } } }), "head"],
    ["issue_comment", () => ({ issue: { number: 1, pull_request: {} } }), "head"],
    ["workflow_run", (sha: string) => ({ workflow_run: { head_sha: sha } }), "head"],
    ["push", () => ({ commits: "none" }), "main"],
  ])("the commit of a %s event is found, whatever else its file holds", async (event, payload, name) => {
    const { url, seed } = await fakeGitHub();
    const { head } = seed.addPullRequest();
    seed.addCommitStatus({ ref: head.sha, context: "head", state: "success" });
    seed.addCommitStatus({ context: "main", state: "success" });
    const { code, stdout } = await hubwright(
      url,
      AT_ONCE,
      inWorkflow(event, payload(head.sha), { GITHUB_SHA: seed.sha() }),
    );
    expect([code, namesIn(stdout)]).toEqual([0, [name]]);
  });

  /** Run 7 with these unfinished jobs, of which the first is on our runner. */
  async function runWith(jobs: string[], mayListJobs: boolean, run = 7) {
    const { url, fake, seed } = await fakeGitHub();
    seed.addCommitStatus({ context: "lint", state: "success" });
    for (const name of jobs) {
      const details_url = `https://github.com/${repo}/actions/runs/${run}/job/1`;
      seed.addCheckRun({ name, status: "in_progress", details_url });
    }
    const listed = jobs.map((name, index) => ({ name, status: "in_progress", runner_name: `runner ${index}` }));
    if (mayListJobs) fake.stub("actions.listJobsForWorkflowRun", listed as never);
    else fake.fail("actions.listJobsForWorkflowRun", 403, { times: Infinity });
    const env = { GITHUB_SHA: seed.sha(), GITHUB_RUN_ID: "7", GITHUB_JOB: "gate", RUNNER_NAME: "runner 0" };
    return (...flags: string[]) => hubwright(url, [...AT_ONCE, ...flags], inWorkflow("push", {}, env));
  }

  test.each([
    ["its runner", ["gate (b)", "gate (a)"], true, 4, ["lint", "gate (a)"]],
    ["its run", ["All green"], false, 0, ["lint"]],
    ["its id", ["ci / gate (22)", "ci / test"], false, 4, ["lint", "ci / test"]],
  ])("the job knows its own check by %s", async (_, jobs, mayListJobs, code, awaited) => {
    const outcome = await (await runWith(jobs, mayListJobs))();
    expect([outcome.code, namesIn(outcome.stdout)]).toEqual([code, awaited]);
  });

  test("a namesake in another run is waited for, where the job has no check on the commit", async () => {
    const { code, stdout } = await (await runWith(["gate"], true, 8))();
    expect([code, namesIn(stdout)]).toEqual([4, ["lint", "gate"]]);
  });

  test("a job that cannot tell its check asks for --ignore", async () => {
    const checks = await runWith(["Gate", "Test"], false);
    expect(await checks()).toMatchObject({ code: 2, stderr: expect.stringMatching(/Cannot tell .*Gate.*--ignore/) });
    expect(namesIn((await checks("--ignore", "Gate")).stdout)).toEqual(["lint", "Test"]);
  });
});
