import type { Deployment } from "../../../index.js";
import { type RepoSeeds, run } from "../../seeding/seeder.js";
export const deploymentSeeds: RepoSeeds = {
  addDeployment(seeder, seed = {}) {
    const names = [
      "ref",
      "task",
      "environment",
      "description",
      "payload",
      "transient_environment",
      "production_environment",
    ];
    const context = seeder.begin(seed, [...names, "state", "environment_url"]);
    const { ref = context.repo.settings.default_branch, state, environment_url, ...fields } = seed;
    const deployment = run<Deployment>(context, "deployments.create", {
      ...fields,
      ref,
      auto_merge: false,
      required_contexts: [],
    });
    if (state ?? environment_url)
      run(context, "deployments.createStatus", { deployment_id: deployment.id, state, environment_url });
    return deployment;
  },
};
