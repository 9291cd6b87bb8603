// Refuses the pushes and merges that a branch's protection or a ruleset forbids.

import { contains, history } from "../../git/history.js";
import { peel } from "../../git/objects.js";
import { Context } from "../../server/context.js";
import type { Params } from "../../server/params.js";
import { Refusal } from "../../server/reply.js";
import { appIdOf } from "../apps/state.js";
import { currentRuns, currentStatuses } from "../checks/state.js";
import type { RefMove } from "../git/push-events.js";
import type { MergeMethod, PullIssue } from "../issues/state.js";
import { classicRules, rulesetRules } from "./binding-rules.js";
import type { Rule } from "./state.js";

/** Gives the reason why a rule is broken, if it is. */
type Judge = (parameters: Params) => string | false | undefined;

const NO_MERGE_COMMITS = "This branch must not contain merge commits.";
const NO_UPDATE = "Cannot update this protected ref.";

function unmetCheck({ repo, world }: Context, sha: string, parameters: Params): string | undefined {
  const required = (parameters.required_status_checks ?? []) as { context: string; integration_id?: number | null }[];
  for (const { context: name, integration_id } of required) {
    const isReporter = (login: string): boolean => !integration_id || appIdOf(world, login) === integration_id;
    const results = [
      ...currentStatuses(repo, sha).flatMap(({ context, login, state }) =>
        context === name && isReporter(login) ? state : [],
      ),
      ...currentRuns(repo, sha).flatMap((check) =>
        check.name === name && isReporter(check.suite.login) ? (check.conclusion ?? "pending") : [],
      ),
    ];
    const unmet =
      results.length === 0 ? "expected" : results.find((word) => !["success", "neutral", "skipped"].includes(word));
    if (unmet)
      return `Required status check "${name}" is ${unmet === "expected" || unmet === "pending" ? unmet : "failing"}.`;
  }
  return undefined;
}

function unmetReviews({ pull }: PullIssue, parameters: Params): string | false {
  const verdicts = pull.reviews.filter(({ state }) => state !== "PENDING" && state !== "COMMENTED");
  const latest = [...new Map(verdicts.map((review) => [review.login, review])).values()];
  const needsFresh = parameters.dismiss_stale_reviews_on_push || parameters.require_last_push_approval;
  const approvals = latest.filter(
    ({ state, commit_id }) => state === "APPROVED" && (!needsFresh || commit_id === pull.head.commit.sha),
  );
  const count = Number(parameters.required_approving_review_count ?? 0);
  if (latest.some(({ state }) => state === "CHANGES_REQUESTED")) return "A reviewer has requested changes.";
  return (
    approvals.length < count &&
    `At least ${count} approving ${count === 1 ? "review is" : "reviews are"} required by reviewers with write access.`
  );
}

function enforce(context: Context, ref: string, status: number, judges: Record<string, Judge>): void {
  const broken = (rules: Rule[]): string[] =>
    rules.flatMap(({ type, parameters = {} }) => judges[type]?.(parameters) || []);
  const classic = broken(classicRules(context, ref));
  if (classic.length > 0) throw new Refusal(status, classic.join(" "));
  const violations = broken(rulesetRules(context, ref, status === 405));
  if (violations.length > 0)
    throw new Refusal(status, `Repository rule violations found\n\n${violations.join("\n\n")}\n\n`);
}

export function checkPush(context: Context, { ref, before, after, isForced }: RefMove): void {
  // A seeded commit stands for one that came by the rules.
  if (context.isSeed) return;
  const [from, to] = [peel(before), peel(after)];
  // The routes for refs answer 422, and those that make a commit 409.
  const status = /^\/(api\/v3\/)?repositories\/\d+\/(contents|merges)/.test(context.url.pathname) ? 409 : 422;
  enforce(context, ref, status, {
    creation: () => !before && "Cannot create ref due to creations being restricted.",
    update: () => before && after && NO_UPDATE,
    deletion: () => !after && `Cannot delete this protected ${ref.startsWith("tags/") ? "tag" : "branch"}.`,
    non_fast_forward: () => isForced && "Cannot force-push to this branch.",
    pull_request: () => from && to && "Changes must be made through a pull request.",
    required_linear_history: () =>
      to && history(to, from).some(({ parents }) => parents.length > 1) && NO_MERGE_COMMITS,
    required_status_checks: (parameters) =>
      to && (from || !parameters.do_not_enforce_on_create) && unmetCheck(context, to.sha, parameters),
  });
}

export function checkMerge(context: Context, { issue, method }: { issue: PullIssue; method: MergeMethod }): void {
  const { head, base } = issue.pull;
  enforce(context, `heads/${base.ref}`, 405, {
    update: () => NO_UPDATE,
    required_linear_history: () => method === "merge" && NO_MERGE_COMMITS,
    pull_request: (parameters) =>
      [parameters.allowed_merge_methods ?? method].flat().includes(method)
        ? unmetReviews(issue, parameters)
        : `The merge method "${method}" is not allowed on this branch.`,
    required_status_checks: (parameters) =>
      parameters.strict_required_status_checks_policy && !contains(head.commit, base.commit)
        ? "Head branch is out of date. Review and try the merge again."
        : unmetCheck(context, head.commit.sha, parameters),
  });
}

/** The same request, from someone who may bypass no rule. */
export function asAnyone(context: Context): Context {
  return new Context({ ...context, credential: { kind: "user", login: "" } });
}

/** Whether the rules ask that the head have all of the base, and it has not. */
export function isBehind(context: Context, { repo, pull: { head, base } }: PullIssue): boolean {
  const [anyone, ref] = [asAnyone(context.in(repo)), `heads/${base.ref}`];
  const rules = [...classicRules(anyone, ref), ...rulesetRules(anyone, ref, true)];
  return (
    rules.some(({ parameters }) => parameters?.strict_required_status_checks_policy) &&
    !contains(head.commit, base.commit)
  );
}

/** Whether the rules forbid the merge by every method, for someone who may bypass none of them. */
export function isMergeBlocked(context: Context, issue: PullIssue): boolean {
  const anyone = asAnyone(context.in(issue.repo));
  return (["merge", "squash", "rebase"] as const).every((method) => {
    try {
      checkMerge(anyone, { issue, method });
      return false;
    } catch (error) {
      if (error instanceof Refusal) return true;
      throw error;
    }
  });
}
