// Finds a run's things by their names. So it also finds what was made by a request whose reply was lost.
import { rm } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { folderOf, hasStatus, type Run } from "./sandbox.js";

interface Kind<T = any> {
  list(): AsyncIterable<T>;
  nameOf(item: T): string;
  remove(item: T): Promise<unknown>;
  /** A token or a plan may lack this kind. Then the run has made none. */
  isOptional?: true;
}

/** In the order of removal. GitHub keeps issues and pull requests, so those are closed. */
function kindsOf({ github, repo, id }: Run): Record<string, Kind> {
  const { actions, deployments, git, issues, pulls, releases, repos } = github;
  const byName = ({ name }: { name: string }) => name;
  const byTitle = ({ title }: { title: string }) => title;
  const refs = (kind: string): Kind => ({
    list: () => git.listMatchingRefs({ repo, ref: `${kind}/${id}` }),
    nameOf: ({ ref }) => ref.slice(`refs/${kind}/`.length),
    remove: ({ ref }) => git.deleteRef({ repo, ref }),
  });
  return {
    "workflow run": {
      list: () => actions.listWorkflowRunsForRepo({ repo, event: "workflow_dispatch" }),
      nameOf: ({ head_branch }) => head_branch ?? "",
      remove: ({ id: run_id, status }) =>
        status === "completed"
          ? actions.deleteWorkflowRun({ repo, run_id })
          : actions.cancelWorkflowRun({ repo, run_id }),
      isOptional: true,
    },
    workflow: {
      list: () => repos.listDirectory({ repo, path: ".github/workflows" }),
      nameOf: byName,
      remove: ({ path, sha }) => repos.deleteFile({ repo, path, sha, message: `Clean up after ${id}` }),
      isOptional: true,
    },
    "pull request": {
      list: () => pulls.list(repo),
      nameOf: ({ head }) => head.ref,
      remove: ({ number }) => pulls.close({ repo, pull_number: number }),
    },
    issue: {
      list: () => issues.list(repo),
      nameOf: (issue) => (issue.pull_request ? "" : issue.title),
      remove: ({ number }) => issues.close({ repo, issue_number: number }),
    },
    label: {
      list: () => issues.listLabelsForRepo(repo),
      nameOf: byName,
      remove: ({ name }) => issues.deleteLabel({ repo, name }),
    },
    milestone: {
      list: () => issues.listMilestones({ repo, state: "all" }),
      nameOf: byTitle,
      remove: ({ number }) => issues.deleteMilestone({ repo, milestone_number: number }),
    },
    release: {
      list: () => releases.list(repo),
      // GitHub may rename the tag of a draft to `untagged-…`.
      nameOf: ({ tag_name, name }) => (tag_name.startsWith("untagged-") ? (name ?? "") : tag_name),
      remove: ({ id: release_id }) => releases.delete({ repo, release_id }),
    },
    deployment: {
      list: () => deployments.list(repo),
      nameOf: ({ environment }) => environment,
      async remove({ id: deployment_id }) {
        await deployments.createStatus({ repo, deployment_id, state: "inactive" });
        await deployments.delete({ repo, deployment_id });
      },
      isOptional: true,
    },
    environment: {
      list: () => repos.getAllEnvironments(repo),
      nameOf: byName,
      remove: ({ name }) => repos.deleteAnEnvironment({ repo, environment_name: name }),
      isOptional: true,
    },
    variable: {
      list: () => actions.listRepoVariables(repo),
      nameOf: byName,
      remove: ({ name }) => actions.deleteRepoVariable({ repo, name }),
      isOptional: true,
    },
    secret: {
      list: () => actions.listRepoSecrets(repo),
      nameOf: byName,
      remove: ({ name }) => actions.deleteRepoSecret({ repo, secret_name: name }),
      isOptional: true,
    },
    "protection of": {
      list: () => repos.listBranches({ repo, protected: true }),
      nameOf: byName,
      remove: ({ name }) => repos.deleteBranchProtection({ repo, branch: name }),
    },
    branch: refs("heads"),
    tag: refs("tags"),
  };
}

/** Removes what it can, and gives a line for each thing that it found or could not look for. */
async function sweep(run: Run): Promise<string[]> {
  const found: string[] = [];
  const isOurs = (name: string) => name.toLowerCase().replaceAll("_", "-").startsWith(`${run.id}-`);
  for (const [kind, { list, nameOf, remove, isOptional }] of Object.entries(kindsOf(run))) {
    const ours = [];
    try {
      for await (const item of list()) if (isOurs(nameOf(item))) ours.push(item);
    } catch (error) {
      if (!(isOptional && hasStatus(error, [403, 404]))) found.push(`any ${kind}: ${(error as Error).message}`);
    }
    for (const item of ours) {
      const outcome = await remove(item).then(
        () => "it is still listed",
        (error) => error.message,
      );
      found.push(`${kind} ${nameOf(item)}: ${outcome}`);
    }
  }
  return found;
}

/**
 * Removes what the run made, and gives what may be left. Lists lag behind writes, a cancelled workflow takes time to
 * end, and another run's deletion can shift a page. So it ends only when two sweeps in a row find nothing.
 */
export async function cleanUp(run: Run): Promise<string[]> {
  await rm(folderOf(run.id), { recursive: true, force: true });
  let found = await sweep(run);
  const end = Date.now() + 2 * run.patience;
  for (let sweeps = 1; ; sweeps++) {
    await sleep(run.interval);
    const wasClean = found.length === 0;
    found = await sweep(run);
    if (found.length === 0 ? wasClean : sweeps > 2 && Date.now() >= end) return found;
  }
}
