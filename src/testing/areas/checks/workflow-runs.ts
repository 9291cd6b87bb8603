import type { ActionsListWorkflowRunsForRepoParams } from "../../../index.js";
import { type Routes, route } from "../../server/context.js";
import { ok } from "../../server/reply.js";

/** `repos.waitForChecks` asks which workflow runs are behind a check of Actions. The fake runs no workflows. */
export const workflowRuns: Routes = {
  "actions.listWorkflowRunsForRepo": route<ActionsListWorkflowRunsForRepoParams>(
    ["actor", "branch", "event", "status", "created", "exclude_pull_requests", "check_suite_id", "head_sha"],
    () => ok({ total_count: 0, workflow_runs: [] }),
  ),
};
