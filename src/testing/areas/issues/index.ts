import type { Area } from "../../server/area.js";
import { inRepos } from "../../server/nodes.js";
import { comments } from "./comments.js";
import { issues } from "./issues.js";
import { labels } from "./labels.js";
import { issueLists } from "./lists.js";
import { milestones } from "./milestones.js";
import { relations } from "./relations.js";
import { issueSeeds } from "./seeds.js";
import { commentsOf, issuesOf, labelsOf, milestonesOf } from "./state.js";
import { timeline } from "./timeline.js";
export const issuesArea: Area = {
  routes: { ...issues, ...issueLists, ...comments, ...labels, ...milestones, ...timeline, ...relations },
  seeds: issueSeeds,
  nodes: {
    I: inRepos("Issue", issuesOf),
    IC: inRepos("IssueComment", (repo) => [...commentsOf(repo).values()]),
    LA: inRepos("Label", labelsOf),
    MI: inRepos("Milestone", milestonesOf),
  },
};
