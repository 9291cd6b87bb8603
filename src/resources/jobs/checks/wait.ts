import type { Connection } from "../../../client/connection.js";
import { checkFunction, invalid } from "../../../errors/arguments.js";
import { ArgumentError, ChecksFailedError, type CommitCheck } from "../../../errors/index.js";
import { Clock } from "../../../support/clock.js";
import { nearest } from "../../../support/nearest.js";
import { abridge, oneLine } from "../../../support/text.js";
import { checkParams } from "../job.js";
import { readName } from "../names.js";
import { poll, startWait } from "../poll.js";
import type { WaitOptions } from "../wait-options.js";
import { CheckReader } from "./read.js";
import type { ReposWaitForChecksParams } from "./types.js";

const MOST_NAMED = 10;
/** A name in `only` may be that of a job which has yet to start. After this long it gets a warning all the same. */
const WARN_AFTER = 60_000;

export async function waitForChecks(
  connection: Connection,
  params: ReposWaitForChecksParams,
  options: WaitOptions | undefined,
): Promise<CommitCheck[]> {
  checkParams("repos.waitForChecks", params, ["ref", "only", "ignore", "onProgress"]);
  checkFunction("onProgress", params.onProgress);
  const ignore = nameList("ignore", params.ignore) ?? [];
  const only = nameList("only", params.only)?.filter((name) => !ignore.includes(name));
  if (only?.length === 0) throw new ArgumentError("only", '"only" leaves no check to wait for.');
  const counts = (name: string): boolean => (only ? only.includes(name) : !ignore.includes(name));
  const wait = startWait(connection, params, options);
  const reader = new CheckReader(readName("ref", params.ref), ignore);
  const clock = new Clock();
  const warnAt = clock.now() + Math.min(WARN_AFTER, wait.maxWait / 2);
  let hasWarned = false;
  let passedBefore = 0;

  return poll(wait, async (job, isLast) => {
    const { sha, entries, isWhole } = await reader.read(job);
    const counted = entries.filter(({ check }) => counts(check.name));
    const checks = counted.map(({ check }) => check);
    connection.reporter.guard("onProgress", () => params.onProgress?.([...checks]));
    const failed = checks.filter(({ state }) => state === "failed");
    if (failed.length > 0) {
      const names = failed.map(({ name, detail, url }) => `${name} (${detail}${url ? `, ${url}` : ""})`);
      const hint = reader.knowsWorkflows
        ? ""
        : " With the permission actions: read, only each workflow's newest run would count.";
      throw new ChecksFailedError(`Checks failed on ${oneLine(sha)}: ${listed(names)}.${hint}`, { sha, checks });
    }
    const missing = (only ?? []).filter((name) => !checks.some((check) => check.name === name));
    const open = [
      ...checks.filter(({ state }) => state === "pending").map(({ name, detail }) => `${name} (${detail})`),
      ...missing.map((name) => `${name} (not reported)`),
    ];
    if (!only && checks.length === 0) open.push("none has been reported");
    if (!isWhole) open.push("GitHub did not list them all");
    // One job's end starts the next, and for a moment between the two all looks green.
    const isSettled = only || passedBefore === checks.length || counted.every(({ age }) => age >= wait.interval);
    passedBefore = open.length === 0 ? checks.length : 0;
    if (open.length === 0 && (isSettled || isLast)) return { result: checks };
    const awaited = `the checks on ${oneLine(sha)}: ${listed(open)}`;
    if (missing.length === 0) return { awaited };

    const existing = [...new Set(entries.map(({ check }) => check.name))];
    const similar = existing.filter((name) => !counts(name) && missing.some((wanted) => isSimilar(wanted, name)));
    const names = `The checks that exist: ${listed([...new Set([...similar, ...existing])]) || "none"}`;
    const isIdle = entries.length > 0 && entries.every(({ check }) => check.state !== "pending");
    if (!hasWarned && (similar.length > 0 || isIdle || clock.now() >= warnAt)) {
      hasWarned = true;
      job.warn(`no check on ${oneLine(sha)} has the name ${listed(missing)} so far. ${names}`);
    }
    return { awaited: `${awaited}. ${names}` };
  });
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
