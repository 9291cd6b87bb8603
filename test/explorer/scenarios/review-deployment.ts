import fc from "fast-check";
import type { Client } from "hubwright";
import { expect } from "vitest";
import { scenario } from "../scenario.js";

const repo = "acme/widget";
const files = { ".github/workflows/ship.yml": "jobs: { eu: { environment: eu }, us: { environment: us } }" };

export default scenario({
  name: "actions.reviewDeployment",
  input: fc.record({ other: fc.constantFrom("approved", "rejected"), wait_timer: fc.constantFrom(0, 600) }),
  async start(fake, { other, wait_timer }) {
    const seed = fake.addRepo(repo, { files });
    const admin = fake.client({ rateLimit: false, timeout: Infinity });
    const reviewers = [{ type: "User" as const, id: (await admin.users.getAuthenticated()).id }];
    for (const environment_name of ["eu", "us"]) {
      await admin.repos.createOrUpdateEnvironment({ repo, environment_name, reviewers, wait_timer });
    }
    const run = { repo, run_id: seed.addWorkflowRun({ workflow: "ship.yml" }).id };
    const review = (state) => (github: Client) =>
      github.actions.reviewDeployment({ ...run, environment: "eu", state }, { maxWait: 20_000 }).then(() => state);
    const reviews = (github: Client) => github.actions.getReviewsForRun(run).all();
    return {
      jobs: { A: review("approved"), B: review(other) },
      mayFail: (error) => other === "rejected" && /Too late/.test(error.message),
      afterSuccess: async ({ result }, { github }) =>
        expect(await reviews(github), "the review is as it was told").toMatchObject([{ state: result }]),
      async afterRerun({ github }) {
        expect(await reviews(github), "one review, of one environment").toMatchObject([
          { environments: [{ name: "eu" }] },
        ]);
      },
    };
  },
});
