import type { Area } from "../../server/area.js";
import { inRepos } from "../../server/nodes.js";
import { deployments } from "./deployments.js";
import { pages } from "./pages.js";
import { deploymentSeeds } from "./seeds.js";
import { deploymentsOf } from "./state.js";
export const deploymentsArea: Area = {
  routes: { ...deployments, ...pages },
  seeds: deploymentSeeds,
  nodes: { DE: inRepos("Deployment", deploymentsOf) },
};
