import { createHash } from "node:crypto";
import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { extractArtifact, setSecret } from "hubwright/actions";
import { expect } from "vitest";
import { each, refused } from "../../support/expectations.js";
import { needs, type Sandbox, type Scenarios } from "../sandbox.js";
import { openEnvironment } from "./deployments.js";

/** It uploads the digest of a secret, which shows that GitHub could open it. ../fake-host.ts plays its runner. */
const workflowFile = (secret: string) => `run-name: \${{ inputs.marker }} exits with \${{ inputs.code }}
on:
  workflow_dispatch:
    inputs:
      marker: { required: true }
      code: { type: choice, options: ["0", "1"], default: "0" }
permissions: {}
jobs:
  digest:
    runs-on: ubuntu-latest
    timeout-minutes: 5
    steps:
      - run: mkdir -p out/deep && printf %s "$SECRET" | sha256sum > out/deep/digest.txt
        env:
          SECRET: \${{ secrets.${secret} }}
      - uses: actions/upload-artifact@v4
        with: { name: out, path: out, retention-days: 1 }
      - run: exit \${{ inputs.code }}
`;

/** GitHub dispatches only a workflow that the default branch has. Its runs are on a branch of their own. */
async function addWorkflow({ github, repo, name, branch, shows }: Sandbox, content: string) {
  await needs("a token for Actions", github.actions.listRepoWorkflows(repo).first());
  const workflow_id = `${name("workflow")}.yml`;
  const path = `.github/workflows/${workflow_id}`;
  const written = github.repos.writeFile({ repo, path, content, message: `Add ${workflow_id}` });
  await needs("a token that may write workflows", written, [403, 404]);
  await shows(() => github.actions.getWorkflow({ repo, workflow_id }), { path, state: "active" });
  return { repo, workflow_id, ref: (await branch({ [path]: content })).ref };
}

export const actions: Scenarios = {
  async "a variable has one name in any case"({ github, repo, upperName, shows, eventually }) {
    const name = upperName("colour");
    const create = (name: string) => github.actions.createRepoVariable({ repo, name, value: "1" });
    await needs("a token for variables", create(name.toLowerCase()));
    await refused(create(name), 409);
    await github.actions.updateRepoVariable({ repo, name, value: "zwö" });
    const read = () => github.actions.getRepoVariable({ repo, name: name.toLowerCase() });
    await shows(read, { name, value: "zwö" });
    await github.actions.deleteRepoVariable({ repo, name });
    await eventually(() => refused(read(), 404));
  },

  async "setSecret twice leaves one secret of an environment, whose value is never given"(sandbox) {
    const { github, repo, eventually } = sandbox;
    const at = { repo, environment_name: await openEnvironment(sandbox) };
    for (const value of ["one", "two"]) {
      await needs("a token for secrets", setSecret(github, { ...at, name: "npm_token", value }));
    }
    const time = expect.any(String);
    await eventually(async () => {
      const secrets = await github.actions.listEnvironmentSecrets(at).all();
      expect(secrets).toEqual([{ name: "NPM_TOKEN", created_at: time, updated_at: time }]);
    });
  },

  async "setSecret, dispatch, waitForRun and extractArtifact, each twice, bring a secret's digest back"(sandbox) {
    const { github, repo, name, upperName, folder, shows, waiting } = sandbox;
    const secret = upperName("secret");
    for (const value of ["one", "zwö"]) {
      await needs("a token for secrets", setSecret(github, { repo, name: secret, value }));
    }
    const workflow = await addWorkflow(sandbox, workflowFile(secret));
    const marker = name("marker");
    const dispatch = () => github.actions.dispatch({ ...workflow, inputs: { marker }, marker }, waiting);
    const { id: run_id } = await dispatch();
    for (const _ of [1, 2]) {
      const run = await github.actions.waitForRun({ repo, run_id }, waiting);
      expect(run).toMatchObject({ conclusion: "success", display_title: `${marker} exits with 0` });
    }
    const runs = () => each(github.actions.listWorkflowRuns({ repo, workflow_id: workflow.workflow_id }), "id");
    await shows(runs, [run_id]);
    expect((await dispatch()).id).toBe(run_id);

    await shows(
      () => github.actions.listWorkflowRunArtifacts({ repo, run_id }).all(),
      [{ name: "out", digest: expect.stringMatching(/^sha256:/) }],
    );
    const to = folder();
    for (const _ of [1, 2]) await extractArtifact(github, { repo, run_id, name: "out", to });
    expect(await readdir(to, { recursive: true })).toEqual(["deep", join("deep", "digest.txt")]);
    const digest = createHash("sha256").update("zwö").digest("hex");
    expect(await readFile(join(to, "deep", "digest.txt"), "utf8")).toBe(`${digest}  -\n`);
  },

  async "a job waits for its environment's reviewer, and reviewDeployment twice gives one review"(sandbox) {
    const { github, repo, upperName, shows, waiting } = sandbox;
    const environment = await openEnvironment(sandbox);
    const { id, login } = await needs("a person's token", github.users.getAuthenticated());
    const rules = { repo, environment_name: environment, reviewers: [{ type: "User" as const, id }] };
    await needs("a plan with required reviewers", github.repos.createOrUpdateEnvironment(rules), [403, 422]);
    const file = `${workflowFile(upperName("unset"))}    environment: ${environment}\n`;
    const workflow = await addWorkflow(sandbox, file);
    for (const [state, conclusion] of [
      ["rejected", "failure"],
      ["approved", "success"],
    ] as const) {
      const at = {
        repo,
        run_id: (await github.actions.dispatch({ ...workflow, inputs: { marker: state } }, waiting)).id,
      };
      for (const _ of [1, 2]) await github.actions.reviewDeployment({ ...at, environment, state }, waiting);
      expect((await github.actions.waitForRun(at, waiting)).conclusion).toBe(conclusion);
      await shows(() => github.actions.getReviewsForRun(at).all(), [{ state, user: { login } }]);
    }
  },

  async "reported: a dispatch is checked against its file, and a newer run outweighs one that failed"(sandbox) {
    const { github, repo, name, upperName, shows, waiting } = sandbox;
    const workflow = await addWorkflow(sandbox, workflowFile(upperName("unset")));
    const send = (inputs: Record<string, string>) => github.actions.createWorkflowDispatch({ ...workflow, inputs });
    await refused(send({}), 422, "Required input 'marker'");
    await refused(send({ marker: "m", colour: "red" }), 422, "Unexpected inputs");
    await refused(send({ marker: "m", code: "2" }), 422, "allowed values");
    for (const [code, conclusion] of [
      ["1", "failure"],
      ["0", "success"],
    ]) {
      const { id } = await github.actions.dispatch({ ...workflow, inputs: { marker: name("run"), code } }, waiting);
      expect((await github.actions.waitForRun({ repo, run_id: id }, waiting)).conclusion).toBe(conclusion);
    }
    await shows(() => github.repos.waitForChecks({ repo, ref: workflow.ref }, waiting), [{ name: "digest" }]);
  },
};
