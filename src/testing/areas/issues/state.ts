// Issues and pull requests share their numbers, labels, comments and events, so one record serves both.

import type { Label } from "../../../index.js";
import type { GitCommit } from "../../git/objects.js";
import type { Given } from "../../models/place.js";
import type { Context } from "../../server/context.js";
import { found } from "../../server/reply.js";
import type { Made, RepoState } from "../../state/repository.js";
import { slot } from "../../state/slot.js";

export type LabelRecord = Given<Label, "id" | "name"> & { archived?: { at: string; by: string } | undefined };

export interface MilestoneRecord extends Made {
  number: number;
  title: string;
  description: string | null;
  state: "open" | "closed";
  due_on: string | null;
  closed_at: string | null;
}

export interface IssueRecord extends Made {
  repo: RepoState;
  number: number;
  title: string;
  body: string | null;
  closed: { at: string; by: string } | undefined;
  state_reason: string | null;
  lock: { reason: string | null } | undefined;
  labels: LabelRecord[];
  assignees: string[];
  milestone: MilestoneRecord | undefined;
  /** The name of its type, such as `Bug`. */
  type: string | undefined;
  /** The values of issue fields, by the field's id. */
  fieldValues: Map<number, string | number | readonly string[]>;
  parent: IssueRecord | undefined;
  duplicateOf: IssueRecord | undefined;
  comments: CommentRecord[];
  events: IssueEventRecord[];
  pull?: PullRecord;
}

export interface CommentRecord extends Made {
  issue: IssueRecord;
  body: string;
}

/** Something that happened to an issue. Each kind of `event` has its own few fields. */
export interface IssueEventRecord extends Made {
  event: string;
  commit_id?: string | undefined;
  label?: { name: string; color: string };
  assignee?: string;
  milestone?: { title: string };
  rename?: { from: string; to: string };
  lock_reason?: string | null;
  state_reason?: string | null;
  requested_reviewer?: string;
  requested_team?: string;
  dismissed_review?: { state: string; review_id: number; dismissal_message: string };
  /** The issue that mentions this one, for `cross-referenced`. */
  source?: IssueRecord;
}

/** A pull request's head or base. It follows its branch while the pull request is open. */
export interface PullSide {
  repo: RepoState;
  ref: string;
  commit: GitCommit;
}

export type MergeMethod = "merge" | "squash" | "rebase";

export interface PullRecord {
  id: number;
  head: PullSide;
  base: PullSide;
  draft: boolean;
  maintainer_can_modify: boolean;
  /** `commits` are those that the merge put on the base branch. */
  merge?: { sha: string; at: string; by: string; commits: readonly GitCommit[] };
  autoMerge?:
    | { by: string; at: string; method: MergeMethod; title: string | undefined; message: string | undefined }
    | undefined;
  /** Logins, and slugs of teams, whose review is asked for. */
  reviewers: string[];
  teamReviewers: string[];
  reviews: ReviewRecord[];
  comments: ReviewCommentRecord[];
}

export interface ReviewRecord extends Made {
  state: "PENDING" | "APPROVED" | "CHANGES_REQUESTED" | "COMMENTED" | "DISMISSED";
  body: string;
  commit_id: string;
  submitted_at: string | undefined;
}

export interface ReviewCommentRecord extends Made {
  review: ReviewRecord;
  body: string;
  in_reply_to_id: number | undefined;
  /** Where in the diff it was made. */
  anchor: {
    commit_id: string;
    path: string;
    diff_hunk: string;
    position: number;
    subject_type: "line" | "file";
    line: number;
    side: string;
    start_line: number | null;
    start_side: string | null;
  };
}

export type PullIssue = IssueRecord & { pull: PullRecord };

/** Pull requests too. Number 1 comes first. */
export const issuesOf = slot<RepoState, IssueRecord[]>(() => []);
export const openIssuesOf = slot<RepoState, Set<IssueRecord>>(() => new Set());
export const pullsOf = slot<RepoState, PullIssue[]>(() => []);
/** The comments on all issues by id, oldest first. */
export const commentsOf = slot<RepoState, Map<number, CommentRecord>>(() => new Map());
export const labelsOf = slot<RepoState, LabelRecord[]>(() => []);
export const milestonesOf = slot<RepoState, MilestoneRecord[]>(() => []);
export const subIssuesOf = slot<IssueRecord, IssueRecord[]>(() => []);
/** How many issues of a milestone are open and closed. */
export const tallyOf = slot<MilestoneRecord, { open_issues: number; closed_issues: number }>(() => ({
  open_issues: 0,
  closed_issues: 0,
}));
/** Every pull request that has had a branch as its head or base, by the branch's name. */
const pullsByBranchOf = slot<RepoState, Map<string, Set<PullIssue>>>(() => new Map());

export function isPull(issue: IssueRecord): issue is PullIssue {
  return issue.pull !== undefined;
}

export function issueAt({ repo }: Context, number: number): IssueRecord {
  return found(issuesOf(repo)[number - 1]);
}

export function pullAt(context: Context, number: number): PullIssue {
  const issue = issueAt(context, number);
  return found(isPull(issue) && issue);
}

export function issueWithId({ visibleRepos }: Context, id: number): IssueRecord | undefined {
  return visibleRepos.flatMap((repo) => issuesOf(repo).find((issue) => issue.id === id) ?? [])[0];
}

export function hasState({ closed }: IssueRecord, state: string): boolean {
  return state !== (closed ? "open" : "closed");
}

/** The open pull requests whose head or base is this branch. */
export function openPullsOn(repo: RepoState, branch: string): PullIssue[] {
  return [...(pullsByBranchOf(repo).get(branch) ?? [])].filter(
    ({ closed, pull }) => !closed && [pull.head, pull.base].some((side) => side.repo === repo && side.ref === branch),
  );
}

/** Makes `openPullsOn` find a pull request by its present branches. */
export function indexBranches(issue: PullIssue): void {
  for (const { repo, ref } of [issue.pull.head, issue.pull.base]) {
    const index = pullsByBranchOf(repo);
    index.set(ref, (index.get(ref) ?? new Set()).add(issue));
  }
}

export function recordEvent(
  context: Context,
  issue: IssueRecord,
  event: string,
  details: Partial<IssueEventRecord> = {},
): void {
  issue.events.push({ ...context.made(), event, ...details });
  issue.updated_at = context.now;
}
