// What holds for every method that is written by hand. operations/operations.test.ts has the generated ones.

import { rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { WriteRefusedError } from "hubwright";
import * as actions from "hubwright/actions";
import { FakeGitHub } from "hubwright/testing";
import { redeliverFailed } from "hubwright/webhooks";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { handWrittenMethods } from "../support/hand-written.js";
import { repo } from "../support/scripted.js";

const READS = undefined;
const environment = "staging";
const folder = join(tmpdir(), `hubwright-dry-run-${process.pid}`);
const work = vi.fn();
const fake = new FakeGitHub({ user: "ada" });
const ids: Record<string, any> = {};
const manyAnnotations = {
  title: "Lint",
  summary: "Lint",
  annotations: Array(51).fill({ path: "a.txt", start_line: 1, end_line: 1, annotation_level: "notice", message: "Hm" }),
};
const file = { name: "a.txt", data: new Blob(["a"]) };

/** Each method's first write, and parameters that lead it there. */
const METHODS: Record<string, [write: string | undefined, params?: () => object]> = {
  "actions.dispatch": ["actions/create-workflow-dispatch", () => ({ repo, workflow_id: "manual.yml" })],
  "actions.reviewDeployment": [
    "actions/review-pending-deployments-for-run",
    () => ({ repo, run_id: ids.heldRun, environment: "production", state: "approved" }),
  ],
  "actions.waitForRun": [READS, () => ({ repo, run_id: ids.run })],
  "checks.create": ["checks/create", () => ({ repo, name: "lint", head_sha: ids.sha, output: manyAnnotations })],
  "checks.update": ["checks/update", () => ({ repo, check_run_id: ids.check, output: manyAnnotations })],
  "codeScanning.getSarif": [READS, () => ({ repo, analysis_id: 1 })],
  "deployments.current": [READS, () => ({ repo, environment })],
  "deployments.deactivate": ["repos/create-deployment-status", () => ({ repo, environment, delete: true })],
  "deployments.finish": [
    "repos/create-deployment-status",
    () => ({ repo, deployment_id: ids.started, state: "success" }),
  ],
  "deployments.history": [READS, () => ({ repo, environment })],
  "deployments.previous": [READS, () => ({ repo, environment })],
  "deployments.run": ["repos/create-deployment", () => ({ repo, ref: "main", environment })],
  "deployments.start": ["repos/create-deployment", () => ({ repo, ref: "main", environment })],
  "deployments.waitFor": [READS, () => ({ repo, deployment_id: ids.deployment })],
  "git.listTree": [READS, () => ({ repo, tree_sha: "main" })],
  "git.setRef": ["git/create-ref", () => ({ repo, ref: "heads/new", sha: ids.sha })],
  "issues.close": ["issues/update", () => ({ repo, issue_number: ids.issue })],
  "issues.list": [READS, () => ({ repo })],
  "issues.listChanged": [READS, () => ({ repo })],
  "issues.listChangedComments": [READS, () => ({ repo })],
  "issues.reopen": ["issues/update", () => ({ repo, issue_number: ids.issue })],
  "issues.upsertComment": ["issues/create-comment", () => ({ repo, issue_number: ids.issue, marker: "m", body: "Hi" })],
  "pulls.close": ["pulls/update", () => ({ repo, pull_number: ids.pull.number })],
  "pulls.enableAutoMerge": ["graphql", () => ({ repo, pull_number: ids.pull.number })],
  "pulls.listChanged": [READS, () => ({ repo })],
  "pulls.listChangedReviewComments": [READS, () => ({ repo })],
  "pulls.listMergedBetween": [READS, () => ({ repo, base: ids.sha, head: ids.pull.head.sha })],
  "pulls.setDraft": ["graphql", () => ({ repo, pull_number: ids.pull.number, draft: true })],
  "pulls.upsert": ["pulls/update", () => ({ repo, head: ids.pull.head.ref, title: "Another title" })],
  "rateLimit.current": [READS],
  "rateLimit.usage": [READS],
  "releases.publish": ["repos/create-release", () => ({ repo, tag_name: "v2", assets: [file] })],
  "releases.uploadAsset": ["repos/upload-release-asset", () => ({ repo, release_id: ids.release, ...file })],
  "repos.commitFiles": ["git/create-tree", () => ({ repo, branch: "main", message: "B", files: { "b.txt": "b" } })],
  "repos.exists": [READS, () => ({ repo })],
  "repos.getCommitDiff": [READS, () => ({ repo, ref: "main" })],
  "repos.getComparisonDiff": [READS, () => ({ repo, base: "main", head: ids.pull.head.ref })],
  "repos.listDirectory": [READS, () => ({ repo })],
  "repos.readFile": [READS, () => ({ repo, path: "a.txt" })],
  "repos.readText": [READS, () => ({ repo, path: "a.txt" })],
  "repos.waitForChecks": [READS, () => ({ repo, ref: "main", only: ["test"] })],
  "repos.writeFile": [
    "repos/create-or-update-file-contents",
    () => ({ repo, path: "a.txt", content: "b", message: "B" }),
  ],
  "search.allCommits": [READS, () => ({ q: "a" })],
  "search.allIssues": [READS, () => ({ q: "a" })],
  "search.allRepos": [READS, () => ({ q: "a" })],
  "search.allUsers": [READS, () => ({ q: "a" })],
  extractArtifact: [READS, () => ({ repo, run_id: ids.run, name: "dist", to: folder })],
  setSecret: ["actions/create-or-update-repo-secret", () => ({ repo, name: "KEY", value: "a" })],
  redeliverFailed: ["repos/redeliver-webhook-delivery", () => ({ repo, hook_id: ids.hook })],
};

/** The functions that take a client. */
const { ArtifactError, readContext, sealSecret, ...FUNCTIONS } = { ...actions, redeliverFailed };

beforeAll(async () => {
  const seed = fake.addRepo(repo, {
    files: {
      "a.txt": "a",
      ".github/workflows/manual.yml": "on: workflow_dispatch",
      ".github/workflows/held.yml": "jobs: { deploy: { environment: production } }",
    },
  });
  const github = fake.client();
  const reviewers = [{ type: "User", id: (await github.users.getAuthenticated()).id }] as const;
  await github.repos.createOrUpdateEnvironment({ repo, environment_name: "production", reviewers });
  // Nothing takes this hook's ping, so it has a failed delivery.
  ids.hook = (
    await github.repos.createWebhook({ repo, config: { url: "https://ci.example.com" }, events: ["fork"] })
  ).id;
  await fake.waitForDeliveries();
  Object.assign(ids, {
    sha: (await github.repos.getCommit({ repo, ref: "main" })).sha,
    issue: seed.addIssue().number,
    pull: seed.addPullRequest(),
    check: seed.addCheckRun({ name: "test", conclusion: "success" }).id,
    release: seed.addRelease({ tag_name: "v1" }).id,
    deployment: seed.addDeployment({ environment, state: "success" }).id,
    started: (await github.deployments.start({ repo, ref: "main", environment: "preview" })).id,
    run: seed.addWorkflowRun({ workflow: "manual.yml", conclusion: "success", artifacts: { dist: { "a.txt": "a" } } })
      .id,
    heldRun: seed.addWorkflowRun({ workflow: "held.yml", ref: "main" }).id,
  });
  fake.stub("codeScanning.getAnalysis", { version: "2.1.0", runs: [] });
});

afterAll(() => rm(folder, { recursive: true, force: true }));

async function call(github: any, name: string, params: object | undefined): Promise<unknown> {
  const [resource, method] = name.split(".") as [string, string?];
  if (method === undefined) return FUNCTIONS[name](github, params);
  const result = github[resource][method](params, name === "deployments.run" ? work : undefined);
  return result?.all ? result.all() : result;
}

test("the table has every method that is written by hand", () => {
  expect(Object.keys(METHODS).sort()).toEqual([...handWrittenMethods(), ...Object.keys(FUNCTIONS)].sort());
});

test.each(Object.entries(METHODS))(
  "with allowWrite: false, %s reads, and stops at its first write",
  async (name, [write, params]) => {
    const before = fake.requests.length;
    const outcome = call(fake.client({ allowWrite: false }), name, params?.());
    if (write === READS) await outcome;
    else {
      await expect(outcome).rejects.toThrow(WriteRefusedError);
      await expect(outcome).rejects.toMatchObject({ write: { operation: write }, outcomeUnknown: false });
    }
    const isRead = ({ method, path, body }) =>
      method === "GET" || (path === "/graphql" && !/mutation/.test(body.query));
    expect(fake.requests.slice(before).filter((request) => !isRead(request))).toEqual([]);
    expect(work).not.toHaveBeenCalled();
  },
);

test.each(Object.entries(METHODS).filter(([name, [, params]]) => params && name !== "redeliverFailed"))(
  "an unknown parameter of %s is an error that names it",
  async (name, [, params]) => {
    const outcome = call(fake.client({ allowWrite: false }), name, { ...params?.(), nonsense: 1 });
    await expect(outcome).rejects.toThrow(`parameter of ${name} "nonsense"`);
  },
);
