import type { Area } from "../../server/area.js";
import { on } from "../../server/context.js";
import { inRepos } from "../../server/nodes.js";
import { refMoved } from "../git/changes.js";
import { requestSuites } from "./changes.js";
import { checkRuns } from "./runs.js";
import { checkSeeds } from "./seeds.js";
import { checkRunsOf, statusesOf, suitesOf } from "./state.js";
import { statuses } from "./statuses.js";
import { checkSuites } from "./suites.js";

export const checksArea: Area = {
  routes: { ...statuses, ...checkRuns, ...checkSuites },
  listeners: [on(refMoved, requestSuites)],
  seeds: checkSeeds,
  nodes: {
    CR: inRepos("CheckRun", checkRunsOf),
    CS: inRepos("CheckSuite", suitesOf),
    SC: inRepos("StatusContext", statusesOf),
  },
};
