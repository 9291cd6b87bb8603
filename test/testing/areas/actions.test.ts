import { mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { appAuth } from "hubwright/auth";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { extractArtifact } from "../../../src/actions/index.js";
import { STAGES } from "../../resources/jobs/support/workflow.js";
import { recordEvents } from "../events.js";
import { each, refused, repo, setUp } from "../setting.js";

const files = {
  ".github/workflows/deploy.yml": `
name: Deploy
run-name: Deploy \${{ inputs.version }} to \${{ inputs.target }}
on:
  workflow_dispatch:
    inputs:
      version: { required: true }
      target: { type: choice, options: [staging, production], default: staging }
jobs:
  test: { runs-on: ubuntu-latest, steps: [{ uses: actions/checkout@v4 }, { run: npm test }] }
  ship: { name: Ship it, runs-on: [self-hosted, arm], steps: [{ name: Upload, run: ./ship }] }
`,
  ".github/workflows/sync.yaml": "on: { repository_dispatch: { types: [sync] } }",
  ".github/workflows/broken.yml": "on: [",
};
const deploy = { repo, workflow_id: "deploy.yml", ref: "main", inputs: { version: "1.2" } };

describe("Actions", () => {
  test("workflows follow their files, and can be disabled", async () => {
    const { github, seed } = setUp({ files });
    const names = () => each(github.actions.listRepoWorkflows(repo), "name");
    expect(await names()).toEqual([".github/workflows/broken.yml", "Deploy", ".github/workflows/sync.yaml"]);
    const { id } = await github.actions.getWorkflow({ repo, workflow_id: "deploy.yml" });
    await github.actions.disableWorkflow({ repo, workflow_id: id });
    await refused(github.actions.createWorkflowDispatch(deploy), 422, "disabled");
    await github.actions.enableWorkflow({ repo, workflow_id: id });
    await github.actions.createWorkflowDispatch(deploy);
    seed.addCommit({ files: { ".github/workflows/deploy.yml": null } });
    expect(await names()).not.toContain("Deploy");
    expect((await github.actions.getWorkflow({ repo, workflow_id: id })).state).toBe("deleted");
  });

  test("a dispatch is checked against the file, and starts a run with a check suite", async () => {
    const { github, seed, fake, client } = setUp({ files });
    const events = recordEvents(/^workflow/);
    const send = (fields: object) => github.actions.createWorkflowDispatch({ ...deploy, ...fields });
    await refused(send({ inputs: {} }), 422, "Required input 'version'");
    await refused(send({ inputs: { version: "1", colour: "red" } }), 422, "Unexpected inputs");
    await refused(send({ inputs: { version: "1", target: "moon" } }), 422, "allowed values");
    await refused(send({ ref: seed.sha() }), 422, "No ref found");
    await refused(send({ workflow_id: "sync.yaml" }), 422, "trigger");
    await refused(send({ workflow_id: "none.yml" }), 404);

    const run_id = (await send({ return_run_details: true }))?.workflow_run_id as number;
    const run = await github.actions.getWorkflowRun({ repo, run_id });
    expect(run).toMatchObject({ status: "queued", display_title: "Deploy 1.2 to staging", head_sha: seed.sha() });
    seed.updateWorkflowRun(run_id, { status: "in_progress" });
    seed.updateWorkflowRun(run_id, { conclusion: "failure", jobs: { "Ship it": { conclusion: "failure" } } });
    const suite = await github.checks.getSuite({ repo, check_suite_id: run.check_suite_id as number });
    expect(suite).toMatchObject({ conclusion: "failure", app: { slug: "github-actions" } });
    expect(await github.actions.listJobsForWorkflowRun({ repo, run_id }).all()).toMatchObject([
      { name: "test", conclusion: "success", steps: [{ name: "Run actions/checkout@v4" }, { name: "Run npm test" }] },
      { name: "Ship it", conclusion: "failure", labels: ["self-hosted", "arm"] },
    ]);
    expect([...new Set(events.map(({ name }) => name))]).toEqual([
      "workflow_dispatch",
      "workflow_run.requested",
      "workflow_job.queued",
      "workflow_job.in_progress",
      "workflow_run.in_progress",
      "workflow_job.completed",
      "workflow_run.completed",
    ]);

    await client({ apiVersion: "2022-11-28" }).actions.createWorkflowDispatch(deploy);
    await client({ apiVersion: "2026-03-10" }).actions.createWorkflowDispatch(deploy);
    expect(fake.requests.slice(-2).map(({ status }) => status)).toEqual([204, 200]);
  });

  test("a repository dispatch starts the workflows of its type, and onRun stands in for the runner", async () => {
    const { github, seed } = setUp({ files });
    seed.addWorkflow({ workflow: "sync.yaml", onRun: { conclusion: "success" } });
    seed.addWorkflow({ workflow: "any.yml", onRun: (_, { fail }) => ({ conclusion: fail ? "failure" : "success" }) });
    await github.repos.createDispatchEvent({ repo, event_type: "other" });
    await github.repos.createDispatchEvent({ repo, event_type: "sync", client_payload: { a: 1 } });
    await github.actions.createWorkflowDispatch({ repo, workflow_id: "any.yml", ref: "main", inputs: { fail: "y" } });
    expect(await github.actions.listWorkflowRunsForRepo(repo).all()).toMatchObject([
      { event: "workflow_dispatch", conclusion: "failure" },
      { event: "repository_dispatch", display_title: "sync", conclusion: "success" },
    ]);
  });

  test("runs are filtered", async () => {
    const { github, seed } = setUp();
    seed.addPullRequest({ title: "Oil", head: "oil" });
    const old = seed.addWorkflowRun({ workflow: "ci.yml", conclusion: "success", created_at: "2024-05-01T00:00:00Z" });
    const pull = seed.addWorkflowRun({ workflow: "lint.yml", ref: "oil", event: "pull_request", user: "alice" });
    const ids = (filter: object) => each(github.actions.listWorkflowRunsForRepo({ repo, ...filter }), "id");
    for (const filter of [
      { actor: "ALICE" },
      { branch: "oil" },
      { event: "pull_request" },
      { status: "queued" },
      { created: ">2024-05-01" },
      { head_sha: seed.sha("oil") },
      { check_suite_id: pull.check_suite_id },
    ]) {
      expect(await ids(filter)).toEqual([pull.id]);
    }
    expect(await ids({ status: "success" })).toEqual([old.id]);
    expect(pull.pull_requests).toHaveLength(1);
    const bare = github.actions.listWorkflowRuns({ repo, workflow_id: "lint.yml", exclude_pull_requests: true });
    expect(await each(bare, "pull_requests")).toEqual([[]]);
  });

  test("a run is cancelled, run again in attempts, and deleted with its checks", async () => {
    const { github, seed } = setUp();
    const { actions } = github;
    const jobs = { lint: { conclusion: "success", log: "Clean\n" }, test: {} } as const;
    const at = { repo, run_id: seed.addWorkflowRun({ workflow: "ci.yml", status: "in_progress", jobs }).id };
    await refused(actions.reRunWorkflow(at), 403);
    await refused(actions.deleteWorkflowRun(at), 403);
    await refused(actions.downloadWorkflowRunLogs(at), 404);
    await actions.cancelWorkflowRun(at);
    await refused(actions.cancelWorkflowRun(at), 409);
    await actions.reRunWorkflowFailedJobs(at);
    expect(await each(actions.listJobsForWorkflowRun(at), "conclusion")).toEqual(["success", null]);
    const first = { ...at, attempt_number: 1 };
    expect((await actions.getWorkflowRunAttempt(first)).conclusion).toBe("cancelled");
    expect(await each(actions.listJobsForWorkflowRunAttempt(first), "conclusion")).toEqual(["success", "cancelled"]);
    await actions.forceCancelWorkflowRun(at);
    const job = { repo, job_id: (await each(actions.listJobsForWorkflowRun(at), "id"))[0] as number };
    expect(await actions.getJobForWorkflowRun(job)).toMatchObject({ name: "lint", run_attempt: 2 });
    expect(await (await actions.downloadJobLogsForWorkflowRun(job)).text()).toBe("Clean\n");
    expect(String(Buffer.from(await (await actions.downloadWorkflowRunLogs(at)).bytes()))).toContain("0_lint.txt");
    expect(String(Buffer.from(await (await actions.downloadWorkflowRunAttemptLogs(first)).bytes()))).toContain(
      "1_test.txt",
    );
    await actions.reRunJobForWorkflowRun(job);
    seed.updateWorkflowRun(at.run_id, { conclusion: "action_required" });
    await actions.approveWorkflowRun(at);
    seed.updateWorkflowRun(at.run_id, { conclusion: "failure" });
    await actions.reRunWorkflow(at);
    expect(seed.updateWorkflowRun(at.run_id, { conclusion: "success" }).run_attempt).toBe(5);
    expect(await actions.listJobsForWorkflowRun({ ...at, filter: "all" }).all()).toHaveLength(10);
    expect(await each(github.checks.listForRef({ repo, ref: "main" }), "conclusion")).toEqual(["success", "success"]);
    expect((await actions.getWorkflowRunUsage(at)).run_duration_ms).toBeLessThan(60_000);
    await actions.deleteWorkflowRunLogs(at);
    await refused(actions.downloadJobLogsForWorkflowRun(job), 404);
    await actions.deleteWorkflowRun(at);
    expect(await github.checks.listForRef({ repo, ref: "main" }).all()).toEqual([]);
  });

  test("a run has no jobs while it is pending, or if it never starts", async () => {
    const { github, seed } = setUp();
    const add = (progress: object) => seed.addWorkflowRun({ workflow: "ci.yml", ...progress });
    const [pending, cancelled] = [add({ status: "pending" }), add({ status: "pending" })];
    const [broken, held] = [add({ conclusion: "startup_failure" }), add({ conclusion: "action_required" })];
    await github.actions.cancelWorkflowRun({ repo, run_id: cancelled.id });
    const names = () => each(github.checks.listForRef({ repo, ref: "main" }), "name");
    expect(await names()).toEqual([]);
    const suite = await github.checks.getSuite({ repo, check_suite_id: broken.check_suite_id as number });
    expect(suite).toMatchObject({ status: "completed", conclusion: "startup_failure" });
    await refused(github.actions.reRunWorkflow({ repo, run_id: broken.id }), 403);
    seed.updateWorkflowRun(pending.id, { status: "queued" });
    await github.actions.approveWorkflowRun({ repo, run_id: held.id });
    expect(await names()).toEqual(["build", "build"]);
  });

  test("an artifact is a zip with its digest, and expires", async () => {
    const { github, seed, anonymous } = setUp();
    const run = { workflow: "ci.yml", ref: "main", conclusion: "success" } as const;
    const run_id = seed.addWorkflowRun({ ...run, artifacts: { dist: { "a.txt": "hello" }, docs: {} } }).id;
    seed.addWorkflowRun({ ...run, artifacts: { dist: { "a.txt": "old" } }, created_at: "2020-01-01T00:00:00Z" });
    const to = await mkdtemp(join(tmpdir(), "fake-artifact-"));
    onTestFinished(() => rm(to, { recursive: true }));
    await extractArtifact(github, { repo, run_id, name: "dist", to });
    expect(await readFile(join(to, "a.txt"), "utf8")).toBe("hello");
    expect(await each(github.actions.listWorkflowRunArtifacts({ repo, run_id, direction: "asc" }), "name")).toEqual([
      "dist",
      "docs",
    ]);
    const [fresh, stale] = await each(github.actions.listArtifactsForRepo({ repo, name: "dist" }), "id");
    const at = (id: unknown) => ({ repo, artifact_id: id as number });
    expect((await github.actions.getArtifact(at(stale))).expired).toBe(true);
    await refused(github.actions.downloadArtifact({ ...at(stale), archive_format: "zip" }), 410);
    await refused(anonymous.actions.downloadArtifact({ ...at(fresh), archive_format: "zip" }), 401);
    await github.actions.deleteArtifact(at(fresh));
    await refused(github.actions.getArtifact(at(fresh)), 404);
  });

  test("caches are listed by prefix, and deleted by whole key or id", async () => {
    const { github, seed } = setUp();
    const { actions } = github;
    const cache_id = seed.addActionsCache({ key: "npm-1", size_in_bytes: 5 }).id as number;
    seed.addActionsCache({ key: "npm-2", size_in_bytes: 2, ref: "refs/pull/1/merge" });
    const keys = (filter: object) => each(actions.getActionsCacheList({ repo, ...filter }), "key");
    expect(await keys({ key: "npm", sort: "size_in_bytes", direction: "asc" })).toEqual(["npm-2", "npm-1"]);
    expect(await keys({ ref: "main" })).toEqual(["npm-1"]);
    expect((await actions.getActionsCacheUsageForOrg({ org: "acme" })).total_active_caches_size_in_bytes).toBe(7);
    expect(await each(actions.getActionsCacheUsageByRepoForOrg({ org: "acme" }), "full_name")).toEqual([repo]);
    await refused(actions.deleteActionsCacheByKey({ repo, key: "npm" }), 404);
    await actions.deleteActionsCacheByKey({ repo, key: "npm-2" });
    await actions.deleteActionsCacheById({ repo, cache_id });
    expect((await actions.getActionsCacheUsage(repo)).active_caches_count).toBe(0);
  });

  test("a wrong seed names its fault, and leaves nothing", async () => {
    const { github, seed } = setUp();
    const add = (fields: object) => () => seed.addWorkflowRun({ workflow: "ci.yml", ...fields });
    expect(add({ workflow: "CI" })).toThrow(/"workflow"/);
    expect(add({ conclusion: "passed" })).toThrow(/conclusion/);
    expect(add({ status: "completed" })).toThrow(/conclusion/);
    expect(add({ artifacts: { dist: "hello" } })).toThrow(/"artifacts"/);
    expect(add({ ref: "nowhere" })).toThrow(/nowhere/);
    expect(await github.actions.listRepoWorkflows(repo).all()).toEqual([]);
  });
});

describe("a protected environment", () => {
  const production = { repo, environment_name: "production" };

  async function staged(rules: object) {
    const world = setUp({ files: STAGES }, { user: "ada", tokens: { bob: "bob" } });
    const { github, seed } = world;
    const bob = world.client({ auth: "bob" });
    const reviewers = [{ type: "User", id: (await bob.users.getAuthenticated()).id }] as const;
    const { id } = await github.repos.createOrUpdateEnvironment({ ...production, reviewers, ...rules });
    seed.addWorkflow({ workflow: "stages.yml", onRun: { conclusion: "success" } });
    async function start() {
      const at = { repo, run_id: (await github.actions.dispatch({ repo, workflow_id: "stages.yml" })).id };
      const states = async () =>
        [await github.actions.getWorkflowRun(at), ...(await github.actions.listJobsForWorkflowRun(at).all()).reverse()]
          .map(({ status, conclusion }) => conclusion ?? status)
          .join(" ");
      const review = (state, who = bob) =>
        who.actions.reviewPendingDeploymentsForRun({ ...at, environment_ids: [id], state, comment: "" });
      return { at, states, review };
    }
    return { ...world, bob, start };
  }

  test("holds its job, and those that need it, until a reviewer approves or rejects", async () => {
    const { github, bob, start, seed } = await staged({});
    const events = recordEvents(/^(deployment_review|workflow_job)/);
    const { at, states, review } = await start();
    expect(await states()).toBe("waiting success waiting queued");
    const mayApprove = (who) => each(who.actions.getPendingDeploymentsForRun(at), "current_user_can_approve");
    expect([await mayApprove(github), await mayApprove(bob)]).toEqual([[false], [true]]);
    await refused(review("approved", github), 422, "No pending deployment requests");
    const [{ id: deployment_id, environment }] = await review("rejected");
    expect([environment, await states()]).toEqual(["production", "failure success failure skipped"]);
    expect(await each(github.deployments.listStatuses({ repo, deployment_id }), "state")).toEqual(["failure"]);

    await github.actions.reRunWorkflowFailedJobs(at);
    expect(await states()).toMatch(/^waiting success waiting/);
    await review("approved");
    expect(await states()).toBe("success success success success");
    expect(await github.actions.getReviewsForRun(at).all()).toMatchObject([
      { state: "approved", user: { login: "bob" } },
    ]);
    expect(
      events
        .map(({ name }) => name)
        .filter((name) => name.startsWith("deployment"))
        .join(),
    ).toMatch(/requested.*rejected.*requested.*approved/);

    const cancelled = await start();
    await github.actions.cancelWorkflowRun(cancelled.at);
    expect(await cancelled.states()).toBe("cancelled success cancelled cancelled");
    expect(seed.addWorkflowRun({ workflow: "stages.yml", conclusion: "success" }).status).toBe("completed");
  });

  test("lets a run go that was seeded as waiting", async () => {
    const { seed, bob } = await staged({});
    const jobs = { build: { conclusion: "success" } } as const;
    const at = { repo, run_id: seed.addWorkflowRun({ workflow: "stages.yml", status: "waiting", jobs }).id };
    await bob.actions.reviewDeployment({ ...at, environment: "production", state: "approved" });
    expect((await bob.actions.getWorkflowRun(at)).status).toBe("queued");
  });

  test("holds it until its timer has run out", async () => {
    vi.useFakeTimers({ toFake: ["Date"] });
    onTestFinished(() => void vi.useRealTimers());
    const { states, review } = await (await staged({ wait_timer: 10 })).start();
    await review("approved");
    vi.setSystemTime(Date.now() + 599_000);
    expect(await states()).toMatch(/^waiting/);
    vi.setSystemTime(Date.now() + 1000);
    expect(await states()).toBe("success success success success");
  });

  test("holds it until the app of a custom rule approves", async () => {
    const { github, fake, client, start } = await staged({ reviewers: [] });
    const app = await fake.addApp({ slug: "canary" });
    const auth = appAuth({ appId: app.id, privateKey: app.privateKey, installationId: app.install("acme").id });
    const { id } = await github.repos.createDeploymentProtectionRule({ ...production, integration_id: app.id });
    const rule = { ...production, protection_rule_id: id };
    expect((await github.repos.getCustomDeploymentProtectionRule(rule)).app.slug).toBe("canary");
    const events = recordEvents(/^deployment_protection_rule/);
    const { at, states } = await start();
    expect(events).toMatchObject([{ payload: { environment: "production", deployment: { ref: "main" } } }]);
    const answer = (who, fields) => who.actions.reviewCustomGatesForRun({ ...at, ...production, ...fields });
    await refused(answer(github, { state: "approved" }), 422);
    await answer(client({ auth }), { comment: "Watching" });
    expect(await states()).toMatch(/^waiting/);
    await answer(client({ auth }), { state: "approved" });
    expect(await states()).toMatch(/^success/);
    await github.repos.disableDeploymentProtectionRule(rule);
    expect(await github.repos.getAllDeploymentProtectionRules(production).all()).toEqual([]);
  });
});
