// The routes with which people and apps let a held job go, or turn it down.

import type {
  ActionsGetPendingDeploymentsForRunParams,
  ActionsGetReviewsForRunParams,
  ActionsReviewPendingDeploymentsForRunParams,
} from "../../../index.js";
import { type Context, type Routes, route } from "../../server/context.js";
import { checkChoice, invalidRequest, NO_CONTENT, ok, Refusal } from "../../server/reply.js";
import { sameName } from "../../state/repository.js";
import { botOf } from "../apps/state.js";
import { environmentSummary, reviewerViews } from "../environments/environments.js";
import type { EnvironmentRecord } from "../environments/state.js";
import { emit } from "../events.js";
import { accountWithId, isInTeam, ownerOf, teamsOf } from "../orgs/state.js";
import { advanceRun } from "./changes.js";
import { type HeldJob, heldJobView, waitingJobs } from "./holds.js";
import { type HoldRecord, type WorkflowRunRecord, workflowRunAt } from "./state.js";
import { workflowRunView } from "./views.js";

const STATES = ["approved", "rejected"];

interface CustomReview {
  run_id: number;
  environment_name: string;
  state?: string;
  comment?: string;
}

function mayReview(context: Context, record: WorkflowRunRecord, { environment, needsReview }: HoldRecord): boolean {
  const user = context.world.accounts.get(context.caller?.toLowerCase() ?? "");
  if (!needsReview || !user) return false;
  if (environment.prevent_self_review && sameName(user.login, record.attempts[0].login)) return false;
  return (environment.reviewers ?? []).some(({ type, id }) =>
    type === "Team"
      ? teamsOf(ownerOf(context)).some((team) => team.id === id && isInTeam(team, user))
      : accountWithId(context, id) === user,
  );
}

function nothingPending(): Refusal {
  return new Refusal(422, "Validation Failed", ["No pending deployment requests to approve or reject"]);
}

function environmentsIn(jobs: readonly HeldJob[]): EnvironmentRecord[] {
  return [...new Set(jobs.map(({ hold }) => hold.environment))];
}

function addReview(context: Context, record: WorkflowRunRecord, jobs: HeldJob[], state: string, comment = ""): void {
  record.attempts[0].reviews.unshift({ login: context.login, state, comment, environments: environmentsIn(jobs) });
  for (const { hold } of jobs) hold.isRejected = state === "rejected";
  advanceRun(context, record, {});
}

export const deploymentReviews: Routes = {
  "actions.getPendingDeploymentsForRun": route<ActionsGetPendingDeploymentsForRunParams>([], (context, { run_id }) => {
    const record = workflowRunAt(context, run_id);
    const latest = new Map(waitingJobs(record).map(({ hold }) => [hold.environment, hold]));
    return ok(
      Array.from(latest, ([environment, hold]) => ({
        environment: environmentSummary(context, environment),
        wait_timer: hold.wait_timer,
        wait_timer_started_at: hold.wait_timer > 0 ? hold.started_at : null,
        current_user_can_approve: mayReview(context, record, hold),
        reviewers: reviewerViews(context, environment),
      })),
    );
  }),

  "actions.getReviewsForRun": route<ActionsGetReviewsForRunParams>([], (context, { run_id }) =>
    ok(
      workflowRunAt(context, run_id).attempts[0].reviews.map(({ login, environments, ...review }) => ({
        ...review,
        user: context.user(login),
        environments: environments.map((one) => ({
          ...environmentSummary(context, one),
          created_at: one.created_at,
          updated_at: one.updated_at,
        })),
      })),
    ),
  ),

  "actions.reviewPendingDeploymentsForRun": route<ActionsReviewPendingDeploymentsForRunParams>(
    ["environment_ids", "state", "comment"],
    (context, { run_id, environment_ids, state, comment }) => {
      const record = workflowRunAt(context, run_id);
      checkChoice("state", state, STATES);
      const jobs = waitingJobs(record).filter(
        ({ hold }) => environment_ids.includes(hold.environment.id) && mayReview(context, record, hold),
      );
      if (!jobs[0]) throw nothingPending();
      const since = jobs[0].hold.started_at;
      for (const { hold } of jobs) hold.needsReview = false;
      emit(context, "deployment_review", state, () => ({
        approver: context.user(context.login),
        comment,
        since,
        reviewers: environmentsIn(jobs).flatMap((environment) => reviewerViews(context, environment)),
        workflow_job_runs: jobs.map(heldJobView),
        workflow_run: workflowRunView(context, record),
      }));
      addReview(context, record, jobs, state, comment);
      return ok(jobs.flatMap(({ hold }) => hold.deployment ?? []));
    },
  ),

  "actions.reviewCustomGatesForRun": route<CustomReview>(
    ["environment_name", "state", "comment"],
    (context, { run_id, environment_name, state, comment }) => {
      const record = workflowRunAt(context, run_id);
      checkChoice("state", state, STATES);
      if (!state && comment === undefined) throw invalidRequest('"state" or "comment" must be supplied.');
      const jobs = waitingJobs(record).filter(
        ({ hold }) =>
          sameName(hold.environment.name, environment_name) && hold.apps.some((app) => botOf(app) === context.login),
      );
      if (jobs.length === 0) throw nothingPending();
      if (state) for (const { hold } of jobs) hold.apps = hold.apps.filter((app) => botOf(app) !== context.login);
      addReview(context, record, jobs, state ?? "pending", comment);
      return NO_CONTENT;
    },
  ),
};
