import fc from "fast-check";
import type { Client } from "hubwright";
import { expect } from "vitest";
import { type Run, scenario } from "../scenario.js";

const repo = "acme/widget";
const logOf = (name: string) => `https://ci.example.test/${name}`;

export default scenario({
  name: "deployments.run",
  input: fc.record({ areEqual: fc.boolean(), workFails: fc.boolean() }),
  start(fake, { areEqual, workFails }) {
    fake.addRepo(repo);
    const broken = new Error("The work failed");
    /** Each run of a job, with the deployments that its work was given. */
    const runs: { name: string; log_url: string; worked: any[] }[] = [];
    const payloadOf = (name: string) => ({ region: areEqual ? "eu" : name });
    const outcomeOf = (name: string) => (name === "B" && workFails ? "failure" : "success");
    const deploy = (name: string) => async (github: Client) => {
      const own = { name, log_url: logOf(`${runs.length}`), worked: [] as any[] };
      runs.push(own);
      const params = { repo, ref: "main", payload: payloadOf(name), log_url: own.log_url };
      const work = (deployment: object) => {
        own.worked.push(deployment);
        if (outcomeOf(name) === "failure") throw broken;
      };
      const result = await github.deployments
        .run(params, work)
        .catch((error) => (error === broken ? undefined : Promise.reject(error)));
      return { ...own, ...result };
    };
    const statusesOf = ({ github }: Run, deployment_id: number) =>
      github.deployments.listStatuses({ repo, deployment_id }).all();

    return {
      jobs: { A: deploy("A"), B: deploy("B") },
      async afterSuccess({ name, result: { worked, log_url, status } }, run) {
        expect(worked, "the deployments that its work was given").toMatchObject([{ payload: payloadOf(name) }]);
        const own = (await statusesOf(run, worked[0].id)).filter((other) => other.log_url === log_url);
        if (status)
          expect(
            own.map(({ state }) => state),
            "its statuses",
          ).toContain("success");
      },
      async afterRace(run) {
        const isLate = run.faults.includes("late");
        const deployments = await run.github.deployments.list(repo).all();
        if (!isLate && !areEqual) expect(deployments.length, "the deployments").toBeLessThanOrEqual(2);
        const [a, b] = runs.map(({ worked }) => worked[0]?.id);
        if (a !== undefined && a === b) {
          // Equal runs share a deployment only if its maker had not marked it by the time that the other had claimed it.
          const statuses = await statusesOf(run, a);
          const claims = statuses.filter(({ description }) => description?.startsWith("Resumed"));
          expect([areEqual, claims.includes(statuses.at(-1) as any)], "why they share").toEqual([true, true]);
          expect(new Set(claims.map(({ log_url }) => log_url)).size, "the runs that claimed it").toBe(1);
          return;
        }
        if (isLate || (areEqual && run.faults.some((fault) => fault.startsWith("killed")))) return;
        for (const { name, state, result, faults } of Object.values(run.jobs)) {
          const rivalFaults = run.faults.length - faults.length;
          if (state !== "succeeded" || (!result.status && faults.length > 0) || (areEqual && rivalFaults > 1)) continue;
          expect((await statusesOf(run, result.worked[0].id))[0].state, `the last status of ${name}`).toBe(
            outcomeOf(name),
          );
        }
      },
      async afterRerun({ github }) {
        const live = await github.deployments.current({ repo, environment: "production" });
        const succeeded = runs
          .filter(({ name }) => outcomeOf(name) === "success")
          .flatMap(({ worked }) => worked.map(({ id }) => id));
        if (live || !areEqual) expect(succeeded, "the deployments whose work succeeded").toContain(live?.deployment.id);
      },
    };
  },
});
