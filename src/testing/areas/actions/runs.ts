import type {
  ActionsApproveWorkflowRunParams,
  ActionsCancelWorkflowRunParams,
  ActionsDeleteWorkflowRunParams,
  ActionsGetJobForWorkflowRunParams,
  ActionsGetWorkflowRunAttemptParams,
  ActionsGetWorkflowRunParams,
  ActionsGetWorkflowRunUsageParams,
  ActionsListJobsForWorkflowRunAttemptParams,
  ActionsListJobsForWorkflowRunParams,
  ActionsListWorkflowRunsForRepoParams,
  ActionsListWorkflowRunsParams,
  ActionsReRunJobForWorkflowRunParams,
  ActionsReRunWorkflowParams,
  WorkflowRun,
} from "../../../index.js";
import { type Context, type Route, type Routes, route, type Sent } from "../../server/context.js";
import { paged, pagedIn } from "../../server/paging.js";
import { remembered } from "../../server/remembered.js";
import { created, NO_CONTENT, ok, Refusal, type Reply } from "../../server/reply.js";
import { type Made, remove, sameName } from "../../state/repository.js";
import { stamp } from "../../state/world.js";
import { checkRunsOf, suitesOf } from "../checks/state.js";
import { dated } from "../search/query.js";
import { advanceRun, rerun } from "./changes.js";
import {
  type AttemptRecord,
  artifactsOf,
  attemptAt,
  type JobRecord,
  jobAt,
  newestFirst,
  type WorkflowRecord,
  type WorkflowRunRecord,
  workflowRunAt,
  workflowRunsOf,
} from "./state.js";
import { jobView, workflowRunView } from "./views.js";
import { workflowAt } from "./workflow-files.js";

const FILTERS = ["actor", "branch", "event", "status", "created", "check_suite_id", "head_sha"] as const;
/** A list that is filtered ends here, though its `total_count` is right. */
const MOST_FILTERED = 1000;

type ListParams = Sent<ActionsListWorkflowRunsForRepoParams>;

function shown(view: WorkflowRun, { exclude_pull_requests }: Pick<ListParams, "exclude_pull_requests">): WorkflowRun {
  return exclude_pull_requests ? { ...view, pull_requests: [] } : view;
}

function listRuns(context: Context, params: ListParams, workflow?: WorkflowRecord): Reply {
  const { actor, branch, event, status, created: span, check_suite_id, head_sha } = params;
  const isInSpan = span
    ? dated<Made>(({ created_at }) => created_at)(span instanceof Date ? stamp(span) : span, context)
    : undefined;
  const isWanted = (record: WorkflowRunRecord): boolean => {
    const {
      suite,
      attempts: [latest],
    } = record;
    return (
      (!workflow || workflow === record.workflow) &&
      (!actor || sameName(actor, record.login)) &&
      (!branch || branch === suite.head_branch) &&
      (!event || event === record.event) &&
      (!status || status === latest.status || status === latest.conclusion) &&
      (!check_suite_id || check_suite_id === suite.id) &&
      (!head_sha || head_sha === suite.head_sha) &&
      (isInSpan?.(record) ?? true)
    );
  };
  const matching = remembered(context, () => newestFirst(workflowRunsOf(context.repo).filter(isWanted)));
  const listed = matching.slice(0, FILTERS.some((name) => params[name]) ? MOST_FILTERED : undefined);
  const reply = paged(context, listed, (record) => shown(workflowRunView(context, record), params));
  return { ...reply, json: { total_count: matching.length, workflow_runs: reply.json } };
}

function listJobs(context: Context, record: WorkflowRunRecord, attempts: AttemptRecord[]): Reply {
  const jobs = attempts.flatMap((attempt) => attempt.jobs.map((job) => [attempt, job] as const));
  return pagedIn("jobs", context, jobs, ([attempt, job]) => jobView(context, record, attempt, job));
}

const cancel = route<ActionsCancelWorkflowRunParams>([], (context, { run_id }) => {
  const record = workflowRunAt(context, run_id);
  if (record.attempts[0].status === "completed")
    throw new Refusal(409, "Cannot cancel a workflow run that is completed.");
  advanceRun(context, record, { conclusion: "cancelled" });
  return { status: 202, json: {} };
});

