import type * as Schema from "@octokit/graphql-schema";
import { statsOf } from "../../areas/git/views.js";
import type { PullIssue, PullSide } from "../../areas/issues/state.js";
import { changesOf, commitsOf, testMerge } from "../../areas/pulls/views.js";
import { diffOf } from "../../git/diff.js";
import { mergeTrees } from "../../git/merge.js";
import type { GitCommit } from "../../git/objects.js";
import type { Change } from "../../git/trees.js";
import { addressFields, idFields, member, type Table, type Typed, takes } from "../fields.js";
import { autoMergeObstacle, mergeStateOf } from "../merge-state.js";
import { rollupOf } from "./checks.js";
import { closedBy, issueListing } from "./issue-lists.js";
import { issueFields } from "./issues.js";
import { refAt } from "./refs.js";
import { pullReviewFields } from "./reviews.js";
import { timelineItems } from "./timeline.js";

function refOf({ repo, ref }: PullSide): Typed | undefined {
  return refAt(repo, `heads/${ref}`);
}

function fileOf(change: Change): object {
  const { path, from, before, after } = change;
  const changeType = from ? "RENAMED" : before && after ? "MODIFIED" : after ? "ADDED" : "DELETED";
  return { path, changeType, additions: () => diffOf(change).additions, deletions: () => diffOf(change).deletions };
}

function isMergeable({ repo, pull }: PullIssue): boolean {
  return mergeTrees(repo.git, pull.base.commit, pull.head.commit) !== undefined;
}

interface PullCommit {
  issue: PullIssue;
  commit: GitCommit;
}

export const pullTypes = {
  PullRequest: {
    ...issueFields,
    ...idFields<PullIssue>("PR", ({ pull }) => pull.id),
    ...pullReviewFields,
    permalink: ({ number }, { place }) => `${place.web}/pull/${number}`,
    checksUrl: ({ number }, { place }) => `${place.web}/pull/${number}/checks`,
    isDraft: ({ pull }) => pull.draft,
    maintainerCanModify: ({ pull }) => pull.maintainer_can_modify,
    isCrossRepository: ({ pull }) => pull.head.repo !== pull.base.repo,
    baseRef: ({ pull }) => refOf(pull.base),
    baseRefName: ({ pull }) => pull.base.ref,
    baseRefOid: ({ pull }) => pull.base.commit.sha,
    baseRepository: ({ repo }) => repo,
    headRef: ({ pull }) => refOf(pull.head),
    headRefName: ({ pull }) => pull.head.ref,
    headRefOid: ({ pull }) => pull.head.commit.sha,
    headRepository: ({ pull }, { visibleRepos }) => visibleRepos.find((repo) => repo === pull.head.repo),
    headRepositoryOwner: ({ pull }) => pull.head.repo.owner,
    additions: ({ pull }) => statsOf(changesOf(pull)).additions,
    deletions: ({ pull }) => statsOf(changesOf(pull)).deletions,
    changedFiles: ({ pull }) => changesOf(pull).length,
    files: ({ pull }) => changesOf(pull).map(fileOf),
    commits: (issue) => commitsOf(issue.pull).map((commit): PullCommit => ({ issue, commit })),
    totalCommentsCount: ({ comments, pull }) => comments.length + pull.comments.length,
    merged: ({ pull }) => pull.merge !== undefined,
    mergedAt: ({ pull }) => pull.merge?.at,
    mergedBy: ({ pull }) => pull.merge?.by,
    mergeCommit: ({ pull, repo }) => pull.merge && repo.git.find("commit", pull.merge.sha),
    potentialMergeCommit: (issue) => (issue.closed ? null : testMerge(issue)),
    // The fake has no merge queue.
    isInMergeQueue: () => false,
    isMergeQueueEnabled: () => false,
    mergeQueueEntry: () => null,
    mergeable: (issue) => (issue.closed ? "UNKNOWN" : isMergeable(issue) ? "MERGEABLE" : "CONFLICTING"),
    canBeRebased: (issue) => !issue.closed && isMergeable(issue),
    mergeStateStatus: (issue, context) => mergeStateOf(context, issue),
    statusCheckRollup: ({ pull }, { repo }) => rollupOf(repo, pull.head.commit),
    viewerCanEnableAutoMerge: (issue, context) => !issue.pull.autoMerge && !autoMergeObstacle(context, issue),
    viewerCanDisableAutoMerge: ({ pull }) => pull.autoMerge !== undefined,
    autoMergeRequest: (issue) => {
      const { autoMerge } = issue.pull;
      return (
        autoMerge && {
          pullRequest: issue,
          enabledAt: autoMerge.at,
          enabledBy: autoMerge.by,
          mergeMethod: member(autoMerge.method),
          commitHeadline: autoMerge.title,
          commitBody: autoMerge.message,
          authorEmail: null,
        }
      );
    },
    closingIssuesReferences: takes(
      ["orderBy"],
      (issue, context, { orderBy }: Schema.PullRequestClosingIssuesReferencesArgs) =>
        issueListing(closedBy(issue, context), orderBy),
    ),
    timelineItems,
  } satisfies Table<PullIssue>,

  PullRequestCommit: {
    ...addressFields<PullCommit>(
      ({ issue, commit }, { place }) => `${place.web}/pull/${issue.number}/commits/${commit.sha}`,
    ),
    id: ({ issue, commit }) => `PURC_${issue.pull.id}_${commit.sha}`,
    commit: ({ commit }) => commit,
    pullRequest: ({ issue }) => issue,
  } satisfies Table<PullCommit>,
};
