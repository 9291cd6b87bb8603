import type {
  CheckRun,
  ChecksCreateParams,
  ChecksGetParams,
  ChecksListForRefParams,
  ChecksUpdateParams,
  CommitStatus,
  ReposCreateCommitStatusParams,
  ReposGetCombinedStatusForRefParams,
} from "../../../index.js";
import { checkRunModel, statusModel } from "../../models/commits.js";
import { fill } from "../../models/place.js";
import { type Context, type Routes, route, type Sent, timeParam } from "../../server/context.js";
import { paged, slice } from "../../server/paging.js";
import { checkChoice, checkLength, checkWebUrl, created, found, invalidRequest, ok } from "../../server/reply.js";
import { type RepoState, sameName } from "../../state/repository.js";
import { commitAt } from "../git/commits.js";
import { repoView } from "../repos/views.js";
import { type CheckRunRecord, checkRunsOf, type StatusRecord, statusesOf } from "./state.js";

const RUN_FIELDS = [
  "name",
  "status",
  "conclusion",
  "started_at",
  "completed_at",
  "details_url",
  "external_id",
  "output",
] as const;
const CONCLUSIONS = ["success", "failure", "neutral", "cancelled", "skipped", "timed_out", "action_required", "stale"];

/** The newest status of each context, oldest first. */
export function currentStatuses(repo: RepoState, sha: string): StatusRecord[] {
  const all = statusesOf(repo).filter((status) => status.sha === sha);
  return all.filter((status) => all.find(({ context }) => sameName(context, status.context)) === status).reverse();
}

/** The newest run of each name. */
export function currentRuns(repo: RepoState, sha: string): CheckRunRecord[] {
  const all = checkRunsOf(repo).filter(({ head_sha }) => head_sha === sha);
  return all.filter((run) => all.find(({ name }) => name === run.name) === run);
}

function statusView(context: Context, { sha, login, ...fields }: StatusRecord): CommitStatus {
  return statusModel(context.place, sha, { ...fields, creator: context.user(login) });
}

function runView({ place }: Context, { output, ...fields }: CheckRunRecord): CheckRun {
  const run = checkRunModel(place, fields);
  fill(run.output, output);
  return run;
}

function runAt({ repo }: Context, id: number): CheckRunRecord {
  return found(checkRunsOf(repo).find((run) => run.id === id));
}

function changeRun(
  context: Context,
  run: CheckRunRecord,
  params: Omit<Sent<ChecksUpdateParams>, "check_run_id">,
): void {
  const { name, details_url, external_id, output } = params;
  checkChoice("status", params.status, ["queued", "in_progress", "completed"]);
  checkChoice("conclusion", params.conclusion, CONCLUSIONS);
  const status = params.conclusion || params.completed_at ? "completed" : (params.status ?? run.status);
  const conclusion = status === "completed" ? (params.conclusion ?? run.conclusion) : null;
  if (status === "completed" && !conclusion) throw invalidRequest(`"conclusion" wasn't supplied.`);
  const started_at = timeParam("started_at", params.started_at);
  const completed_at = conclusion
    ? (timeParam("completed_at", params.completed_at) ?? run.completed_at ?? context.now)
    : null;
  fill(run, { name, details_url, external_id, status, conclusion, started_at, completed_at });
  const annotations_count = (run.output.annotations_count ?? 0) + (output?.annotations?.length ?? 0);
  fill(run.output, { title: output?.title, summary: output?.summary, text: output?.text, annotations_count });
}

export const checks: Routes = {
  "repos.createCommitStatus": route<ReposCreateCommitStatusParams>(
    ["state", "context", "description", "target_url"],
    (context, params) => {
      const { state, description, target_url } = params;
      const { sha } = commitAt(context, params.sha);
      checkChoice("state", state, ["error", "failure", "pending", "success"]);
      checkLength("Status", "description", description, 140);
      checkWebUrl("Status", "target_url", target_url);
      const status = { ...context.made(), sha, state, context: params.context ?? "default", description, target_url };
      statusesOf(context.repo).unshift(status);
      return created(statusView(context, status));
    },
  ),

  "repos.listCommitStatusesForRef": route<ReposGetCombinedStatusForRefParams>([], (context, { ref }) => {
    const { sha } = found(context.repo.resolve(ref));
    const all = statusesOf(context.repo).filter((status) => status.sha === sha);
    return paged(context, all, (status) => statusView(context, status));
  }),

  "repos.getCombinedStatusForRef": route<ReposGetCombinedStatusForRefParams>([], (context, { ref }) => {
    const { sha } = found(context.repo.resolve(ref), "Ref not found");
    const all = currentStatuses(context.repo, sha);
    const has = (...states: string[]): boolean => all.some(({ state }) => states.includes(state));
    const { items, headers } = slice(context, all);
    const commit_url = `${context.place.api}/commits/${sha}`;
    const json = {
      state: has("error", "failure") ? "failure" : has("pending") || all.length === 0 ? "pending" : "success",
      statuses: items.map((status) => ({ ...statusView(context, status), creator: undefined })),
      sha,
      total_count: all.length,
      repository: repoView(context),
      commit_url,
      url: `${commit_url}/status`,
    };
    return ok(json, headers);
  }),

  "checks.create": route<ChecksCreateParams>([...RUN_FIELDS, "head_sha"], (context, params) => {
    const { name } = params;
    const head_sha = commitAt(context, params.head_sha).sha;
    const run = { id: context.world.nextId(), name, head_sha, status: "queued", started_at: context.now, output: {} };
    changeRun(context, run, params);
    checkRunsOf(context.repo).unshift(run);
    return created(runView(context, run));
  }),

  "checks.update": route<ChecksUpdateParams>(RUN_FIELDS, (context, params) => {
    const run = runAt(context, params.check_run_id);
    changeRun(context, run, params);
    return ok(runView(context, run));
  }),

  "checks.get": route<ChecksGetParams>([], (context, { check_run_id }) =>
    ok(runView(context, runAt(context, check_run_id))),
  ),

  "checks.listForRef": route<ChecksListForRefParams>(
    ["check_name", "status", "filter"],
    (context, { ref, check_name, status, filter }) => {
      const { repo } = context;
      const { sha } = commitAt(context, ref);
      checkChoice("filter", filter, ["latest", "all"]);
      const runs =
        filter === "all" ? checkRunsOf(repo).filter(({ head_sha }) => head_sha === sha) : currentRuns(repo, sha);
      const all = runs.filter((run) => run.name === (check_name ?? run.name) && run.status === (status ?? run.status));
      const { items, headers } = slice(context, all);
      return ok({ total_count: all.length, check_runs: items.map((run) => runView(context, run)) }, headers);
    },
  ),
};
