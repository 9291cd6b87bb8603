import type { Area } from "../../server/area.js";
import { on, requested } from "../../server/context.js";
import { inRepos } from "../../server/nodes.js";
import { artifacts } from "./artifacts.js";
import { caches } from "./caches.js";
import { endTimers } from "./changes.js";
import { workflowLogs } from "./logs.js";
import { deploymentReviews } from "./reviews.js";
import { workflowRuns } from "./runs.js";
import { actionsSeeds } from "./seeds.js";
import { knownWorkflowsOf, workflowRunsOf } from "./state.js";
import { workflows } from "./workflows.js";
export const actionsArea: Area = {
  routes: { ...workflows, ...workflowRuns, ...workflowLogs, ...artifacts, ...caches, ...deploymentReviews },
  listeners: [on(requested, endTimers)],
  seeds: actionsSeeds,
  nodes: { W: inRepos("Workflow", knownWorkflowsOf), WFR: inRepos("WorkflowRun", workflowRunsOf) },
};
