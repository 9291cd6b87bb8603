import type { Area } from "../../server/area.js";
import { secrets } from "./secrets.js";
import { variables } from "./variables.js";
export const secretsArea: Area = { routes: { ...secrets, ...variables } };
