import { ChecksFailedError } from "hubwright";
import { expect } from "vitest";
import { each, refused } from "../../support/expectations.js";
import { needs, type Sandbox, type Scenarios } from "../sandbox.js";

const numbers = (count: number) => Array.from({ length: count }, (_, index) => index + 1);

const output = (lines: number[]) => ({
  title: "Lint",
  summary: "Findings",
  annotations: lines.map((line) => ({
    path: "README.md",
    start_line: line,
    end_line: line,
    annotation_level: "warning" as const,
    message: `Line ${line}`,
  })),
});

async function createCheckRun({ github, repo, branch }: Sandbox, lines: number[]) {
  const fields = { repo, name: "lint", head_sha: (await branch()).sha, conclusion: "neutral" } as const;
  const { id } = await needs("an app's token", github.checks.create({ ...fields, output: output(lines) }));
  const at = { repo, check_run_id: id };
  const annotated = async () => (await each(github.checks.listAnnotations(at), "start_line")).sort((a, b) => a - b);
  return { at, annotated };
}

export const checks: Scenarios = {
  async "the newest status of each context counts, and waitForChecks follows it"(sandbox) {
    const { github, repo, branch, shows, waiting } = sandbox;
    const { sha } = await branch();
    const at = { repo, ref: sha };
    const combined = () => github.repos.getCombinedStatusForRef(at);
    await shows(combined, { state: "pending", total_count: 0 });
    await github.repos.createCommitStatus({ repo, sha, context: "test", state: "failure" });
    await expect(github.repos.waitForChecks(at, waiting)).rejects.toThrow(ChecksFailedError);
    await github.repos.createCommitStatus({ repo, sha, context: "test", state: "success" });
    await shows(combined, { state: "success", total_count: 1 });
    await shows(() => each(github.repos.listCommitStatusesForRef(at), "state"), ["success", "failure"]);
    expect(await github.repos.waitForChecks({ ...at, only: ["test"] }, waiting)).toMatchObject([{ name: "test" }]);
  },

  async "annotations come 50 to a request, and are appended even if they are there"(sandbox) {
    const { github, shows } = sandbox;
    const { at, annotated } = await createCheckRun(sandbox, [1, 2]);
    const route = "PATCH /repos/{owner}/{repo}/check-runs/{check_run_id}";
    await refused(github.request(route, { ...at, output: output(numbers(51)) }), 422, "No more than 50 items");
    await github.checks.update({ ...at, output: output([2, 3]) });
    await shows(annotated, [1, 2, 2, 3]);
  },

  async "create with 120 annotations, and update twice with 180, leave each once"(sandbox) {
    const { github, shows } = sandbox;
    const { at, annotated } = await createCheckRun(sandbox, numbers(120));
    await shows(() => github.checks.get(at), { conclusion: "neutral", output: { summary: "Findings" } });
    await shows(annotated, numbers(120));
    for (const _ of [1, 2]) {
      await github.checks.update({ ...at, conclusion: "failure", output: output(numbers(180)) });
      await shows(annotated, numbers(180));
    }
    await shows(() => github.checks.get(at), { conclusion: "failure", output: { annotations_count: 180 } });
  },
};
