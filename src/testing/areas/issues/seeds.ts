import type { Issue, Milestone } from "../../../index.js";
import { type RepoSeeds, run } from "../../seeding/seeder.js";
import type { Context } from "../../server/context.js";
import { issuesOf, milestonesOf } from "./state.js";
export const ISSUE_SEED_FIELDS = ["title", "body", "state", "labels", "assignees", "milestone"];

/** The number of the milestone with this title, which is made if need be. */
export function seedMilestone(context: Context, title: string | undefined): number | undefined {
  if (title === undefined) return undefined;
  const known = milestonesOf(context.repo).find((milestone) => milestone.title === title);
  return (known ?? run<Milestone>(context, "issues.createMilestone", { title })).number;
}

export const issueSeeds: RepoSeeds = {
  addIssue(seeder, seed = {}) {
    const context = seeder.begin(seed, ISSUE_SEED_FIELDS);
    const { title = `Issue ${issuesOf(context.repo).length + 1}`, state, ...fields } = seed;
    const issue = run<Issue>(context, "issues.create", {
      ...fields,
      title,
      milestone: seedMilestone(context, seed.milestone),
    });
    return state ? run(context, "issues.update", { issue_number: issue.number, state }) : issue;
  },

  addComment(seeder, seed) {
    return run(seeder.begin(seed, ["issue_number", "body"]), "issues.createComment", seed);
  },
};
