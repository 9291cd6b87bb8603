import { type RepoSeeds, run } from "../../seeding/seeder.js";
import { seedCommit } from "../git/seeds.js";
import { ISSUE_SEED_FIELDS, seedMilestone } from "../issues/seeds.js";
import { issuesOf } from "../issues/state.js";
export const pullSeeds: RepoSeeds = {
  addPullRequest(seeder, seed = {}) {
    const context = seeder.begin(seed, [...ISSUE_SEED_FIELDS, "draft", "head", "base", "files"]);
    const { repo } = context;
    const number = issuesOf(repo).length + 1;
    const { title = `Pull request ${number}`, body, draft, state, labels, assignees } = seed;
    const { head = `change-${number}`, base = repo.settings.default_branch } = seed;
    const { files = repo.branch(head) ? undefined : { [`change-${number}.txt`]: `${title}\n` } } = seed;
    if (files) seedCommit(context, { files, branch: head, message: title }, repo.branch(base));
    run(context, "pulls.create", { title, body, draft, head, base });
    run(context, "issues.update", {
      issue_number: number,
      labels,
      assignees,
      milestone: seedMilestone(context, seed.milestone),
      state: state === "merged" ? "open" : state,
    });
    if (state === "merged") run(context, "pulls.merge", { pull_number: number });
    return run(context, "pulls.get", { pull_number: number });
  },
};
