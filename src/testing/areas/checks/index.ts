import type { Area } from "../../server/area.js";
import { inRepos } from "../../server/nodes.js";
import { checks } from "./checks.js";
import { checkSeeds } from "./seeds.js";
import { checkRunsOf, statusesOf } from "./state.js";
export const checksArea: Area = {
  routes: checks,
  seeds: checkSeeds,
  nodes: { CR: inRepos("CheckRun", checkRunsOf), SC: inRepos("StatusContext", statusesOf) },
};
