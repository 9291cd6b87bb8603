import type { Area } from "../../server/area.js";
import { inRepos } from "../../server/nodes.js";
import { assets } from "./assets.js";
import { tagListeners } from "./changes.js";
import { releases } from "./releases.js";
import { releaseSeeds } from "./seeds.js";
import { releasesOf } from "./state.js";
export const releasesArea: Area = {
  routes: { ...releases, ...assets },
  listeners: tagListeners,
  seeds: releaseSeeds,
  nodes: {
    RE: inRepos("Release", releasesOf),
    RA: inRepos("ReleaseAsset", (repo) => releasesOf(repo).flatMap(({ assets }) => assets)),
  },
};
