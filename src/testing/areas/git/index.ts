import type { Area } from "../../server/area.js";
import { archives } from "./archives.js";
import { branches } from "./branches.js";
import { commitComments } from "./comments.js";
import { commits } from "./commits.js";
import { contents, rawPaths } from "./contents.js";
import { objects } from "./objects.js";
import { gitNodes, oldRefPaths, refs } from "./refs.js";
import { gitSeeds } from "./seeds.js";
export const gitArea: Area = {
  routes: { ...commits, ...contents, ...refs, ...branches, ...objects, ...commitComments, ...archives },
  seeds: gitSeeds,
  paths: { ...oldRefPaths, ...rawPaths },
  nodes: gitNodes,
};
