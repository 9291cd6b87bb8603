import type { Area } from "../../server/area.js";
import { branches } from "./branches.js";
import { commits } from "./commits.js";
import { contents } from "./contents.js";
import { objects } from "./objects.js";
import { gitNodes, oldRefPaths, refs } from "./refs.js";
import { gitSeeds } from "./seeds.js";
export const gitArea: Area = {
  routes: { ...commits, ...contents, ...refs, ...branches, ...objects },
  seeds: gitSeeds,
  paths: oldRefPaths,
  nodes: gitNodes,
};
