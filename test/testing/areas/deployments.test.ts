import { DeploymentNotCreatedError } from "hubwright";
import { describe, expect, test, vi } from "vitest";
import { recordEvents } from "../events.js";
import { each, refused, repo, setUp } from "../setting.js";

describe("deployments", () => {
  test("a success retires the one before, except in production", async () => {
    const { seed, github } = setUp();
    for (const [environment, left] of [
      ["staging", "inactive"],
      ["production", "success"],
    ]) {
      const old = seed.addDeployment({ environment, state: "success" });
      const { deployment } = await github.deployments.run({ repo, ref: "main", environment }, async () => {});
      expect((await github.deployments.waitFor({ repo, deployment_id: old.id })).state).toBe(left);
      expect((await github.deployments.current({ repo, environment: `${environment}` }))?.deployment.id).toBe(
        deployment.id,
      );
      expect(await each(github.deployments.list({ repo, environment }), "id")).toEqual([deployment.id, old.id]);
    }
  });

  test("only the latest status outlasts 90 days, and what was taken down is still not live", async () => {
    vi.useFakeTimers({ toFake: ["Date"] });
    const { seed, github } = setUp();
    seed.addDeployment({ state: "success" });
    const params = { repo, deployment_id: seed.addDeployment({ state: "success" }).id };
    await github.deployments.createStatus({ ...params, state: "inactive" });
    expect(await each(github.deployments.listStatuses(params), "state")).toEqual(["inactive", "success"]);
    vi.setSystemTime(Date.now() + 91 * 86_400_000);
    expect(await each(github.deployments.listStatuses(params), "state")).toEqual(["inactive"]);
    expect(await github.deployments.current({ repo, environment: "production" })).toBeUndefined();
  });

  test("a deployment and each status but inactive have an event", async () => {
    const { github } = setUp();
    const events = recordEvents();
    const { deployment } = await github.deployments.run({ repo, ref: "main", payload: { n: 1 } }, () => {});
    await github.deployments.createStatus({ repo, deployment_id: deployment.id, state: "inactive" });
    expect(events).toMatchObject([
      { name: "deployment.created", payload: { deployment: { id: deployment.id, payload: { n: 1 } } } },
      { name: "deployment_status.created", payload: { deployment_status: { state: "in_progress" } } },
      { name: "deployment_status.created", payload: { deployment_status: { state: "success" } } },
    ]);
  });

  test("an unknown ref is a 422, and a check that has not passed a 409", async () => {
    const { seed, github } = setUp();
    await refused(github.deployments.create({ repo, ref: "no" }), 422, "No ref found for: no");
    seed.addCommitStatus({ context: "lint", state: "success" });
    seed.addCheckRun({ name: "test", conclusion: "failure" });
    await refused(github.deployments.create({ repo, ref: "main" }), 409, '{"context":"test","state":"failure"}');
    await refused(github.deployments.create({ repo, ref: "main", required_contexts: ["absent"] }), 409);
    await github.deployments.create({ repo, ref: "main", required_contexts: ["lint"] });
    expect(await github.deployments.list(repo).all()).toHaveLength(1);
  });

  test("a branch that is behind is merged into, and nothing is deployed", async () => {
    const { seed, github } = setUp();
    seed.addCommit({ branch: "topic", files: { a: "a" } });
    seed.addCommit({ branch: "clash", files: { b: "other" } });
    seed.addCommit({ files: { b: "b" } });
    await refused(github.deployments.create({ repo, ref: "clash" }), 409, "Conflict merging main into clash.");
    await expect(github.deployments.create({ repo, ref: "topic" })).rejects.toThrow(DeploymentNotCreatedError);
    expect(await github.deployments.list(repo).all()).toEqual([]);
    expect(await github.repos.readText({ repo, path: "b", ref: "topic" })).toBe("b");
    expect((await github.deployments.create({ repo, ref: "topic" })).sha).toBe(seed.sha("topic"));
  });
});

describe("Pages", () => {
  test("a site is made once, changed and deleted", async () => {
    const { github } = setUp();
    await refused(github.repos.getPages(repo), 404);
    await refused(github.repos.createPagesSite({ repo, source: { branch: "gh-pages" } }), 422, "must exist");
    expect(await github.repos.createPagesSite({ repo, source: { branch: "main" } })).toMatchObject({
      html_url: "https://acme.github.io/widget/",
      build_type: "legacy",
      source: { branch: "main", path: "/" },
    });
    await refused(github.repos.createPagesSite({ repo, build_type: "workflow" }), 409);
    await github.repos.updateInformationAboutPagesSite({ repo, cname: "widget.test", build_type: "workflow" });
    expect(await github.repos.getPages(repo)).toMatchObject({
      html_url: "https://widget.test/",
      build_type: "workflow",
    });
    expect((await github.repos.get(repo)).has_pages).toBe(true);
    await github.repos.deletePagesSite(repo);
    await refused(github.repos.getPages(repo), 404);
  });

  test("a deployment needs a site, and ends as succeed unless it is cancelled first", async () => {
    const { seed, github } = setUp();
    const deploy = (pages_build_version: string) =>
      github.repos.createPagesDeployment({ repo, artifact_id: 1, pages_build_version, oidc_token: "token" });
    await refused(deploy("v1"), 404);
    await github.repos.createPagesSite({ repo, build_type: "workflow" });
    const { id, status_url, page_url } = await deploy(seed.sha("main"));
    expect([id, page_url]).toEqual([seed.sha("main"), "https://acme.github.io/widget/"]);
    expect(await github.request(`GET ${status_url}`)).toEqual({ status: "succeed" });
    expect((await github.repos.getPages(repo)).status).toBe("built");
    const second = { repo, pages_deployment_id: (await deploy("v2")).id };
    await github.repos.cancelPagesDeployment(second);
    expect(await github.repos.getPagesDeployment(second)).toEqual({ status: "deployment_cancelled" });
    await refused(github.repos.getPagesDeployment({ repo, pages_deployment_id: "v3" }), 404);
  });
});
