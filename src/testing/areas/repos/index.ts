import type { Area } from "../../server/area.js";
import { repos } from "./repos.js";
export const reposArea: Area = {
  routes: repos,
  nodes: {
    R: (context, key) => {
      const repo = context.visibleRepos.find(({ settings }) => String(settings.id) === key);
      return repo && { type: "Repository", repo, value: repo };
    },
  },
};
