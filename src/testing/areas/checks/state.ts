import type { CheckAnnotation, CheckRun, CommitStatus } from "../../../index.js";
import type { Fields, Given } from "../../models/place.js";
import type { Made, RepoState } from "../../state/repository.js";
import { slot } from "../../state/slot.js";

export interface StatusRecord extends Made, Pick<CommitStatus, "state" | "context"> {
  sha: string;
  description: string | null | undefined;
  target_url: string | null | undefined;
}

/** Its `login` stands for its app. */
export interface SuiteRecord extends Made {
  head_sha: string;
  head_branch: string | null;
  before: string | null;
  /** Whether it was requested again, and none of its runs has changed since. */
  isRequeued: boolean;
  /** Newest first. */
  runs: CheckRunRecord[];
  /** That of its workflow run, if that ended without a job. */
  conclusion?: string | null;
}

export interface CheckRunRecord extends Given<Omit<CheckRun, "output">, "id" | "name" | "head_sha" | "status"> {
  suite: SuiteRecord;
  output: Fields<CheckRun["output"]>;
  annotations: Omit<CheckAnnotation, "blob_href">[];
}

/** All three are newest first. */
export const statusesOf = slot<RepoState, StatusRecord[]>(() => []);
export const suitesOf = slot<RepoState, SuiteRecord[]>(() => []);
export const checkRunsOf = slot<RepoState, CheckRunRecord[]>(() => []);

/** The logins of the apps that get a suite for each push. An app joins with its first suite. */
export const checkAppsOf = slot<RepoState, Set<string>>(() => new Set());
/** By an app's id, whether it wants those suites. */
export const suitePreferencesOf = slot<RepoState, Map<number, boolean>>(() => new Map());

/** A suite takes the first of these that any of its runs has. */
export const CONCLUSIONS = [
  "action_required",
  "cancelled",
  "timed_out",
  "failure",
  "stale",
  "success",
  "neutral",
  "skipped",
];

function firstOfEach<Item>(items: readonly Item[], keyOf: (item: Item) => string): Item[] {
  const seen = new Set<string>();
  return items.filter((item) => !seen.has(keyOf(item)) && seen.add(keyOf(item)));
}

/** The newest status of each context, oldest first. */
export function currentStatuses(repo: RepoState, sha: string): StatusRecord[] {
  const all = statusesOf(repo).filter((status) => status.sha === sha);
  return firstOfEach(all, ({ context }) => context.toLowerCase()).reverse();
}

/** The newest run of each name in each suite. */
export function currentRuns(repo: RepoState, sha: string): CheckRunRecord[] {
  const all = checkRunsOf(repo).filter(({ head_sha }) => head_sha === sha);
  return firstOfEach(all, ({ suite, name }) => `${suite.id} ${name}`);
}

export function currentRunsIn(suite: SuiteRecord): CheckRunRecord[] {
  return firstOfEach(suite.runs, ({ name }) => name);
}

export function suiteState(suite: SuiteRecord): { status: string; conclusion: string | null } {
  if (suite.conclusion) return { status: "completed", conclusion: suite.conclusion };
  const runs = currentRunsIn(suite);
  if (suite.isRequeued || runs.every(({ status }) => status === "queued"))
    return { status: "queued", conclusion: null };
  if (runs.some(({ status }) => status !== "completed")) return { status: "in_progress", conclusion: null };
  const conclusion = CONCLUSIONS.find((word) => runs.some((run) => run.conclusion === word)) ?? null;
  return { status: "completed", conclusion };
}
