import type { ChecksUpdateParams } from "../../../index.js";
import { peel } from "../../git/objects.js";
import { type Fields, fill } from "../../models/place.js";
import { isBot } from "../../models/users.js";
import { type Context, type Sent, timeParam } from "../../server/context.js";
import { checkChoice, checkWebUrl, invalidRequest, Refusal } from "../../server/reply.js";
import { remove, sameName } from "../../state/repository.js";
import { ACTIONS_LOGIN, appIdOf } from "../apps/state.js";
import { emit } from "../events.js";
import type { RefMove } from "../git/push-events.js";
import { annotationsIn, checkOutput } from "./output.js";
import {
  type CheckRunRecord,
  CONCLUSIONS,
  checkAppsOf,
  checkRunsOf,
  type SuiteRecord,
  suitePreferencesOf,
  suiteState,
  suitesOf,
} from "./state.js";
import { runView, suiteDetails, suiteSummary } from "./views.js";

type RunParams = Omit<Sent<ChecksUpdateParams>, "check_run_id">;

/** GitHub deletes the older runs of one name in a suite. */
const MOST_NAMESAKES = 1000;

export function findSuite({ repo }: Context, sha: string, login: string): SuiteRecord | undefined {
  return suitesOf(repo).find((suite) => suite.head_sha === sha && sameName(suite.login, login));
}

/** An app has one suite for each commit, but Actions has one for each workflow run. */
export function addSuite(context: Context, head_sha: string, fields: Partial<SuiteRecord> = {}): SuiteRecord {
  const { repo } = context;
  const branch = [...repo.git.refs].find(([ref, { sha }]) => sha === head_sha && ref.startsWith("heads/"))?.[0];
  const before = repo.resolve(head_sha)?.parents[0]?.sha ?? null;
  const head_branch = branch?.slice("heads/".length) ?? null;
  const suite = { ...context.made(), head_sha, head_branch, before, isRequeued: false, runs: [], ...fields };
  suitesOf(repo).unshift(suite);
  if (isBot(suite.login) && suite.login !== ACTIONS_LOGIN) checkAppsOf(repo).add(suite.login);
  return suite;
}

/** Asks each app for its checks of a commit that was pushed to a branch. */
export function requestSuites(context: Context, { ref, before, after }: RefMove): void {
  const sha = peel(after)?.sha;
  if (!sha || !ref.startsWith("heads/")) return;
  for (const login of checkAppsOf(context.repo)) {
    if (suitePreferencesOf(context.repo).get(appIdOf(context.world, login)) === false || findSuite(context, sha, login))
      continue;
    const fields = { login, head_branch: ref.slice("heads/".length), before: before?.sha ?? "0".repeat(40) };
    emitSuite(context, "requested", addSuite(context, sha, fields));
  }
}

/** `suiteOf` is called only once the run has been found valid, so that a refusal leaves no suite behind. */
export function createRun(
  context: Context,
  params: RunParams & { name: string },
  suiteOf: () => SuiteRecord,
): CheckRunRecord {
  const fields = checkedFields(context, undefined, params);
  const suite = suiteOf();
  const { name } = params;
  const { head_sha } = suite;
  const id = context.world.nextId();
  const run: CheckRunRecord = {
    id,
    name,
    head_sha,
    status: "queued",
    started_at: context.now,
    suite,
    output: {},
    annotations: [],
  };
  const oldest = suite.runs.filter((other) => other.name === name)[MOST_NAMESAKES - 1];
  for (const runs of [checkRunsOf(context.repo), suite.runs]) {
    runs.unshift(run);
    if (oldest) remove(runs, oldest);
  }
  applyChange(context, run, fields, params, "created");
  return run;
}

export function updateRun(context: Context, run: CheckRunRecord, params: RunParams): void {
  applyChange(context, run, checkedFields(context, run, params), params);
}

/** An app may change only its own checks. A person's token stands in for any app. */
export function checkOwnSuite({ login }: Context, suite: SuiteRecord): void {
  if (!isBot(login) || !isBot(suite.login) || sameName(login, suite.login)) return;
  throw new Refusal(403, "A check can only be modified by the GitHub App that created it.");
}

export function requeue(context: Context, suite: SuiteRecord): void {
  checkOwnSuite(context, suite);
  Object.assign(suite, { isRequeued: true, updated_at: context.now });
}

export function emitRun(context: Context, action: string, run: CheckRunRecord): void {
  emit(context, "check_run", action, () => {
    const view = runView(context, run);
    const details_url = view.details_url ?? view.app?.external_url;
    return { check_run: { ...view, details_url, check_suite: suiteSummary(context, run.suite) } };
  });
}

export function emitSuite(context: Context, action: string, suite: SuiteRecord): void {
  emit(context, "check_suite", action, () => ({ check_suite: suiteDetails(context, suite) }));
}

type RunFields = Fields<CheckRunRecord>;

function checkedFields(context: Context, run: CheckRunRecord | undefined, params: RunParams): RunFields {
  const { name, details_url, external_id } = params;
  checkChoice("status", params.status, ["queued", "in_progress", "completed"]);
  checkChoice("conclusion", params.conclusion, CONCLUSIONS);
  checkWebUrl("CheckRun", "details_url", details_url);
  checkOutput(params, run === undefined);
  const status = params.conclusion || params.completed_at ? "completed" : (params.status ?? run?.status);
  const conclusion = status === "completed" ? (params.conclusion ?? run?.conclusion) : null;
  if (status === "completed" && !conclusion) throw invalidRequest(`"conclusion" wasn't supplied.`);
  const started_at = timeParam("started_at", params.started_at);
  const completed_at = conclusion
    ? (timeParam("completed_at", params.completed_at) ?? run?.completed_at ?? context.now)
    : null;
  return { name, details_url, external_id, status, conclusion, started_at, completed_at };
}

function applyChange(
  context: Context,
  run: CheckRunRecord,
  fields: RunFields,
  params: RunParams,
  action?: "created",
): void {
  const { suite } = run;
  const wasCompleted = run.status === "completed";
  const wasSuiteCompleted = suiteState(suite).status === "completed";
  const { title, summary, text } = params.output ?? {};
  fill(run, fields);
  fill(run.output, { title, summary, text });
  run.annotations.push(...annotationsIn(params));
  Object.assign(suite, { isRequeued: false, updated_at: context.now });
  if (action) emitRun(context, action, run);
  if (!wasCompleted && run.status === "completed") emitRun(context, "completed", run);
  if (!wasSuiteCompleted && suiteState(suite).status === "completed") emitSuite(context, "completed", suite);
}
