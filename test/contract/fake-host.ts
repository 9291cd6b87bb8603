// A fake for the contract to run on. Its scratch repository holds things of other people, which a run must leave alone.
import { createHash } from "node:crypto";
import { setSecret } from "hubwright/actions";
import { FakeGitHub } from "hubwright/testing";
import { each } from "../support/expectations.js";

export const SCRATCH = "acme/hubwright-scratch";
export const TOKEN = "scratch-token";
export const SECOND_TOKEN = "second-token";

export async function startHost() {
  const fake = new FakeGitHub({ user: "ada", tokens: { [TOKEN]: "ada", [SECOND_TOKEN]: "ada" } });
  const github = fake.client();
  const repo = SCRATCH;
  const seed = fake.addRepo(repo, { files: { "README.md": "Scratch\n" } });
  await github.repos.update({ repo, allow_auto_merge: true });

  // These are named as another run would name them.
  const name = "contract-000000000000-1-other";
  const upperName = name.replaceAll("-", "_");
  seed.addCommit({ files: { [`.github/workflows/${name}.yml`]: "on: workflow_dispatch" } });
  seed.addIssue({ title: name, labels: [name] });
  seed.addPullRequest({ title: name, head: name });
  seed.addRelease({ tag_name: `${name}-tag` });
  seed.addDeployment({ environment: name, state: "success" });
  seed.addWorkflowRun({ workflow: `${name}.yml`, ref: name, event: "workflow_dispatch", conclusion: "success" });
  await github.issues.createMilestone({ repo, title: name });
  await github.actions.createRepoVariable({ repo, name: upperName, value: "1" });
  await setSecret(github, { repo, name: upperName, value: "1" });

  /** Does what the contract's workflow would do on a runner. */
  async function execute(run_id: number): Promise<void> {
    const { path, head_sha: ref, display_title } = await github.actions.getWorkflowRun({ repo, run_id });
    const secret = /secrets\.(\w+)/.exec(await github.repos.readText({ repo, ref, path }))?.[1] as string;
    const digest = createHash("sha256").update(fake.readSecret({ repo, name: secret }) ?? "");
    // A reviewer may have rejected it.
    if ((await github.actions.getWorkflowRun({ repo, run_id })).status === "completed") return;
    seed.updateWorkflowRun(run_id, {
      conclusion: display_title.endsWith("exits with 0") ? "success" : "failure",
      artifacts: { out: { "deep/digest.txt": `${digest.digest("hex")}  -\n` } },
    });
  }

  // A run ends only after someone has asked about it, so that there is something to wait for.
  const started = new Set<number>();
  let seen = 0;
  const runner = setInterval(() => {
    for (const { operation, params } of fake.requests.slice(seen)) {
      const run_id = Number(params.run_id);
      if (operation !== "actions.getWorkflowRun" || started.has(run_id)) continue;
      started.add(run_id);
      void execute(run_id);
    }
    seen = fake.requests.length;
  }, 20);

  /** What the repository holds, apart from its history and what is closed. */
  async function inventory() {
    const { actions, deployments, git, issues, releases, repos } = github;
    const { allow_auto_merge, default_branch } = await repos.get(repo);
    return {
      settings: { allow_auto_merge, default_branch },
      files: await each(git.listTree({ repo, tree_sha: default_branch }), "sha"),
      branches: await each(repos.listBranches(repo), "name"),
      tags: await each(repos.listTags(repo), "name"),
      open: await each(issues.list(repo), "title"),
      labels: await each(issues.listLabelsForRepo(repo), "name"),
      milestones: await each(issues.listMilestones({ repo, state: "all" }), "title"),
      releases: await each(releases.list(repo), "tag_name"),
      deployments: await each(deployments.list(repo), "environment"),
      environments: await each(repos.getAllEnvironments(repo), "name"),
      variables: await each(actions.listRepoVariables(repo), "name"),
      secrets: await each(actions.listRepoSecrets(repo), "name"),
      runs: await each(actions.listWorkflowRunsForRepo(repo), "id"),
      artifacts: await each(actions.listArtifactsForRepo(repo), "id"),
    };
  }

  return { fake, inventory, stopRunner: () => clearInterval(runner) };
}
