import type { Area } from "../../server/area.js";
import { on } from "../../server/context.js";
import { inRepos } from "../../server/nodes.js";
import { refMoved } from "../git/changes.js";
import { pullsOf } from "../issues/state.js";
import { followRef } from "./merging.js";
import { pulls } from "./pulls.js";
import { reviewComments } from "./review-comments.js";
import { reviewers } from "./reviewers.js";
import { reviews } from "./reviews.js";
import { pullSeeds } from "./seeds.js";
export const pullsArea: Area = {
  routes: { ...pulls, ...reviews, ...reviewComments, ...reviewers },
  seeds: pullSeeds,
  listeners: [on(refMoved, followRef)],
  nodes: {
    PR: inRepos("PullRequest", pullsOf, ({ pull }) => pull.id),
    PRR: inRepos("PullRequestReview", (repo) => pullsOf(repo).flatMap(({ pull }) => pull.reviews)),
    PRRC: inRepos("PullRequestReviewComment", (repo) => pullsOf(repo).flatMap(({ pull }) => pull.comments)),
  },
};
