import { invalid } from "../../../errors/arguments.js";
import { checkText } from "../../../resources/jobs/job.js";
import { fill } from "../../models/place.js";
import type { RepoSeeds } from "../../seeding/seeder.js";
import { Refusal } from "../../server/reply.js";
import { commitAt } from "../git/commits.js";
import { cacheRef } from "./caches.js";
import { advanceRun, checkProgress, PROGRESS_FIELDS, startRun } from "./changes.js";
import { cachesOf, workflowRunAt } from "./state.js";
import { workflowRunView, workflowView } from "./views.js";
import { addWorkflowRecord, WORKFLOWS_FOLDER, workflowAt, workflowFileAt } from "./workflow-files.js";

const MINUTE = 60_000;

function pathOf(workflow: string): string {
  const name = String(workflow).replace(`${WORKFLOWS_FOLDER}/`, "");
  if (!/^[^/]+\.ya?ml$/.test(name)) throw invalid("workflow", 'the name of a file, such as "ci.yml"', workflow);
  return `${WORKFLOWS_FOLDER}/${name}`;
}

export const actionsSeeds: RepoSeeds = {
  addWorkflow(seeder, seed) {
    const context = seeder.begin(seed, ["workflow", "name", "onRun"]);
    if (seed.name !== undefined) checkText("name", seed.name);
    if (seed.onRun !== undefined && typeof seed.onRun !== "function") checkProgress(seed.onRun);
    const workflow = addWorkflowRecord(context, pathOf(seed.workflow));
    workflow.seed = { ...seed };
    return workflowView(context, workflowAt(context, workflow.id));
  },

  addWorkflowRun(seeder, seed) {
    const context = seeder.begin(seed, ["workflow", "ref", "event", "display_title", ...PROGRESS_FIELDS], MINUTE);
    const {
      workflow: name,
      ref = context.repo.settings.default_branch,
      event = "push",
      display_title,
      user,
      created_at,
      ...progress
    } = seed;
    const path = pathOf(name);
    checkText("event", event);
    checkProgress(progress);
    const commit = commitAt(context, ref);
    const workflow = addWorkflowRecord(context, path);
    if (!workflowFileAt(context.repo.branch(), path))
      workflow.seed ??= { workflow: name, name: workflowFileAt(commit, path)?.name };
    const record = startRun(context, workflowAt(context, path), { event, ref }, Object.keys(progress.jobs ?? {}));
    fill(record, { display_title });
    // A run that is seeded with its end is taken to have passed its environments' rules already.
    record.attempts[0].isPast = progress.conclusion !== undefined;
    advanceRun(context, record, progress);
    return workflowRunView(context, record);
  },

  updateWorkflowRun(seeder, run_id, progress) {
    const context = seeder.begin({}, []);
    checkProgress(progress);
    const record = workflowRunAt(context, run_id);
    if (record.attempts[0].status === "completed") throw new Refusal(409, "The run has completed. Run it again first.");
    advanceRun(context, record, progress);
    return workflowRunView(context, record);
  },

  addActionsCache(seeder, seed) {
    const { repo, world, now } = seeder.begin(seed, ["key", "ref", "size_in_bytes"]);
    const { key, ref = repo.settings.default_branch, size_in_bytes = 1024 } = seed;
    checkText("key", key);
    checkText("ref", ref);
    if (!Number.isInteger(size_in_bytes) || size_in_bytes < 0)
      throw invalid("size_in_bytes", "a whole number", size_in_bytes);
    const id = world.nextId();
    const version = id.toString(16).padStart(64, "0");
    const cache = { id, ref: cacheRef(ref), key, version, size_in_bytes, created_at: now, last_accessed_at: now };
    cachesOf(repo).push(cache);
    return { ...cache };
  },
};
