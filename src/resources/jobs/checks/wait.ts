import type { Connection } from "../../../client/connection.js";
import { checkFunction, invalid } from "../../../errors/arguments.js";
import { ArgumentError, ChecksFailedError, type CommitCheck } from "../../../errors/index.js";
import { Clock } from "../../../support/clock.js";
import { nearest } from "../../../support/nearest.js";
import { abridge, oneLine } from "../../../support/text.js";
import { checkParams, type Job } from "../job.js";
import { readBranch, readName } from "../names.js";
import { poll, startWait } from "../poll.js";
import type { WaitOptions } from "../wait-options.js";
import { conclusionOf, type Selection, timeOf } from "./evidence.js";
import { CheckReader, type Reading } from "./read.js";
import { requiredChecks } from "./required.js";
import type { ReposWaitForChecksParams } from "./types.js";
import { judge } from "./verdict.js";

const MOST_NAMED = 10;
/** A name in `only` may be that of a job which has yet to start. After this long it gets a warning all the same. */
const WARN_AFTER = 60_000;
const UNSEEN =
  "without the permission actions: read, a workflow run that has no job yet, or that failed to start, is not seen";

export async function waitForChecks(
  connection: Connection,
  params: ReposWaitForChecksParams,
  options: WaitOptions | undefined,
): Promise<CommitCheck[]> {
  checkParams("repos.waitForChecks", params, ["ref", "only", "ignore", "requiredBy", "onProgress"]);
  checkFunction("onProgress", params.onProgress);
  const ref = readName("ref", params.ref);
  const wait = startWait(connection, params, options);
  const selection = await selectionOf(wait.job, params);
  const reader = new CheckReader(ref, selection);
  const clock = new Clock();
  const warnAt = clock.now() + Math.min(WARN_AFTER, wait.maxWait / 2);
  let hasWarned = false;
  let failedBefore = false;
  /** What the poll before saw, if all had passed. */
  let passedBefore: string | undefined;

  return poll(wait, async (job, isLast) => {
    const reading = await reader.read(job);
    const { checks, missing } = judge(reading, selection);
    const commit = oneLine(reading.sha);
    connection.reporter.guard("onProgress", () => params.onProgress?.([...checks]));

    // The lists are read at different moments. A failure that may be due only to that must show in two polls.
    const failed = checks.filter(({ state }) => state === "failed");
    const isSure =
      reading.isWhole && failed.some(({ kind, detail }) => kind !== "workflow_run" || detail === "startup_failure");
    if (failed.length > 0 && (isSure || failedBefore || isLast))
      throw failure(reading.sha, checks, failed, reader.seesRuns);
    failedBefore = failed.length > 0;

    const absent = missing.map(({ name, appId }) => `${name} (not reported${appId ? ` by app ${appId}` : ""})`);
    const open = [
      ...checks.filter(({ state }) => state !== "passed").map(({ name, detail }) => `${name} (${detail})`),
      ...absent,
    ];
    if (!selection.only && checks.length === 0) open.push("none has been reported");
    if (!reading.isWhole) open.unshift("GitHub did not list them all");

    // One job's end starts the next, or another workflow, and for a moment between the two all looks green.
    const { seen, changedAt } = activityIn(reading, selection);
    const isSettled =
      selection.only || seen === passedBefore || reading.now - changedAt >= wait.interval || wait.maxWait === 0;
    passedBefore = open.length === 0 ? seen : undefined;
    if (open.length === 0 && isSettled) {
      if (!reader.seesRuns) job.warn(`the checks on ${commit} have passed, but ${UNSEEN}`);
      return { result: checks };
    }
    const awaited = `the checks on ${commit}: ${listed(open) || "any that are still to start"}`;
    if (missing.length === 0) return { awaited };

    const everything = judge(reading, { only: undefined, ignore: [] }).checks;
    const existing = everything.map(({ name, kind, detail }) =>
      kind === "workflow_run" ? `${name} (a run, ${detail})` : name,
    );
    const isWanted = (name: string): boolean => checks.some((check) => check.name === name);
    const similar = existing.filter(
      (name) => !isWanted(name) && missing.some((wanted) => isSimilar(wanted.name, name)),
    );
    const names = `The checks that exist: ${listed([...new Set([...similar, ...existing])]) || "none"}`;
    const isIdle = everything.length > 0 && everything.every(({ state }) => state !== "pending");
    if (!hasWarned && (similar.length > 0 || isIdle || clock.now() >= warnAt)) {
      hasWarned = true;
      const wanted = missing.map(({ name, appId }) => (appId ? `${name} (from app ${appId})` : name));
      job.warn(`no check on ${commit} has the name ${listed(wanted)} so far. ${names}`);
    }
    return { awaited: `${awaited}. ${names}` };
  });
}

async function selectionOf(job: Job, params: ReposWaitForChecksParams): Promise<Selection> {
  const ignore = nameList("ignore", params.ignore) ?? [];
  const only = nameList("only", params.only)?.filter((name) => !ignore.includes(name));
  if (only?.length === 0) throw new ArgumentError("only", '"only" leaves no check to wait for.');
  if (params.requiredBy === undefined) return { only: only?.map((name) => ({ name })), ignore };
  if (only) throw new ArgumentError("requiredBy", 'Give "only" or "requiredBy", and not both.');
  return { only: await requiredChecks(job, readBranch("requiredBy", params.requiredBy), ignore), ignore };
}

/** What has happened on the commit, as text to compare, and when the last of it did. An ignored job starts others too. */
function activityIn(
  { checks, runs, statuses, now }: Reading,
  { ignore }: Selection,
): { seen: string; changedAt: number } {
  const events = [
    ...checks.filter(conclusionOf).map(({ name, completed_at }) => [name, completed_at]),
    ...statuses
      .filter(({ context }) => !ignore.includes(context))
      .map(({ context, updated_at }) => [context, updated_at]),
    ...runs.flatMap(({ name, run_started_at }) => (run_started_at ? [[name, run_started_at]] : [])),
  ];
  const changedAt = events.reduce((last, [, time]) => Math.max(last, timeOf(time) || now), 0);
  return { seen: JSON.stringify(events), changedAt };
}

function failure(
  sha: string,
  checks: CommitCheck[],
  failed: CommitCheck[],
  seesRuns: boolean | undefined,
): ChecksFailedError {
  const names = failed.map(({ name, kind, detail, url }) => {
    const reason = detail === "skipped" ? "skipped after another job had failed" : detail;
    return `${kind === "workflow_run" ? "the run of " : ""}${name} (${reason}${url ? `, ${url}` : ""})`;
  });
  const hint = seesRuns ? "" : " With the permission actions: read, a newer run would replace an older one.";
  return new ChecksFailedError(`Checks failed on ${oneLine(sha)}: ${listed(names)}.${hint}`, { sha, checks });
}

/** Whether `wanted` may be a slip for `name`, as `test` is for the matrix job `test (22)` or for `CI / test`. */
function isSimilar(wanted: string, name: string): boolean {
  return name.toLowerCase().includes(wanted.toLowerCase()) || nearest(wanted, [name]) !== undefined;
}

function listed(names: readonly string[]): string {
  return abridge(
    names.map((name) => oneLine(name, 300)),
    MOST_NAMED,
  ).join(", ");
}

function nameList(parameter: string, names: unknown): string[] | undefined {
  if (names === undefined) return undefined;
  if (Array.isArray(names) && names.every((name) => typeof name === "string")) {
    return names.map((name) => name && readName(parameter, name));
  }
  throw invalid(parameter, "an array of check names", names);
}
