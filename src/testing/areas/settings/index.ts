import type { Area } from "../../server/area.js";
import { actionsSettings } from "./actions-settings.js";
import { autolinks } from "./autolinks.js";
import { deployKeys } from "./deploy-keys.js";
import { repoSettings } from "./repo-settings.js";
export const settingsArea: Area = { routes: { ...repoSettings, ...actionsSettings, ...deployKeys, ...autolinks } };
