import type * as Schema from "@octokit/graphql-schema";
import { emitIssueEvent } from "../../areas/issues/changes.js";
import { type MergeMethod, type PullIssue, recordEvent } from "../../areas/issues/state.js";
import { setDraft } from "../../areas/pulls/changes.js";
import { MERGE_METHODS } from "../../areas/pulls/merging.js";
import type { Context } from "../../server/context.js";
import { Unsupported } from "../../server/reply.js";
import type { RepoState } from "../../state/repository.js";
import { unprocessable } from "../errors.js";
import type { Field, Table } from "../fields.js";
import { autoMergeObstacle } from "../merge-state.js";
import { subjectOf } from "../nodes.js";
import { checkMay } from "../permissions.js";
import { TRIAGE, triageParams } from "./issues.js";
import { make, mutation, send } from "./mutation.js";

type OnPull = { pullRequestId: string; clientMutationId?: string | null | undefined };

/** A mutation of the pull request that `pullRequestId` stands for. */
export function onPull<Input extends OnPull>(
  honoured: readonly (keyof Input & string)[],
  run: (context: Context, issue: PullIssue, input: Input) => unknown,
): Field<unknown> {
  return mutation<Input>(["pullRequestId", ...honoured], (asked, input) => {
    const [pullRequest, context] = subjectOf<PullIssue>(asked, input.pullRequestId, "PullRequest");
    run(context, pullRequest, input);
    return { pullRequest };
  });
}

function settingState(state: string): Field<unknown> {
  return onPull([], (context, { number }) => send(context, "pulls.update", { pull_number: number, state }));
}

function settingDraft(draft: boolean): Field<unknown> {
  return onPull([], (context, issue) => {
    checkMay(context, "pulls.update");
    if (issue.closed) throw unprocessable("Pull request is closed");
    setDraft(context, issue, draft);
  });
}

const MERGE_INPUT = ["mergeMethod", "commitHeadline", "commitBody", "expectedHeadOid"] as const;

export const pullMutations: Table<unknown> = {
  createPullRequest: mutation<Schema.CreatePullRequestInput>(
    ["repositoryId", "title", "body", "baseRefName", "headRefName", "headRepositoryId", "draft", "maintainerCanModify"],
    (asked, input) => {
      const [, context] = subjectOf(asked, input.repositoryId, "Repository");
      const { title, body, draft, baseRefName: base, headRefName: head, headRepositoryId: headId } = input;
      const head_repo = headId && subjectOf<RepoState>(context, headId, "Repository")[0].fullName;
      // The input's default is true, which counts only for a fork.
      const maintainer_can_modify = input.maintainerCanModify === false ? false : undefined;
      return {
        pullRequest: make(context, "pulls.create", {
          title,
          body,
          draft,
          base,
          head,
          head_repo,
          maintainer_can_modify,
        }),
      };
    },
  ),

  updatePullRequest: onPull<Schema.UpdatePullRequestInput>(
    ["title", "body", "state", "baseRefName", "maintainerCanModify", ...TRIAGE],
    (context, { number }, input) => {
      const triage = triageParams(context, input);
      const { title, body, state, baseRefName: base, maintainerCanModify: maintainer_can_modify } = input;
      send(context, "pulls.update", {
        pull_number: number,
        title,
        body,
        base,
        maintainer_can_modify,
        state: state?.toLowerCase(),
      });
      if (TRIAGE.some((name) => input[name] !== undefined))
        send(context, "issues.update", { issue_number: number, ...triage });
    },
  ),

  closePullRequest: settingState("closed"),
  reopenPullRequest: settingState("open"),
  convertPullRequestToDraft: settingDraft(true),
  markPullRequestReadyForReview: settingDraft(false),

  updatePullRequestBranch: onPull<Schema.UpdatePullRequestBranchInput>(
    ["expectedHeadOid", "updateMethod"],
    (context, { number }, input) => {
      if (input.updateMethod === "REBASE")
        throw new Unsupported("the update method REBASE of Mutation.updatePullRequestBranch");
      send(context, "pulls.updateBranch", { pull_number: number, expected_head_sha: input.expectedHeadOid });
    },
  ),

  mergePullRequest: onPull<Schema.MergePullRequestInput>(MERGE_INPUT, (context, { number }, input) =>
    send(context, "pulls.merge", {
      pull_number: number,
      merge_method: input.mergeMethod?.toLowerCase(),
      commit_title: input.commitHeadline,
      commit_message: input.commitBody,
      sha: input.expectedHeadOid,
    }),
  ),

  enablePullRequestAutoMerge: onPull<Schema.EnablePullRequestAutoMergeInput>(MERGE_INPUT, (context, issue, input) => {
    checkMay(context, "pulls.merge");
    const { pull, repo } = issue;
    const method = (input.mergeMethod ?? "MERGE").toLowerCase() as MergeMethod;
    const obstacle =
      autoMergeObstacle(context, issue) ??
      (repo.settings[MERGE_METHODS[method].setting] === false &&
        `Merge method ${method} merging is not allowed on this repository`);
    if (obstacle) throw unprocessable(`Pull request ${obstacle}`);
    if (input.expectedHeadOid && input.expectedHeadOid !== pull.head.commit.sha) {
      throw unprocessable("Head branch was modified. Review and try the merge again.");
    }
    const wasOn = pull.autoMerge !== undefined;
    pull.autoMerge = {
      by: context.login,
      at: context.now,
      method,
      title: input.commitHeadline ?? undefined,
      message: input.commitBody ?? undefined,
    };
    if (wasOn) return;
    recordEvent(context, issue, `auto_${method}_enabled`);
    emitIssueEvent(context, issue, "auto_merge_enabled");
  }),

  disablePullRequestAutoMerge: onPull([], (context, issue) => {
    checkMay(context, "pulls.merge");
    if (!issue.pull.autoMerge) return;
    issue.pull.autoMerge = undefined;
    recordEvent(context, issue, "auto_merge_disabled");
    emitIssueEvent(context, issue, "auto_merge_disabled", () => ({ reason: "Manually disabled by user" }));
  }),
};
