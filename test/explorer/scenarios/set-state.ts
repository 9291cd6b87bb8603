import fc from "fast-check";
import { expect } from "vitest";
import { scenario } from "../scenario.js";

const repo = "acme/widget";

export default scenario({
  name: "issues.close, issues.reopen and pulls.close",
  input: fc.record({ state_reason: fc.constantFrom(undefined, "not_planned" as const) }),
  async start(fake, { state_reason }) {
    const seed = fake.addRepo(repo);
    seed.addIssue({ title: "Open" });
    seed.addIssue({ title: "Closed", state: "closed" });
    const pull = seed.addPullRequest({ title: "Oil it", head: "oil" });
    const wanted = {
      A: { state: "closed", ...(state_reason && { state_reason }) },
      B: { state: "open" },
      C: { state: "closed" },
    };
    const numbers = { A: 1, B: 2, C: pull.number };
    const holds = async (name: string, { github }) =>
      expect(
        await github.issues.get({ repo, issue_number: numbers[name] }),
        `the state that ${name} set`,
      ).toMatchObject(wanted[name]);
    return {
      jobs: {
        A: (github) => github.issues.close({ repo, issue_number: 1, state_reason }),
        B: (github) => github.issues.reopen({ repo, issue_number: 2 }),
        C: (github) => github.pulls.close({ repo, pull_number: pull.number }),
      },
      afterSuccess({ name, result }, run) {
        expect(result, "what it gives").toMatchObject(wanted[name]);
        const writes = run.steps.filter(({ job, method, isLate }) => job === name && method === "PATCH" && !isLate);
        if (run.jobs[name].faults.length > 0) expect(writes.length, "its writes").toBeLessThanOrEqual(1);
        return holds(name, run);
      },
      afterRerun: (run) => Promise.all(Object.keys(wanted).map((name) => holds(name, run))),
    };
  },
});
