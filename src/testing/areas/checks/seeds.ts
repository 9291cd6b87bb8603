import type { CheckRun } from "../../../index.js";
import { type RepoSeeds, run } from "../../seeding/seeder.js";
import { commitAt } from "../git/commits.js";
import { runAt } from "./runs.js";

const MINUTE = 60_000;

export const checkSeeds: RepoSeeds = {
  addCommitStatus(seeder, seed) {
    const context = seeder.begin(seed, ["ref", "state", "context", "description", "target_url"], MINUTE);
    const { ref, ...fields } = seed;
    return run(context, "repos.createCommitStatus", { ...fields, sha: commitAt(context, ref ?? "HEAD").sha });
  },

  addCheckRun(seeder, seed) {
    const context = seeder.begin(
      seed,
      ["ref", "name", "status", "conclusion", "details_url", "output", "stuck"],
      MINUTE,
    );
    const { ref, stuck, ...fields } = seed;
    const made = run<CheckRun>(context, "checks.create", { ...fields, head_sha: commitAt(context, ref ?? "HEAD").sha });
    if (stuck) made.status = runAt(context, made.id).status = "in_progress";
    return made;
  },
};
