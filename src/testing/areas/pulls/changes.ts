// Opening and changing pull requests.

import type { PullsCreateParams, PullsUpdateParams } from "../../../index.js";
import { contains, mergeBase } from "../../git/history.js";
import { type Context, inNetwork, type Sent } from "../../server/context.js";
import { Refusal, validationFailed } from "../../server/reply.js";
import { type RepoState, sameName } from "../../state/repository.js";
import { addIssueRecord, checkState, checkWording, emitIssueEvent, updateIssue } from "../issues/changes.js";
import {
  indexBranches,
  issuesOf,
  openPullsOn,
  type PullIssue,
  type PullRecord,
  type PullSide,
  pullsOf,
  recordEvent,
} from "../issues/state.js";

function sideIn(repo: RepoState | undefined, field: "head" | "base", branch: string): PullSide {
  const ref = branch.replace(/^refs\/heads\//, "");
  const commit = repo?.branch(ref);
  if (repo && commit) return { repo, ref, commit };
  throw validationFailed("PullRequest", field, "invalid", `Proposed ${field} branch '${ref}' was not found`);
}

/** `head` is `branch` or `owner:branch`. `headRepo` is `name` or `owner/name`, and tells one owner's forks apart. */
function headOf(context: Context, head: string, headRepo: string | undefined): PullSide {
  const [branch = "", owner] = head.split(":").reverse();
  const [name, repoOwner = owner ?? context.repo.owner] = headRepo?.split("/").reverse() ?? [];
  return sideIn(inNetwork(context, repoOwner, name), "head", branch);
}

function baseOf({ repo }: Context, base: string): PullSide {
  const [branch = "", owner = repo.owner] = base.split(":").reverse();
  return sideIn(sameName(owner, repo.owner) ? repo : undefined, "base", branch);
}

function checkPair({ head, base }: Pick<PullRecord, "head" | "base">, self?: PullIssue): void {
  const isSame = (a: PullSide, b: PullSide): boolean => a.repo === b.repo && a.ref === b.ref;
  const isTwin = (other: PullIssue): boolean =>
    other !== self && isSame(other.pull.head, head) && isSame(other.pull.base, base);
  const refuse = (message: string): Refusal => validationFailed("PullRequest", undefined, "custom", message);
  if (openPullsOn(head.repo, head.ref).some(isTwin))
    throw refuse(`A pull request already exists for ${head.repo.owner}:${head.ref}.`);
  if (contains(base.commit, head.commit)) throw refuse(`No commits between ${base.ref} and ${head.ref}`);
  if (!mergeBase(base.commit, head.commit))
    throw refuse(`The ${head.ref} branch has no history in common with ${base.ref}`);
}

export function openPull(context: Context, params: Sent<PullsCreateParams>): PullIssue {
  const { repo, world } = context;
  if (repo.settings.has_pull_requests === false)
    throw new Refusal(403, "Pull requests are disabled for this repository.");
  const source = params.issue === undefined ? undefined : issuesOf(repo)[params.issue - 1];
  if (params.issue !== undefined && (!source || source.pull)) throw validationFailed("PullRequest", "issue", "invalid");
  const { title = source?.title ?? "", body, draft = false } = params;
  checkWording("PullRequest", title, body);
  const sides = { head: headOf(context, params.head, params.head_repo), base: baseOf(context, params.base) };
  checkPair(sides);
  const { maintainer_can_modify = sides.head.repo !== repo } = params;
  const lists = { reviewers: [], teamReviewers: [], reviews: [], comments: [] };
  const pull = { id: world.nextId(), ...sides, draft, maintainer_can_modify, ...lists };
  const issue = Object.assign(source ?? addIssueRecord(context, title, body), { pull });
  pullsOf(repo).push(issue);
  indexBranches(issue);
  repo.git.refs.set(`pull/${issue.number}/head`, sides.head.commit);
  emitIssueEvent(context, issue, "opened");
  return issue;
}

export function updatePull(
  context: Context,
  issue: PullIssue,
  params: Omit<Sent<PullsUpdateParams>, "pull_number">,
): void {
  const { pull } = issue;
  const { title, body, state, maintainer_can_modify = pull.maintainer_can_modify } = params;
  checkWording("PullRequest", title, body);
  checkState(issue, state);
  const old = pull.base;
  const base = params.base === undefined || params.base === old.ref ? old : baseOf(context, params.base);
  if (base !== old && issue.closed) {
    throw validationFailed("PullRequest", "base", "invalid", "Cannot change the base branch of a closed pull request.");
  }
  if (base !== old || (issue.closed && state === "open")) {
    checkPair({ head: sideIn(pull.head.repo, "head", pull.head.ref), base }, issue);
  }
  Object.assign(pull, { base, maintainer_can_modify });
  if (base !== old) {
    indexBranches(issue);
    recordEvent(context, issue, "base_ref_changed");
    const changes = { base: { ref: { from: old.ref }, sha: { from: old.commit.sha } } };
    emitIssueEvent(context, issue, "edited", () => ({ changes }));
  }
  updateIssue(context, issue, { title, body, state });
}

export function setDraft(context: Context, issue: PullIssue, draft: boolean): void {
  if (issue.pull.draft === draft) return;
  issue.pull.draft = draft;
  if (draft) issue.pull.autoMerge = undefined;
  recordEvent(context, issue, draft ? "convert_to_draft" : "ready_for_review");
  emitIssueEvent(context, issue, draft ? "converted_to_draft" : "ready_for_review");
}
