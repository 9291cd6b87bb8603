import type { Routes } from "../server/context.js";
import { assets } from "./assets.js";
import { checks } from "./checks.js";
import { comments } from "./comments.js";
import { commits } from "./commits.js";
import { contents } from "./contents.js";
import { deployments } from "./deployments.js";
import { issues } from "./issues.js";
import { labels } from "./labels.js";
import { merges } from "./merges.js";
import { pulls } from "./pulls.js";
import { refs } from "./refs.js";
import { releases } from "./releases.js";
import { repos } from "./repos.js";
import { reviews } from "./reviews.js";
import { search } from "./search.js";
import { users } from "./users.js";

/** Every operation that the fake knows, by its method's name. */
export const ROUTES: Routes = {
  ...assets,
  ...checks,
  ...comments,
  ...commits,
  ...contents,
  ...deployments,
  ...issues,
  ...labels,
  ...merges,
  ...pulls,
  ...refs,
  ...releases,
  ...repos,
  ...reviews,
  ...search,
  ...users,
};
