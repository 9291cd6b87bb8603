import { expect } from "vitest";
import { each, refused } from "../../support/expectations.js";
import { needs, type Sandbox, type Scenarios, Skip } from "../sandbox.js";

/** A deployment makes its environment, so a token that could not delete one again must not deploy. */
export async function openEnvironment({ github, repo, name }: Sandbox): Promise<string> {
  const made = github.repos.createOrUpdateEnvironment({ repo, environment_name: name("live/eu") });
  return (await needs("an admin's token, and a plan with environments", made, [403, 404])).name;
}

async function deploymentFields(sandbox: Sandbox) {
  const environment = await openEnvironment(sandbox);
  return { repo: sandbox.repo, ref: (await sandbox.branch()).sha, environment, auto_merge: false };
}

export const deployments: Scenarios = {
  async "a deployment keeps its payload, and cannot be deleted while it is live"(sandbox) {
    const { github, repo, shows } = sandbox;
    const fields = await deploymentFields(sandbox);
    // GitHub lets a repository's only deployment be deleted in any state.
    await github.deployments.create(fields);
    const at = { repo, deployment_id: (await github.deployments.create({ ...fields, payload: { n: 1 } })).id };
    await shows(() => github.deployments.get(at), { sha: fields.ref, payload: { n: 1 }, task: "deploy" });
    await refused(github.deployments.createStatus({ ...at, state: "success", environment_url: "x" }), 422, "http(s)");
    await refused(github.deployments.createStatus({ ...at, state: "success", description: "x".repeat(141) }), 422);
    await refused(github.deployments.createStatus({ ...at, state: "done" as any }), 422);
    const log_url = "https://example.com/log";
    const { id } = await github.deployments.createStatus({ ...at, state: "success", log_url });
    await shows(() => github.deployments.getStatus({ ...at, status_id: id }), { target_url: log_url });
    await refused(github.deployments.delete(at), 422, "active deployment");
    await github.deployments.createStatus({ ...at, state: "inactive" });
    await github.deployments.delete(at);
    await sandbox.eventually(() => refused(github.deployments.get(at), 404));
  },

  async "an unknown ref is a 422, and a status that has not passed a 409"(sandbox) {
    const { github, repo, name, shows } = sandbox;
    const fields = await deploymentFields(sandbox);
    await refused(github.deployments.create({ ...fields, ref: name("absent") }), 422, "No ref found");
    await github.repos.createCommitStatus({ repo, sha: fields.ref, context: "test", state: "failure" });
    await shows(() => github.repos.getCombinedStatusForRef({ repo, ref: fields.ref }), { state: "failure" });
    await refused(github.deployments.create(fields), 409, '"context":"test"');
    expect((await github.deployments.create({ ...fields, required_contexts: [] })).sha).toBe(fields.ref);
  },

  async "run twice makes two deployments, and the second retires the first"(sandbox) {
    const { github, repo, shows } = sandbox;
    const fields = await deploymentFields(sandbox);
    const environment_url = "https://example.com/live";
    const deploy = async () => {
      const { deployment, reportError } = await github.deployments.run(fields, () => ({ environment_url }));
      expect(reportError).toBeUndefined();
      return deployment.id;
    };
    const [first, second] = [await deploy(), await deploy()];
    const states = (deployment_id: number) => each(github.deployments.listStatuses({ repo, deployment_id }), "state");
    await shows(() => states(second), ["success", "in_progress"]);
    await shows(() => github.deployments.current({ repo, environment: fields.environment }), {
      deployment: { id: second },
      status: { environment_url },
    });
    await shows(() => states(first), ["inactive", "success", "in_progress"]);
  },

  async "run marks work that throws as a failure"(sandbox) {
    const { github, repo, waiting } = sandbox;
    let deployment_id = 0;
    const run = github.deployments.run(await deploymentFields(sandbox), ({ id }) => {
      deployment_id = id;
      throw new Error("No oil");
    });
    await expect(run).rejects.toThrow("No oil");
    expect((await github.deployments.waitFor({ repo, deployment_id }, waiting)).state).toBe("failure");
  },

  async "previews are started and finished apart, and stay live until they are retired"(sandbox) {
    const { github, repo, shows, waiting } = sandbox;
    const fields = { ...(await deploymentFields(sandbox)), transient_environment: true };
    const where = { repo, environment: fields.environment };
    const environment_url = "https://example.com/preview";
    const deploy = async () => {
      const { id } = await github.deployments.start({ ...fields, environment_url });
      await shows(() => github.deployments.history(where).first(), { deployment: { id }, status: { environment_url } });
      await github.deployments.finish({ repo, deployment_id: id, state: "success" });
      return id;
    };
    const [, second] = [await deploy(), await deploy()];
    const states = async () => (await github.deployments.history(where).all()).map(({ status }) => status?.state);
    await shows(states, ["success", "success"]);
    expect(await github.deployments.waitFor({ ...where, ref: fields.ref }, waiting)).toMatchObject({ environment_url });
    await github.deployments.deactivate({ ...where, before: second });
    await shows(states, ["success", "inactive"]);
    await github.deployments.deactivate({ ...where, delete: true });
    await shows(states, []);
  },

  async "previous finds a success under an inactive status, and does not go back to what was rolled back"(sandbox) {
    const { github, repo, shows } = sandbox;
    const fields = await deploymentFields(sandbox);
    const previous = () => github.deployments.previous({ repo, environment: fields.environment });
    const deploy = (ref: string) => github.deployments.run({ ...fields, ref }, () => {});
    const { tree } = await github.git.getCommit({ repo, commit_sha: fields.ref });
    const commit = (message: string) =>
      github.git.createCommit({ repo, message, tree: tree.sha, parents: [fields.ref] });
    const [v1, v2, v3] = [fields.ref, (await commit("Two")).sha, (await commit("Three")).sha];
    for (const ref of [v1, v2, v3]) await deploy(ref);
    await shows(previous, { deployment: { sha: v2 }, status: { state: "success" } });
    await deploy(v2);
    await shows(previous, { deployment: { sha: v1 } });
  },

  async "reported: a status takes nulls, and GraphQL encodes a payload twice"(sandbox) {
    const { github, repo } = sandbox;
    const { id, node_id } = await github.deployments.create({
      ...(await deploymentFields(sandbox)),
      payload: { n: 1 },
    });
    const nulls = { environment_url: null, log_url: null, target_url: null, description: null };
    const status = await github.deployments.createStatus({ repo, deployment_id: id, state: "queued", ...nulls });
    expect(status).toMatchObject({ environment_url: "", log_url: "", target_url: "", description: "" });
    const query = "query ($id: ID!) { node(id: $id) { ... on Deployment { payload } } }";
    const { node } = await github.graphql<any>(query, { id: node_id });
    expect(JSON.parse(JSON.parse(node.payload))).toEqual({ n: 1 });
  },

  async "an environment keeps its branch policies"(sandbox) {
    const { github, repo, shows, eventually } = sandbox;
    const at = { repo, environment_name: await openEnvironment(sandbox) };
    const deployment_branch_policy = { protected_branches: false, custom_branch_policies: true };
    await github.repos.createOrUpdateEnvironment({ ...at, deployment_branch_policy });
    await github.repos.createDeploymentBranchPolicy({ ...at, name: "release/*" });
    await shows(() => github.repos.getEnvironment(at), { deployment_branch_policy });
    await shows(() => github.repos.listDeploymentBranchPolicies(at).all(), [{ name: "release/*", type: "branch" }]);
    await github.repos.deleteAnEnvironment(at);
    await eventually(() => refused(github.repos.getEnvironment(at), 404));
  },

  async "reported: an environment takes can_admins_bypass"(sandbox) {
    const params = { repo: sandbox.repo, environment_name: await openEnvironment(sandbox), can_admins_bypass: false };
    const environment = await sandbox.github.repos.createOrUpdateEnvironment(params).catch((error) => {
      throw /billing plan/i.test(error.message) ? new Skip("It needs a plan with protection rules.") : error;
    });
    expect(environment).toMatchObject({ can_admins_bypass: false });
  },
};
