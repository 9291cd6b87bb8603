import type { PullsGetParams, PullsMergeParams } from "../../index.js";
import { type Context, type Routes, route, type Sent } from "../server/context.js";
import { checkChoice, found, NO_CONTENT, ok, Refusal } from "../server/reply.js";
import { applyChanges, changesBetween, type Files, type GitCommit, history, mergeFiles } from "../state/git.js";
import type { PullIssue } from "../state/repository.js";
import { setState } from "./issues.js";
import { pullAt } from "./pulls.js";

const METHODS = {
  merge: { setting: "allow_merge_commit", name: "Merge commits" },
  squash: { setting: "allow_squash_merge", name: "Squash merges" },
  rebase: { setting: "allow_rebase_merge", name: "Rebase merges" },
} as const;

/** The commit that the base branch moves to. */
function mergeCommit(context: Context, issue: PullIssue, files: Files, params: Sent<PullsMergeParams>): GitCommit {
  const { git, owner } = context.repo;
  const { head, base } = issue.pull;
  if (params.merge_method === "rebase") {
    const replay = (onto: GitCommit, commit: GitCommit): GitCommit =>
      git.commit([onto], applyChanges(onto.files, changesBetween(commit.parents[0], commit)), commit);
    const own = history(head.commit, base.commit).filter(({ parents }) => parents.length === 1);
    return own.reduceRight(replay, base.commit);
  }
  const isSquash = params.merge_method === "squash";
  const {
    commit_title = isSquash
      ? `${issue.title} (#${issue.number})`
      : `Merge pull request #${issue.number} from ${owner}/${head.ref}`,
    commit_message = isSquash ? "" : issue.title,
  } = params;
  const authorship = context.authorship(`${commit_title}\n\n${commit_message}`.trim());
  return git.commit(isSquash ? [base.commit] : [base.commit, head.commit], files, authorship);
}

export const merges: Routes = {
  "pulls.merge": route<PullsMergeParams>(
    ["merge_method", "sha", "commit_title", "commit_message"],
    (context, params) => {
      const { repo } = context;
      const issue = pullAt(context, params.pull_number);
      const { pull } = issue;
      const { head, base } = pull;
      checkChoice("merge_method", params.merge_method, Object.keys(METHODS));
      const { setting, name } = METHODS[params.merge_method ?? "merge"];
      if (repo.settings[setting] === false) throw new Refusal(405, `${name} are not allowed on this repository.`);
      if (pull.draft) throw new Refusal(405, "Pull Request is still a draft");
      const files = !issue.closed && mergeFiles(base.commit, head.commit);
      if (!files) throw new Refusal(405, "Pull Request is not mergeable");
      if (params.sha !== undefined && params.sha !== head.commit.sha) {
        throw new Refusal(409, "Head branch was modified. Review and try the merge again.");
      }

      const commit = mergeCommit(context, issue, files, params);
      setState(context, issue, "closed");
      issue.updated_at = context.now;
      pull.merge = { sha: commit.sha, at: context.now, by: context.login };
      repo.push(`heads/${base.ref}`, commit, context);
      if (repo.settings.delete_branch_on_merge && head.ref !== repo.settings.default_branch) {
        repo.push(`heads/${head.ref}`, undefined, context);
      }
      return ok({ sha: commit.sha, merged: true, message: "Pull Request successfully merged" });
    },
  ),

  "pulls.checkIfMerged": route<PullsGetParams>([], (context, { pull_number }) =>
    found(pullAt(context, pull_number).pull.merge && NO_CONTENT),
  ),
};
