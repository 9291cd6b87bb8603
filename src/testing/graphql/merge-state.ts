// Whether a pull request can be merged now, and merging it once it can.

import { currentRuns, currentStatuses } from "../areas/checks/state.js";
import { isPull, openIssuesOf, type PullIssue } from "../areas/issues/state.js";
import { classicRules, rulesetRules } from "../areas/protection/binding-rules.js";
import { asAnyone, isBehind, isMergeBlocked } from "../areas/protection/enforcement.js";
import { mergePull } from "../areas/pulls/merging.js";
import { mergeTrees } from "../git/merge.js";
import type { GitCommit } from "../git/objects.js";
import { Context } from "../server/context.js";
import { Refusal } from "../server/reply.js";
import type { RepoState } from "../state/repository.js";
import { member } from "./fields.js";

/** A commit status's states, the worst first. */
const STATES = ["error", "failure", "pending", "success"];

export function worstState(states: string[]): string | undefined {
  return member(STATES.find((state) => states.includes(state)));
}

/** The state of all a commit's checks and statuses. `undefined` if it has none. */
export function checksStateOf(repo: RepoState, { sha }: GitCommit): string | undefined {
  const ofRuns = currentRuns(repo, sha).map(({ conclusion }) =>
    !conclusion ? "pending" : ["success", "neutral", "skipped"].includes(conclusion) ? "success" : "failure",
  );
  return worstState([...ofRuns, ...currentStatuses(repo, sha).map(({ state }) => state)]);
}

interface Requirements {
  isProtected: boolean;
  checks: string[];
  approvals: number;
}

/** What a branch's protection and rulesets ask of a pull request. */
export function requirementsOf(context: Context, branch: string): Requirements {
  const [anyone, ref] = [asAnyone(context), `heads/${branch}`];
  const rules = [...classicRules(anyone, ref), ...rulesetRules(anyone, ref, true)];
  const valuesOf = <Value>(name: string): Value[] =>
    rules.flatMap(({ parameters }) => (parameters?.[name] ?? []) as Value[]);
  return {
    isProtected: rules.length > 0,
    checks: valuesOf<{ context: string }>("required_status_checks").map((check) => check.context),
    approvals: Math.max(0, ...valuesOf<number>("required_approving_review_count")),
  };
}

export function mergeStateOf(context: Context, issue: PullIssue): string {
  const { repo, pull } = issue;
  if (issue.closed) return "UNKNOWN";
  if (!mergeTrees(repo.git, pull.base.commit, pull.head.commit)) return "DIRTY";
  if (pull.draft) return "DRAFT";
  if (isBehind(context, issue)) return "BEHIND";
  if (isMergeBlocked(context, issue)) return "BLOCKED";
  return (checksStateOf(repo, pull.head.commit) ?? "SUCCESS") === "SUCCESS" ? "CLEAN" : "UNSTABLE";
}

/** Why auto-merge cannot be turned on, in GitHub's words. */
export function autoMergeObstacle(context: Context, issue: PullIssue): string | undefined {
  const { repo, pull } = issue;
  if (!repo.settings.allow_auto_merge) return "Auto merge is not allowed for this repository";
  if (issue.closed) return `Pull request is ${pull.merge ? "already merged" : "closed"}`;
  if (pull.draft) return "Pull request is a draft";
  const state = requirementsOf(context, pull.base.ref).isProtected ? mergeStateOf(context, issue) : "";
  return ["CLEAN", "UNSTABLE"].includes(state) ? `Pull request is in ${state.toLowerCase()} status` : undefined;
}

/** After a check or a review, merges the pull requests that waited for it, as whoever turned auto-merge on. */
export function mergeWhenReady(context: Context, { name }: { name: string }): void {
  if (!["status", "check_run", "pull_request_review"].includes(name)) return;
  for (const issue of [...openIssuesOf(context.repo)].filter(isPull)) {
    const { autoMerge, base } = issue.pull;
    if (!autoMerge) continue;
    const asEnabler = new Context({ ...context, credential: { kind: "user", login: autoMerge.by } });
    const ready = requirementsOf(context, base.ref).isProtected ? ["CLEAN", "UNSTABLE"] : ["CLEAN"];
    if (!ready.includes(mergeStateOf(asEnabler, issue))) continue;
    try {
      mergePull(asEnabler, issue, {
        merge_method: autoMerge.method,
        commit_title: autoMerge.title,
        commit_message: autoMerge.message,
      });
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      issue.pull.autoMerge = undefined;
    }
  }
}
