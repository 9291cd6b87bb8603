import type { PullsMergeParams } from "../../../index.js";
import { contains, history } from "../../git/history.js";
import { mergeTrees } from "../../git/merge.js";
import { type GitCommit, type GitTree, peel } from "../../git/objects.js";
import type { Context, Hook, Sent } from "../../server/context.js";
import { checkChoice, Refusal } from "../../server/reply.js";
import type { RepoState } from "../../state/repository.js";
import { slot } from "../../state/slot.js";
import { moveRef, refMoving } from "../git/changes.js";
import type { RefMove } from "../git/push-events.js";
import { closeIssue, emitIssueEvent } from "../issues/changes.js";
import { referencesIn } from "../issues/references.js";
import {
  indexBranches,
  type MergeMethod,
  openIssuesOf,
  openPullsOn,
  type PullIssue,
  type PullRecord,
  recordEvent,
} from "../issues/state.js";

/** Before a pull request is merged, once git has no objection. */
export const merging: Hook<{ issue: PullIssue; method: MergeMethod }> = { name: "merging" };

export const MERGE_METHODS = {
  merge: { setting: "allow_merge_commit", name: "Merge commits" },
  squash: { setting: "allow_squash_merge", name: "Squash merges" },
  rebase: { setting: "allow_rebase_merge", name: "Rebase merges" },
} as const;

type MergeFields = Omit<Sent<PullsMergeParams>, "pull_number">;

function ownCommits({ head, base }: PullRecord): GitCommit[] {
  return history(head.commit, base.commit)
    .filter(({ parents }) => parents.length === 1)
    .reverse();
}

/** The title and message that the repository's settings give a merge or a squash. */
function usualWording(
  { repo, title, body, number, pull }: PullIssue,
  isSquash: boolean,
): (string | null | undefined)[] {
  const { settings } = repo;
  const messages = ownCommits(pull).map(({ message }) => message.trim());
  const [subject, ...rest] = messages.length === 1 ? (messages[0] as string).split("\n") : [];
  const texts: Record<string, string | null> = {
    PR_TITLE: title,
    PR_BODY: body,
    COMMIT_MESSAGES: subject ? rest.join("\n").trim() : messages.map((message) => `* ${message}`).join("\n\n"),
  };
  if (isSquash) {
    const isTitled = settings.squash_merge_commit_title === "PR_TITLE" || settings.use_squash_pr_title_as_default;
    return [
      `${isTitled ? title : (subject ?? title)} (#${number})`,
      texts[settings.squash_merge_commit_message ?? "COMMIT_MESSAGES"],
    ];
  }
  const classic = `Merge pull request #${number} from ${pull.head.repo.owner}/${pull.head.ref}`;
  return [
    settings.merge_commit_title === "PR_TITLE" ? `${title} (#${number})` : classic,
    texts[settings.merge_commit_message ?? "PR_TITLE"],
  ];
}

/** The commit that the base branch moves to. */
function mergeCommit(context: Context, issue: PullIssue, tree: GitTree, fields: MergeFields): GitCommit {
  const { git } = issue.repo;
  const { head, base } = issue.pull;
  if (fields.merge_method === "rebase") {
    const { committer } = context.authorship("");
    return ownCommits(issue.pull).reduce((onto, commit) => {
      const replayed = mergeTrees(git, onto, commit, commit.parents[0]);
      if (!replayed) throw new Refusal(405, "This branch can't be rebased");
      // GitHub always makes new commits, so their ids differ even within one second.
      return git.commit([onto], replayed, {
        ...commit,
        committer: { ...committer, name: "GitHub" },
        signature: undefined,
      });
    }, base.commit);
  }
  const isSquash = fields.merge_method === "squash";
  const [title, message] = usualWording(issue, isSquash);
  const text = `${fields.commit_title ?? title}\n\n${fields.commit_message ?? message ?? ""}`.trim();
  return git.commit(isSquash ? [base.commit] : [base.commit, head.commit], tree, context.authorship(text));
}

