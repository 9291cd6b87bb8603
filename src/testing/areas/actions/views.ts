import type { Workflow, WorkflowRun } from "../../../index.js";
import { identity, inUrl } from "../../models/place.js";
import type { Context } from "../../server/context.js";
import { suiteDetails } from "../checks/views.js";
import { emit } from "../events.js";
import { repoSummary } from "../repos/views.js";
import type { ArtifactRecord, AttemptRecord, JobRecord, WorkflowRecord, WorkflowRunRecord } from "./state.js";
export function workflowView({ place, repo }: Context, workflow: WorkflowRecord): Workflow {
  const { id, name, path, state, created_at, updated_at } = workflow;
  return {
    ...identity("W", id),
    name,
    path,
    state,
    created_at,
    updated_at,
    url: `${place.api}/actions/workflows/${id}`,
    html_url: `${place.web}/blob/${inUrl(`${repo.settings.default_branch}/${path}`)}`,
    badge_url: `${place.web}/workflows/${inUrl(name)}/badge.svg`,
  };
}

export function workflowRunView(context: Context, record: WorkflowRunRecord, attempt?: AttemptRecord): WorkflowRun {
  const { id, workflow, suite, run_number, event, display_title } = record;
  const { number, status, conclusion, login, created_at, updated_at } = attempt ?? record.attempts[0];
  const { api, web } = context.place;
  const url = `${api}/actions/runs/${id}`;
  const own = attempt ? `${url}/attempts/${number}` : url;
  const { head_commit, pull_requests } = suiteDetails(context, suite) as WorkflowRun;
  const repository = repoSummary(context, context.repo) as WorkflowRun["repository"];
  return {
    ...identity("WFR", id),
    name: workflow.name,
    path: workflow.path,
    workflow_id: workflow.id,
    head_branch: suite.head_branch,
    head_sha: suite.head_sha,
    display_title,
    run_number,
    event,
    status,
    conclusion,
    check_suite_id: suite.id,
    check_suite_node_id: identity("CS", suite.id).node_id,
    pull_requests,
    created_at: attempt ? created_at : record.created_at,
    updated_at,
    actor: context.user(record.login),
    triggering_actor: context.user(login),
    run_attempt: number,
    run_started_at: created_at,
    referenced_workflows: [],
    url,
    html_url: `${web}/actions/runs/${id}`,
    jobs_url: `${own}/jobs`,
    logs_url: `${own}/logs`,
    check_suite_url: `${api}/check-suites/${suite.id}`,
    artifacts_url: `${url}/artifacts`,
    cancel_url: `${url}/cancel`,
    rerun_url: `${url}/rerun`,
    previous_attempt_url: number > 1 ? `${url}/attempts/${number - 1}` : null,
    workflow_url: `${api}/actions/workflows/${workflow.id}`,
    head_commit,
    repository,
    head_repository: repository,
  };
}

/** A job that has not started shows no steps. If a job did not succeed, its last step has that conclusion. */
function stepViews({ check, steps }: JobRecord): object[] {
  const { status, conclusion, started_at, completed_at = null } = check;
  if (status === "queued" || status === "waiting" || conclusion === "skipped") return [];
  const ending =
    conclusion === "cancelled"
      ? conclusion
      : conclusion === "success" || conclusion === "neutral"
        ? "success"
        : "failure";
  return steps.map((name, index) => {
    const step = { name, number: index + 1, started_at };
    if (index < steps.length - 1)
      return { ...step, status: "completed", conclusion: "success", completed_at: started_at };
    return { ...step, status, conclusion: conclusion ? ending : null, completed_at };
  });
}

export function jobView({ place }: Context, record: WorkflowRunRecord, attempt: AttemptRecord, job: JobRecord): object {
  const { id, name, head_sha, status, conclusion = null, started_at, completed_at = null } = job.check;
  const hasRunner = status !== "queued" && status !== "waiting";
  return {
    ...identity("CR", id),
    run_id: record.id,
    run_attempt: attempt.number,
    workflow_name: record.workflow.name,
    head_branch: record.suite.head_branch,
    head_sha,
    name,
    status,
    conclusion,
    created_at: job.created_at,
    started_at,
    completed_at,
    steps: stepViews(job),
    labels: job.labels,
    runner_id: hasRunner ? 1 : null,
    runner_name: hasRunner ? "GitHub Actions 1" : null,
    runner_group_id: hasRunner ? 0 : null,
    runner_group_name: hasRunner ? "GitHub Actions" : null,
    url: `${place.api}/actions/jobs/${id}`,
    html_url: `${place.web}/actions/runs/${record.id}/job/${id}`,
    run_url: `${place.api}/actions/runs/${record.id}`,
    check_run_url: `${place.api}/check-runs/${id}`,
  };
}

export function artifactView({ place, repo, now }: Context, artifact: ArtifactRecord): object {
  const { id, name, zip, digest, created_at, updated_at, expires_at } = artifact;
  const { head_branch, head_sha } = artifact.run.suite;
  const url = `${place.api}/actions/artifacts/${id}`;
  const repository_id = repo.settings.id;
  return {
    ...identity("AR", id),
    name,
    size_in_bytes: zip.length,
    url,
    archive_download_url: `${url}/zip`,
    expired: expires_at <= now,
    digest,
    created_at,
    updated_at,
    expires_at,
    workflow_run: {
      id: artifact.run.id,
      repository_id,
      head_repository_id: repository_id,
      head_branch: head_branch ?? "",
      head_sha,
    },
  };
}

export function emitJob(context: Context, record: WorkflowRunRecord, job: JobRecord): void {
  emit(context, "workflow_job", job.check.status, () => ({
    workflow_job: jobView(context, record, record.attempts[0], job),
  }));
}
