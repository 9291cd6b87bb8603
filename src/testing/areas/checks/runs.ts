import type {
  ChecksCreateParams,
  ChecksGetParams,
  ChecksListForRefParams,
  ChecksListForSuiteParams,
  ChecksUpdateParams,
} from "../../../index.js";
import { inUrl } from "../../models/place.js";
import { type Context, type Routes, route } from "../../server/context.js";
import { paged, pagedIn } from "../../server/paging.js";
import { remembered } from "../../server/remembered.js";
import { checkChoice, created, found, ok, type Reply } from "../../server/reply.js";
import { appIdOf } from "../apps/state.js";
import { commitAt } from "../git/commits.js";
import { addSuite, checkOwnSuite, createRun, emitRun, findSuite, requeue, updateRun } from "./changes.js";
import { type CheckRunRecord, checkRunsOf, currentRuns, type SuiteRecord } from "./state.js";
import { suiteAt } from "./suites.js";
import { runView } from "./views.js";

const FIELDS = [
  "name",
  "status",
  "conclusion",
  "started_at",
  "completed_at",
  "details_url",
  "external_id",
  "output",
  "actions",
] as const;
const FILTERS = ["check_name", "status", "filter"] as const;

export function runAt({ repo }: Context, id: number): CheckRunRecord {
  return found(checkRunsOf(repo).find((run) => run.id === id));
}

function listRuns(
  context: Context,
  sha: string,
  { check_name, status, filter }: Pick<ChecksListForRefParams, (typeof FILTERS)[number]>,
  isWanted: (suite: SuiteRecord) => boolean,
): Reply {
  const { repo } = context;
  checkChoice("filter", filter, ["latest", "all"]);
  checkChoice("status", status, ["queued", "in_progress", "completed"]);
  const matching = remembered(context, () => {
    const runs =
      filter === "all" ? checkRunsOf(repo).filter(({ head_sha }) => head_sha === sha) : currentRuns(repo, sha);
    return runs.filter(
      (run) => isWanted(run.suite) && run.name === (check_name ?? run.name) && run.status === (status ?? run.status),
    );
  });
  return pagedIn("check_runs", context, matching, (run) => runView(context, run));
}

export const checkRuns: Routes = {
  "checks.create": route<ChecksCreateParams>([...FIELDS, "head_sha"], (context, params) => {
    const { sha } = commitAt(context, params.head_sha);
    const run = createRun(context, params, () => findSuite(context, sha, context.login) ?? addSuite(context, sha));
    return created(runView(context, run));
  }),

  "checks.update": route<ChecksUpdateParams>(FIELDS, (context, params) => {
    const run = runAt(context, params.check_run_id);
    checkOwnSuite(context, run.suite);
    updateRun(context, run, params);
    return ok(runView(context, run));
  }),

  "checks.get": route<ChecksGetParams>([], (context, { check_run_id }) =>
    ok(runView(context, runAt(context, check_run_id))),
  ),

  "checks.listAnnotations": route<ChecksGetParams>([], (context, { check_run_id }) => {
    const { annotations, head_sha } = runAt(context, check_run_id);
    return paged(context, annotations, (annotation) => ({
      ...annotation,
      blob_href: `${context.place.web}/blob/${head_sha}/${inUrl(annotation.path)}`,
    }));
  }),

  "checks.rerequestRun": route<ChecksGetParams>([], (context, { check_run_id }) => {
    const run = runAt(context, check_run_id);
    requeue(context, run.suite);
    emitRun(context, "rerequested", run);
    return created({});
  }),

  "checks.listForRef": route<ChecksListForRefParams>([...FILTERS, "app_id"], (context, { ref, app_id, ...filters }) =>
    listRuns(
      context,
      commitAt(context, ref).sha,
      filters,
      ({ login }) => !app_id || app_id === appIdOf(context.world, login),
    ),
  ),

  "checks.listForSuite": route<ChecksListForSuiteParams>(FILTERS, (context, { check_suite_id, ...filters }) => {
    const suite = suiteAt(context, check_suite_id);
    return listRuns(context, suite.head_sha, filters, (other) => other === suite);
  }),
};
