import * as testing from "hubwright/testing";
import { describe, expect, test } from "vitest";

const { buildCommit, buildIssue, buildLabel, buildPullRequest, buildRelease, buildRepo, buildUser, FakeGitHub } =
  testing;

/** For each builder, an operation whose reply is its model. */
const GETTERS: Record<string, [string, object]> = {
  buildCheckRun: ["checks.get", { check_run_id: 1 }],
  buildCommit: ["repos.getCommit", { ref: "main" }],
  buildCommitStatus: ["repos.createCommitStatus", { sha: "main", state: "success" }],
  buildDeployment: ["deployments.get", { deployment_id: 1 }],
  buildDeploymentStatus: ["deployments.getStatus", { deployment_id: 1, status_id: 1 }],
  buildIssue: ["issues.get", { issue_number: 1 }],
  buildIssueComment: ["issues.getComment", { comment_id: 1 }],
  buildLabel: ["issues.getLabel", { name: "x" }],
  buildPullRequest: ["pulls.get", { pull_number: 1 }],
  buildRelease: ["releases.get", { release_id: 1 }],
  buildReleaseAsset: ["releases.getAsset", { asset_id: 1 }],
  buildRepo: ["repos.get", {}],
  buildUser: ["issues.listAssignees", {}],
};

describe("builders", () => {
  test.each(Object.keys(testing).filter((name) => name.startsWith("build")))(
    "%s() passes strict validation",
    async (name) => {
      const [operation = "", params] = GETTERS[name] ?? [];
      const [resource = "", method = ""] = operation.split(".");
      const model = (testing as any)[name]();
      const fake = new FakeGitHub();
      fake.stub(operation as any, method.startsWith("list") ? [model] : model);
      const call = (fake.client({ validation: "strict" }) as any)[resource][method]({ repo: "a/b", ...params });
      expect(await (call.first?.() ?? call)).toStrictEqual(model);
    },
  );

  test("the fields that are not given agree with those that are", () => {
    const alice = buildUser({ login: "alice" });
    expect(buildIssue({ repo: "a/b", number: 7, state: "closed", assignees: [alice], title: undefined })).toMatchObject(
      {
        title: "Issue 7",
        html_url: "https://github.com/a/b/issues/7",
        closed_at: expect.any(String),
        assignee: { login: "alice" },
      },
    );
    expect(buildPullRequest({ merged: true, head: { ref: "fix" } })).toMatchObject({
      state: "closed",
      merged_at: expect.any(String),
      head: { label: "acme:fix", repo: { full_name: "acme/widget" } },
    });
    expect(buildRepo({ name: "x", owner: alice, private: true })).toMatchObject({
      full_name: "alice/x",
      visibility: "private",
    });
    expect(buildRelease({ draft: true }).published_at).toBeNull();
    expect(buildLabel({ name: "a b" }).url).toMatch(/labels\/a%20b$/);
    expect(buildCommit({ commit: { message: "Fix" } }).commit).toMatchObject({ message: "Fix", comment_count: 0 });
  });

  test("each model has an id of its own, but a login always has the same", () => {
    expect(buildIssue().node_id).not.toBe(buildIssue().node_id);
    expect(buildUser({ login: "a" }).id).toBe(buildUser({ login: "a" }).id);
    expect(buildUser({ login: "a" }).id).not.toBe(buildUser({ login: "b" }).id);
  });
});
