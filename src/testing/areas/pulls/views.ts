import type { PullRequest, PullRequestReview, Team } from "../../../index.js";
import { history, mergeBase } from "../../git/history.js";
import { mergeTrees } from "../../git/merge.js";
import type { GitCommit } from "../../git/objects.js";
import { type Change, changesBetween, entryAt, sameEntry } from "../../git/trees.js";
import { fill, identity, idOf } from "../../models/place.js";
import { pullModel, sideModel } from "../../models/pulls.js";
import type { Context } from "../../server/context.js";
import { statsOf } from "../git/views.js";
import type { PullIssue, PullRecord, PullSide, ReviewCommentRecord, ReviewRecord } from "../issues/state.js";
import { labelView, milestoneView } from "../issues/views.js";
import { ownerOf, teamsOf } from "../orgs/state.js";
import { teamView } from "../orgs/views.js";
import { isBehind, isMergeBlocked } from "../protection/enforcement.js";
import { reactionCounts } from "../reactions/state.js";
import { repoSummary } from "../repos/views.js";
export function changesOf({ head, base }: PullRecord): Change[] {
  return changesBetween(mergeBase(base.commit, head.commit), head.commit);
}

/** Oldest first. */
export function commitsOf({ head, base }: PullRecord): GitCommit[] {
  return history(head.commit, base.commit).reverse();
}

/** A team that the organization does not have is made up from its slug. */
export function requestedTeamView(context: Context, slug: string): Team {
  const { hosts, repo } = context;
  const known = teamsOf(ownerOf(context)).find((team) => team.slug === slug);
  if (known) return teamView(context, known) as Team;
  const url = `${hosts.api}/orgs/${repo.owner}/teams/${slug}`;
  return {
    ...identity("T", idOf(`${repo.owner}/${slug}`)),
    name: slug,
    slug,
    description: null,
    permission: "pull",
    type: "organization",
    parent: null,
    url,
    html_url: `${hosts.web}/orgs/${repo.owner}/teams/${slug}`,
    members_url: `${url}/members{/member}`,
    repositories_url: `${url}/repos`,
  };
}

function sharedView(context: Context, issue: PullIssue): PullRequest {
  const { number, title, body, created_at, updated_at, closed, lock, milestone, pull } = issue;
  const { id, draft, merge, autoMerge } = pull;
  const side = ({ repo, ref, commit }: PullSide): PullRequest["base"] =>
    sideModel(repoSummary(context, repo), ref, commit.sha);
  return pullModel(context.place, {
    id,
    number,
    title,
    body,
    created_at,
    updated_at,
    draft,
    state: closed ? "closed" : "open",
    closed_at: closed?.at,
    user: context.user(issue.login),
    labels: issue.labels.map((label) => labelView(context, label)),
    assignees: issue.assignees.map((login) => context.user(login)),
    milestone: milestone && milestoneView(context, milestone),
    locked: lock !== undefined,
    active_lock_reason: lock?.reason,
    head: side(pull.head),
    base: side(pull.base),
    requested_reviewers: pull.reviewers.map((login) => context.user(login)),
    requested_teams: pull.teamReviewers.map((slug) => requestedTeamView(context, slug)),
    auto_merge: autoMerge && {
      enabled_by: context.user(autoMerge.by),
      merge_method: autoMerge.method,
      commit_title: autoMerge.title ?? "",
      commit_message: autoMerge.message ?? "",
    },
    ...(merge && { merged_at: merge.at, merged_by: context.user(merge.by), merge_commit_sha: merge.sha }),
  });
}

/** The commit with which GitHub tries out an open pull request. `undefined` if there is a conflict. */
export function testMerge({ repo, login, pull: { base, head } }: PullIssue): GitCommit | undefined {
  const tree = mergeTrees(repo.git, base.commit, head.commit);
  const { committer } = head.commit;
  const message = `Merge ${head.commit.sha} into ${base.commit.sha}`;
  return tree && repo.git.commit([base.commit, head.commit], tree, { message, author: committer, committer, login });
}

export function pullView(context: Context, issue: PullIssue): PullRequest {
  const { pull, repo, closed } = issue;
  const changes = changesOf(pull);
  const trial = closed ? undefined : testMerge(issue);
  const mergeable = closed ? null : trial !== undefined;
  return fill(sharedView(context.in(repo), issue), {
    maintainer_can_modify: pull.maintainer_can_modify,
    comments: issue.comments.length,
    review_comments: pull.comments.filter(({ review }) => review.state !== "PENDING").length,
    commits: commitsOf(pull).length,
    changed_files: changes.length,
    ...statsOf(changes),
    mergeable,
    merge_commit_sha: trial?.sha,
    rebaseable: mergeable,
    mergeable_state: closed ? undefined : mergeable ? ruledState(context, issue) : "dirty",
  });
}

function ruledState(context: Context, issue: PullIssue): string | undefined {
  if (isBehind(context, issue)) return "behind";
  return isMergeBlocked(context, issue) ? "blocked" : undefined;
}

/** A list leaves out what GitHub works out for one pull request only. */
export function listedPullView(context: Context, issue: PullIssue): object {
  const {
    merged,
    merged_by,
    mergeable,
    mergeable_state,
    maintainer_can_modify,
    comments,
    review_comments,
    commits,
    additions,
    deletions,
    changed_files,
    ...listed
  } = sharedView(context.in(issue.repo), issue);
  return listed;
}

export function reviewView(context: Context, { number }: PullIssue, review: ReviewRecord): PullRequestReview {
  const { id, login, state, body, commit_id, submitted_at } = review;
  const html_url = `${context.place.web}/pull/${number}#pullrequestreview-${id}`;
  const pull_request_url = `${context.place.api}/pulls/${number}`;
  return {
    ...identity("PRR", id),
    user: context.user(login),
    author_association: "MEMBER",
    state,
    body,
    commit_id,
    ...(submitted_at && { submitted_at }),
    html_url,
    pull_request_url,
    _links: { html: { href: html_url }, pull_request: { href: pull_request_url } },
  };
}

export function reviewCommentView(
  context: Context,
  { number, pull, repo }: PullIssue,
  comment: ReviewCommentRecord,
): object {
  const { login, review, anchor, ...fields } = comment;
  const url = `${context.place.api}/pulls/comments/${comment.id}`;
  const html_url = `${context.place.web}/pull/${number}#discussion_r${comment.id}`;
  const pull_request_url = `${context.place.api}/pulls/${number}`;
  const original = entryAt(repo.git.find("commit", anchor.commit_id)?.tree, anchor.path);
  const isOutdated = !sameEntry(original, entryAt(pull.head.commit.tree, anchor.path));
  return {
    ...identity("PRRC", comment.id),
    ...fields,
    ...anchor,
    ...(isOutdated ? { line: null, start_line: null } : { commit_id: pull.head.commit.sha }),
    pull_request_review_id: review.id,
    original_commit_id: anchor.commit_id,
    original_position: anchor.position,
    original_line: anchor.line,
    original_start_line: anchor.start_line,
    user: context.user(login),
    author_association: "MEMBER",
    reactions: reactionCounts(comment, url),
    url,
    html_url,
    pull_request_url,
    _links: { self: { href: url }, html: { href: html_url }, pull_request: { href: pull_request_url } },
  };
}