export function mergePull(context: Context, issue: PullIssue, fields: MergeFields): GitCommit {
  const { repo, pull } = issue;
  const { head, base } = pull;
  const { merge_method: method = "merge" } = fields;
  checkChoice("merge_method", method, Object.keys(MERGE_METHODS));
  const { setting, name } = MERGE_METHODS[method];
  if (repo.settings[setting] === false) throw new Refusal(405, `${name} are not allowed on this repository.`);
  if (pull.draft) throw new Refusal(405, "Pull Request is still a draft");
  const tree = !issue.closed && mergeTrees(repo.git, base.commit, head.commit);
  if (!tree) throw new Refusal(405, "Pull Request is not mergeable");
  if (fields.sha !== undefined && fields.sha !== head.commit.sha) {
    throw new Refusal(409, "Head branch was modified. Review and try the merge again.");
  }
  context.fire(merging, { issue, method });

  const commit = mergeCommit(context, issue, tree, fields);
  markMerged(context, issue, commit);
  moveRef(context, `heads/${base.ref}`, commit, { isMerge: true });
  if (repo.settings.delete_branch_on_merge && head.repo === repo && head.ref !== repo.settings.default_branch) {
    deleteMergedHead(context, issue);
  }
  return commit;
}

function deleteMergedHead(context: Context, { repo, pull: { head, base } }: PullIssue): void {
  try {
    context.fire(refMoving, { ref: `heads/${head.ref}`, before: head.commit, after: undefined, isForced: false });
  } catch (error) {
    // A protected branch stays.
    if (error instanceof Refusal) return;
    throw error;
  }
  const others = openPullsOn(repo, head.ref);
  if (others.some(({ pull }) => pull.head.repo === repo && pull.head.ref === head.ref)) return;
  for (const other of others) {
    other.pull.base = { ...base, commit: repo.branch(base.ref) ?? base.commit };
    indexBranches(other);
    recordEvent(context, other, "automatic_base_change_succeeded");
  }
  moveRef(context, `heads/${head.ref}`, undefined);
}

/** The merged pull requests of each commit. */
export const mergedPullsOf = slot<RepoState, Map<GitCommit, PullIssue[]>>(() => new Map());

function markMerged(context: Context, issue: PullIssue, commit: GitCommit): void {
  const { pull, repo } = issue;
  pull.merge = { sha: commit.sha, at: context.now, by: context.login, commits: history(commit, pull.base.commit) };
  for (const brought of new Set([...pull.merge.commits, ...history(pull.head.commit, pull.base.commit)])) {
    mergedPullsOf(repo).set(brought, [...(mergedPullsOf(repo).get(brought) ?? []), issue]);
  }
  recordEvent(context, issue, "merged", { commit_id: commit.sha });
  closeIssue(context, issue);
  if (pull.base.ref === repo.settings.default_branch) closeReferenced(context, issue.body);
}

/** Closes the issues that a text names after a word such as "fixes". */
function closeReferenced(context: Context, text: string | null, commit?: GitCommit): void {
  for (const { issue, closes } of referencesIn(context.world, context.repo, text)) {
    if (closes && !issue.closed) closeIssue(context, issue, undefined, commit);
  }
}

/** Open pull requests follow their branches. They close when one goes, and are merged when the base gains the head. */
export function followRef(context: Context, { ref, before, after, isForced }: RefMove): void {
  const { repo } = context;
  if (!ref.startsWith("heads/")) return;
  const branch = ref.slice("heads/".length);
  const commit = peel(after);
  for (const issue of openPullsOn(repo, branch)) {
    const { head, base } = issue.pull;
    const isHead = head.repo === repo && head.ref === branch;
    if (!commit) {
      closeIssue(context, issue);
      recordEvent(context, issue, isHead ? "head_ref_deleted" : "base_ref_deleted");
    } else if (isHead) {
      head.commit = commit;
      issue.repo.git.refs.set(`pull/${issue.number}/head`, commit);
      issue.updated_at = context.now;
      if (isForced) recordEvent(context, issue, "head_ref_force_pushed", { commit_id: commit.sha });
      emitIssueEvent(context, issue, "synchronize", () => ({ before: before?.sha, after: commit.sha }));
    } else if (contains(commit, head.commit) && !contains(base.commit, head.commit)) markMerged(context, issue, commit);
    else base.commit = commit;
  }
  if (!commit || branch !== repo.settings.default_branch || openIssuesOf(repo).size === 0) return;
  for (const added of history(commit, peel(before))) closeReferenced(context, added.message, added);
}
