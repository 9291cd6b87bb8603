import fc from "fast-check";
import type { Client } from "hubwright";
import { expect } from "vitest";
import { type Run, scenario } from "../scenario.js";

const repo = "acme/widget";
const COUNT = 51;

const outputOf = (path: string) => ({
  title: "Lint",
  summary: "Problems",
  annotations: Array.from({ length: COUNT }, (_, n) => {
    return { path, start_line: n + 1, end_line: n + 1, annotation_level: "notice" as const, message: "Odd" };
  }),
});

/** The check run has each annotation of these files, and no other. Only a request that is applied late may double one. */
async function expectWhole({ github, faults }: Run, check_run_id: number, paths: string[]) {
  const all = await github.checks.listAnnotations({ repo, check_run_id }).all();
  const places = all.map(({ path, start_line }) => `${path}:${start_line}`).sort();
  const wanted = paths.flatMap((path) => outputOf(path).annotations.map(({ start_line }) => `${path}:${start_line}`));
  expect((faults.includes("late") ? [...new Set(places)] : places).join()).toBe(wanted.sort().join());
}

const creating = scenario({
  name: "checks.create with many annotations",
  input: fc.constant(null),
  start(fake) {
    const head_sha = fake.addRepo(repo).sha();
    const create = (path: string) => (github: Client) =>
      github.checks.create({
        repo,
        name: "lint",
        head_sha,
        external_id: path,
        conclusion: "neutral",
        output: outputOf(path),
      });
    return {
      jobs: { A: create("A"), B: create("B") },
      afterSuccess: ({ name, result }) =>
        expect(result, "its own check run").toMatchObject({ external_id: name, conclusion: "neutral" }),
      async afterRerun(run) {
        const checks = await run.github.checks.listForRef({ repo, ref: head_sha, filter: "all" }).all();
        // A call that fails ends its check run as a failure, whatever annotations that has.
        const done = checks.filter(({ conclusion }) => conclusion === "neutral");
        expect(new Set(done.map(({ external_id }) => external_id))).toEqual(new Set("AB"));
        for (const { id, external_id } of done) await expectWhole(run, id, [external_id as string]);
      },
    };
  },
});

const updating = scenario({
  name: "checks.update with many annotations",
  input: fc.constant(null),
  start(fake) {
    const { id } = fake.addRepo(repo).addCheckRun({ name: "lint", status: "in_progress" });
    const update = (path: string) => (github: Client) =>
      github.checks.update({ repo, check_run_id: id, output: outputOf(path) });
    return { jobs: { A: update("A"), B: update("B") }, afterRerun: (run) => expectWhole(run, id, ["A", "B"]) };
  },
});

export default [creating, updating];
