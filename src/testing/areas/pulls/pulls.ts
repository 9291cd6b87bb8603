import type {
  PullsCreateParams,
  PullsGetParams,
  PullsListParams,
  PullsMergeParams,
  PullsUpdateBranchParams,
  PullsUpdateParams,
  ReposListPullRequestsAssociatedWithCommitParams,
} from "../../../index.js";
import { diffText } from "../../git/diff.js";
import { contains } from "../../git/history.js";
import type { GitCommit } from "../../git/objects.js";
import { type Context, type Routes, route, type Sent } from "../../server/context.js";
import { BY_TIME, orderOf, type Sorts, sorted } from "../../server/order.js";
import { paged } from "../../server/paging.js";
import { remembered } from "../../server/remembered.js";
import { checkChoice, created, found, NO_CONTENT, ok, Refusal } from "../../server/reply.js";
import { type RepoState, sameName } from "../../state/repository.js";
import { stamp } from "../../state/world.js";
import { checkHasCommits, mergeIntoBranch } from "../git/changes.js";
import { commitAt, diffReply } from "../git/commits.js";
import { changeView, commitView } from "../git/views.js";
import { hasState, isPull, openIssuesOf, type PullIssue, pullAt, pullsOf } from "../issues/state.js";
import { openPull, updatePull } from "./changes.js";
import { mergedPullsOf, mergePull } from "./merging.js";
import { changesOf, commitsOf, listedPullView, pullView } from "./views.js";

const MOST_COMMITS = 250;
const MOST_FILES = 3000;
const MOST_DIFF_FILES = 300;
const MOST_DIFF_LINES = 20_000;
const MONTH = 30 * 24 * 60 * 60 * 1000;

const SORTS: Sorts<PullIssue> = {
  ...BY_TIME,
  popularity: ({ comments }) => comments.length,
  "long-running": ({ created_at }) => created_at,
};

function selectPulls({ repo, now }: Context, params: Sent<PullsListParams>): PullIssue[] {
  const { state = "open", base, sort = "created", direction = sort === "created" ? "desc" : "asc" } = params;
  checkChoice("state", state, ["open", "closed", "all"]);
  // GitHub ignores a `head` that has no owner.
  const [, owner, branch] = /^([^:]+):(.+)$/.exec(params.head ?? "") ?? [];
  const monthAgo = stamp(Date.parse(now) - MONTH);
  const all = pullsOf(repo).filter(
    (issue) =>
      hasState(issue, state) &&
      (!owner ||
        (sameName(owner.split("/")[0] as string, issue.pull.head.repo.owner) && branch === issue.pull.head.ref)) &&
      (!base || base === issue.pull.base.ref) &&
      (sort !== "long-running" || (issue.created_at < monthAgo && issue.updated_at >= monthAgo)),
  );
  return sorted(
    all,
    orderOf(SORTS, sort, direction, ({ id }) => id),
  );
}

/** The merged pull requests that brought a commit in, and for one outside the default branch the open ones too. */
export function pullsWith(repo: RepoState, commit: GitCommit): PullIssue[] {
  const open = [...openIssuesOf(repo)].filter(isPull).filter(({ pull }) => commitsOf(pull).includes(commit));
  const main = repo.branch();
  const isInMain = open.length > 0 && main !== undefined && contains(main, commit);
  return [...(mergedPullsOf(repo).get(commit) ?? []), ...(isInMain ? [] : open)].sort((a, b) => a.pull.id - b.pull.id);
}

const getDiff = route<PullsGetParams>([], (context, { pull_number }) => {
  const { pull } = pullAt(context, pull_number);
  const changes = changesOf(pull);
  const limit =
    (changes.length > MOST_DIFF_FILES && `files (${MOST_DIFF_FILES})`) ||
    (diffText(changes).split("\n").length > MOST_DIFF_LINES && `lines (${MOST_DIFF_LINES})`);
  if (limit) {
    const errors = [{ resource: "PullRequest", field: "diff", code: "too_large" }];
    throw new Refusal(406, `Sorry, the diff exceeded the maximum number of ${limit}.`, errors);
  }
  return diffReply(context, changes, commitsOf(pull));
});

export const pulls: Routes = {
  "pulls.list": route<PullsListParams>(["state", "head", "base", "sort", "direction"], (context, params) =>
    paged(
      context,
      remembered(context, () => selectPulls(context, params)),
      (issue) => listedPullView(context, issue),
    ),
  ),

  "pulls.get": route<PullsGetParams>([], (context, { pull_number }) =>
    ok(pullView(context, pullAt(context, pull_number))),
  ),

  "pulls.getDiff": getDiff,
  "pulls.getPatch": getDiff,

  "pulls.create": route<PullsCreateParams>(
    ["title", "head", "head_repo", "base", "body", "draft", "maintainer_can_modify", "issue"],
    (context, params) => created(pullView(context, openPull(context, params))),
  ),

  "pulls.update": route<PullsUpdateParams>(
    ["title", "body", "state", "base", "maintainer_can_modify"],
    (context, params) => {
      const issue = pullAt(context, params.pull_number);
      updatePull(context, issue, params);
      return ok(pullView(context, issue));
    },
  ),

  "pulls.updateBranch": route<PullsUpdateBranchParams>(
    ["expected_head_sha"],
    (context, { pull_number, expected_head_sha }) => {
      const { pull, closed } = pullAt(context, pull_number);
      const { head, base } = pull;
      if ((expected_head_sha ?? head.commit.sha) !== head.commit.sha)
        throw new Refusal(422, "expected head sha didn’t match current head ref.");
      if (closed || contains(head.commit, base.commit))
        throw new Refusal(422, "There are no new commits on the base branch.");
      if (
        !mergeIntoBranch(context.in(head.repo), head.ref, base.commit, `Merge branch '${base.ref}' into ${head.ref}`)
      ) {
        throw new Refusal(422, "merge conflict between base and head");
      }
      return {
        status: 202,
        json: { message: "Updating pull request branch.", url: `${context.place.web}/pull/${pull_number}` },
      };
    },
  ),

  "pulls.merge": route<PullsMergeParams>(
    ["merge_method", "sha", "commit_title", "commit_message"],
    (context, params) => {
      const { sha } = mergePull(context, pullAt(context, params.pull_number), params);
      return ok({ sha, merged: true, message: "Pull Request successfully merged" });
    },
  ),

  "pulls.checkIfMerged": route<PullsGetParams>([], (context, { pull_number }) =>
    found(pullAt(context, pull_number).pull.merge && NO_CONTENT),
  ),

  "pulls.listFiles": route<PullsGetParams>([], (context, { pull_number }) => {
    const { pull } = pullAt(context, pull_number);
    return paged(context, changesOf(pull).slice(0, MOST_FILES), (change) =>
      changeView(context, pull.head.commit, change),
    );
  }),

  "pulls.listCommits": route<PullsGetParams>([], (context, { pull_number }) =>
    paged(context, commitsOf(pullAt(context, pull_number).pull).slice(0, MOST_COMMITS), (commit) =>
      commitView(context, commit),
    ),
  ),

  "repos.listPullRequestsAssociatedWithCommit": route<ReposListPullRequestsAssociatedWithCommitParams>(
    [],
    (context, { commit_sha }) => {
      checkHasCommits(context);
      return paged(context, pullsWith(context.repo, commitAt(context, commit_sha)), (issue) =>
        listedPullView(context, issue),
      );
    },
  ),
};
