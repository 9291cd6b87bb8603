import type { Connection } from "../../../client/connection.js";
import { invalid } from "../../../errors/arguments.js";
import { ArgumentError, ChecksFailedError, type CommitCheck } from "../../../errors/index.js";
import { oneLine } from "../../../support/text.js";
import { checkParams } from "../job.js";
import { poll, startWait } from "../poll.js";
import type { WaitOptions } from "../wait-options.js";
import { readChecks } from "./read.js";
import type { ReposWaitForChecksParams } from "./types.js";

const MOST_NAMED = 10;

export async function waitForChecks(
  connection: Connection,
  params: ReposWaitForChecksParams,
  options: WaitOptions | undefined,
): Promise<CommitCheck[]> {
  checkParams("repos.waitForChecks", params, ["ref", "only", "ignore"]);
  const ignore = nameList("ignore", params.ignore) ?? [];
  const only = nameList("only", params.only)?.filter((name) => !ignore.includes(name));
  if (only?.length === 0) throw new ArgumentError("only", '"only" leaves no check to wait for.');
  const counts = (name: string): boolean => (only ? only.includes(name) : !ignore.includes(name));
  const wait = startWait(connection, params, options);
  let { ref } = params;
  let passedBefore = 0;

  return poll(wait, async (isLast) => {
    const { sha, entries, isWhole } = await readChecks(wait.job, ref);
    ref = sha;
    const counted = entries.filter(({ check }) => counts(check.name));
    const checks = counted.map(({ check }) => check);
    const failed = checks.filter(({ state }) => state === "failed");
    if (failed.length > 0) {
      const names = failed.map(({ name, detail, url }) => `${name} (${detail}${url ? `, ${url}` : ""})`);
      throw new ChecksFailedError(`Checks failed on ${oneLine(sha)}: ${listed(names)}.`, { sha, checks });
    }
    const open = openChecks(checks, only ?? []);
    if (!isWhole) open.push("GitHub did not list them all");
    // One job's end starts the next, and for a moment between the two all looks green.
    const isSettled = only || passedBefore === checks.length || counted.every(({ age }) => age >= wait.interval);
    passedBefore = open.length === 0 ? checks.length : 0;
    if (open.length === 0 && (isSettled || isLast)) return { result: checks };
    return { awaited: `the checks on ${oneLine(sha)}: ${listed(open)}` };
  });
}

/** What stands between these checks and a pass, in words. */
function openChecks(checks: readonly CommitCheck[], expected: readonly string[]): string[] {
  if (checks.length + expected.length === 0) return ["none has been reported"];
  return [
    ...checks.filter(({ state }) => state === "pending").map(({ name, detail }) => `${name} (${detail})`),
    ...expected.filter((name) => !checks.some((check) => check.name === name)).map((name) => `${name} (not reported)`),
  ];
}

function listed(names: readonly string[]): string {
  const rest = names.length > MOST_NAMED ? [`and ${names.length - MOST_NAMED} more`] : [];
  return [...names.slice(0, MOST_NAMED).map((name) => oneLine(name, 300)), ...rest].join(", ");
}

function nameList(parameter: string, names: unknown): string[] | undefined {
  if (names === undefined) return undefined;
  if (Array.isArray(names) && names.every((name) => typeof name === "string")) return [...names];
  throw invalid(parameter, "an array of check names", names);
}
