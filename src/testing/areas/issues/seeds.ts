import type { Issue } from "../../../index.js";
import { type RepoSeeds, run } from "../../seeding/seeder.js";
import { issuesOf } from "./state.js";
export const ISSUE_SEED_FIELDS = ["title", "body", "state", "labels", "assignees"];

export const issueSeeds: RepoSeeds = {
  addIssue(seeder, seed = {}) {
    const context = seeder.begin(seed, ISSUE_SEED_FIELDS);
    const { title = `Issue ${issuesOf(context.repo).length + 1}`, state, ...fields } = seed;
    const issue = run<Issue>(context, "issues.create", { ...fields, title });
    return state ? run(context, "issues.update", { issue_number: issue.number, state }) : issue;
  },

  addComment(seeder, seed) {
    return run(seeder.begin(seed, ["issue_number", "body"]), "issues.createComment", seed);
  },
};