/** GitHub's replies do not show the options for debugging, which only a runner reads. */
function rerunning(isRunAgain: (job: JobRecord) => boolean): Route {
  return route<ActionsReRunWorkflowParams>(["enable_debug_logging"], (context, { run_id }) => {
    rerun(context, workflowRunAt(context, run_id), isRunAgain);
    return created({});
  });
}

export const workflowRuns: Routes = {
  "actions.listWorkflowRunsForRepo": route<ListParams>([...FILTERS, "exclude_pull_requests"], listRuns),

  "actions.listWorkflowRuns": route<ActionsListWorkflowRunsParams>(
    [...FILTERS, "exclude_pull_requests"],
    (context, params) => listRuns(context, params, workflowAt(context, params.workflow_id)),
  ),

  "actions.getWorkflowRun": route<ActionsGetWorkflowRunParams>(["exclude_pull_requests"], (context, params) =>
    ok(shown(workflowRunView(context, workflowRunAt(context, params.run_id)), params)),
  ),

  "actions.getWorkflowRunAttempt": route<ActionsGetWorkflowRunAttemptParams>(
    ["exclude_pull_requests"],
    (context, params) => {
      const record = workflowRunAt(context, params.run_id);
      return ok(shown(workflowRunView(context, record, attemptAt(record, params.attempt_number)), params));
    },
  ),

  "actions.deleteWorkflowRun": route<ActionsDeleteWorkflowRunParams>([], (context, { run_id }) => {
    const { repo } = context;
    const record = workflowRunAt(context, run_id);
    if (record.attempts[0].status !== "completed") throw new Refusal(403, "Could not delete the workflow run");
    remove(workflowRunsOf(repo), record);
    remove(suitesOf(repo), record.suite);
    for (const { check } of record.attempts.flatMap(({ jobs }) => jobs)) remove(checkRunsOf(repo), check);
    for (const artifact of artifactsOf(repo).filter((one) => one.run === record)) remove(artifactsOf(repo), artifact);
    return NO_CONTENT;
  }),

  "actions.cancelWorkflowRun": cancel,
  "actions.forceCancelWorkflowRun": cancel,
  "actions.reRunWorkflow": rerunning(() => true),
  "actions.reRunWorkflowFailedJobs": rerunning(
    ({ check }) => !["success", "neutral", "skipped"].includes(String(check.conclusion)),
  ),

  "actions.reRunJobForWorkflowRun": route<ActionsReRunJobForWorkflowRunParams>(
    ["enable_debug_logging", "enable_debugger"],
    (context, { job_id }) => {
      const [record, , job] = jobAt(context, job_id);
      rerun(context, record, (other) => other === job);
      return created({});
    },
  ),

  "actions.approveWorkflowRun": route<ActionsApproveWorkflowRunParams>([], (context, { run_id }) => {
    const record = workflowRunAt(context, run_id);
    if (record.attempts[0].conclusion !== "action_required")
      throw new Refusal(403, "This run is not waiting for approval");
    rerun(context, record, () => true);
    return created({});
  }),

  "actions.getWorkflowRunUsage": route<ActionsGetWorkflowRunUsageParams>([], (context, { run_id }) => {
    const [{ created_at, updated_at }] = workflowRunAt(context, run_id).attempts;
    return ok({ billable: {}, run_duration_ms: Date.parse(updated_at) - Date.parse(created_at) });
  }),

  "actions.listJobsForWorkflowRun": route<ActionsListJobsForWorkflowRunParams>(
    ["filter"],
    (context, { run_id, filter }) => {
      const record = workflowRunAt(context, run_id);
      return listJobs(context, record, filter === "all" ? [...record.attempts].reverse() : [record.attempts[0]]);
    },
  ),

  "actions.listJobsForWorkflowRunAttempt": route<ActionsListJobsForWorkflowRunAttemptParams>([], (context, params) => {
    const record = workflowRunAt(context, params.run_id);
    return listJobs(context, record, [attemptAt(record, params.attempt_number)]);
  }),

  "actions.getJobForWorkflowRun": route<ActionsGetJobForWorkflowRunParams>([], (context, { job_id }) =>
    ok(jobView(context, ...jobAt(context, job_id))),
  ),
};
