import fc from "fast-check";
import type { Client } from "hubwright";
import { expect } from "vitest";
import { type Run, scenario } from "../scenario.js";

const repo = "acme/widget";
const where = { repo, environment: "pr-7" };
const preview = { environment: where.environment, transient_environment: true };

/** The latest state of each deployment, newest first. */
async function statesIn({ github }: Run, environment = where.environment) {
  const history = await github.deployments.history({ repo, environment }).all();
  return history.map(({ deployment, status }) => ({ id: deployment.id, state: status?.state }));
}

/** As `hubwright deploy --transient` does it, but with `start` and `finish`. */
const previews = scenario({
  name: "deployments.start and finish",
  input: fc.record({ workFails: fc.boolean() }),
  start(fake, { workFails }) {
    fake.addRepo(repo).addDeployment({ ...preview, state: "success" });
    const deploy =
      (description: string, state: "success" | "failure") =>
      async ({ deployments }: Client) => {
        const { id } = await deployments.start({ repo, ref: "main", ...preview, description });
        const status = await deployments.finish({ repo, deployment_id: id, state });
        if (state === "failure") return { id, status };
        const live = await deployments.current(where);
        await deployments.deactivate({ ...where, before: Math.max(id, live?.deployment.id ?? 0) });
        return { id, status };
      };
    const newestSuccess = ({ steps }: Run) =>
      Math.max(...steps.filter(({ params }) => params.state === "success").map(({ params }) => +params.deployment_id));

    return {
      jobs: { A: deploy("A", "success"), B: deploy("B", workFails ? "failure" : "success") },
      afterWrite(run) {
        const { state, deployment_id } = run.steps.at(-1).params;
        if (state === "inactive") expect(deployment_id, "what is retired").toBeLessThan(newestSuccess(run));
      },
      async afterSuccess({ name, result: { id, status } }, { github }) {
        expect((await github.deployments.get({ repo, deployment_id: id })).description, "its deployment").toBe(name);
        const stored = await github.deployments.getStatus({ repo, deployment_id: id, status_id: status.id });
        expect(stored.state, "its last status").toBe(name === "B" && workFails ? "failure" : "success");
      },
      async afterRerun(run) {
        const id = newestSuccess(run);
        expect((await run.github.deployments.current(where))?.deployment.id, "what is live").toBe(id);
        if (run.faults.length > 0) return;
        const live = (await statesIn(run)).filter(({ state }) => state === "success");
        expect(live, "the previews that are left").toEqual([{ id, state: "success" }]);
      },
    };
  },
});

const teardown = scenario({
  name: "deployments.deactivate",
  input: fc.record({
    states: fc.array(fc.constantFrom("success", "failure", "inactive", undefined), { maxLength: 4 }),
    deletes: fc.tuple(fc.boolean(), fc.boolean()),
  }),
  start(fake, { states, deletes }) {
    const seed = fake.addRepo(repo);
    const other = seed.addDeployment({ ...preview, environment: "pr-70", state: "success" }).id;
    const older = states.map((state: any) => seed.addDeployment({ ...preview, state }).id);
    const before = seed.addDeployment({ ...preview, state: "success" }).id;
    const retire = (remove: boolean) => (github: Client) =>
      github.deployments.deactivate({ ...where, before, delete: remove });

    return {
      jobs: {
        A: retire(deletes[0]),
        B: retire(deletes[1]),
        C: (github) => github.deployments.start({ repo, ref: "main", ...preview }),
      },
      afterWrite({ steps }) {
        const { job, params } = steps.at(-1);
        if (job !== "C") expect(older, "the deployments that it may touch").toContain(params.deployment_id);
      },
      async afterSuccess({ name }, run) {
        if (name === "C") return;
        const left = (await statesIn(run)).filter(({ id }) => id < before);
        const isWrong = ({ state }) => deletes[name === "A" ? 0 : 1] || state !== "inactive";
        expect(left.filter(isWrong), "the older deployments that it left").toEqual([]);
      },
      async afterRerun(run) {
        expect(await statesIn(run, "pr-70"), "the other environment").toEqual([{ id: other, state: "success" }]);
        expect((await run.github.deployments.current(where))?.deployment.id, "what is live").toBe(before);
        const sent = fake.requests.length;
        await retire(deletes.includes(true))(run.github);
        expect(
          fake.requests.slice(sent).filter(({ method }) => method !== "GET"),
          "a second run's writes",
        ).toEqual([]);
      },
    };
  },
});

export default [previews, teardown];
