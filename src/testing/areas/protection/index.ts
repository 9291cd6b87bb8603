import type { Area } from "../../server/area.js";
import { on } from "../../server/context.js";
import { protectionAsked } from "../git/branches.js";
import { refMoving } from "../git/changes.js";
import { merging } from "../pulls/merging.js";
import { branchProtection } from "./branch-protection.js";
import { checkMerge, checkPush } from "./enforcement.js";
import { rulesets } from "./rulesets.js";
import { answerProtection } from "./views.js";
export const protectionArea: Area = {
  routes: { ...branchProtection, ...rulesets },
  listeners: [on(refMoving, checkPush), on(merging, checkMerge), on(protectionAsked, answerProtection)],
};
