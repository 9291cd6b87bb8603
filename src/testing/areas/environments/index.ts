import type { Area } from "../../server/area.js";
import { on } from "../../server/context.js";
import { inRepos } from "../../server/nodes.js";
import { emitted } from "../events.js";
import { customRules } from "./custom-rules.js";
import { addDeployedEnvironment, environmentRoutes } from "./environments.js";
import { environmentsOf } from "./state.js";
export const environmentsArea: Area = {
  routes: { ...environmentRoutes, ...customRules },
  listeners: [on(emitted, addDeployedEnvironment)],
  nodes: { EN: inRepos("Environment", environmentsOf) },
};
