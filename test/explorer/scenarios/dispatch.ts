import fc from "fast-check";
import type { Client } from "hubwright";
import { expect } from "vitest";
import { WORKFLOW } from "../../resources/jobs/support/workflow.js";
import { scenario } from "../scenario.js";

const deploy = { repo: "acme/widget", workflow_id: "deploy.yml" };

export default scenario({
  name: "actions.dispatch",
  input: fc.record({ isOld: fc.boolean(), isMarked: fc.boolean() }),
  start(fake, { isOld, isMarked }) {
    fake.addRepo(deploy.repo, { files: WORKFLOW });
    // An older server ignores `return_run_details`.
    const { fetch } = fake;
    const asOld = (url: string, init?: RequestInit) =>
      fetch(url, { ...init, body: (init?.body as string | undefined)?.replace(',"return_run_details":true', "") });
    if (isOld) Object.assign(fake, { fetch: asOld });
    const options = { maxWait: 20_000 };
    let calls = 0;
    const start = (name: string) => async (github: Client) => {
      const id = isMarked ? name : `${name}${++calls}`;
      return {
        id,
        run: await github.actions.dispatch({ ...deploy, inputs: { id }, marker: isMarked ? id : undefined }, options),
      };
    };
    return {
      jobs: { A: start("A"), B: start("B") },
      mayFail: (error) => isOld && !isMarked && /Pass "marker"/.test(error.message),
      afterSuccess: ({ result }) => expect(result.run.display_title, "its own run").toBe(`Deploy ${result.id}`),
      async afterRerun({ github, faults }) {
        const titles = (await github.actions.listWorkflowRuns(deploy).all()).map((run) => run.display_title).sort();
        const distinct = [...new Set(titles)];
        if (isMarked) expect(distinct).toEqual(["Deploy A", "Deploy B"]);
        if (!faults.includes("late")) expect(titles, "no run is doubled").toEqual(distinct);
      },
    };
  },
});
