import type { Area } from "../../server/area.js";
import { forks } from "./forks.js";
import { repoLists } from "./lists.js";
import { repos } from "./repos.js";
import { stars } from "./stars.js";
export const reposArea: Area = {
  routes: { ...repos, ...repoLists, ...forks, ...stars },
  nodes: {
    R: (context, key) => {
      const repo = context.visibleRepos.find(({ settings }) => String(settings.id) === key);
      return repo && { type: "Repository", repo, value: repo };
    },
  },
};
