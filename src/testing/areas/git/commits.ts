import type { ReposCompareCommitsParams, ReposGetCommitParams, ReposListCommitsParams } from "../../../index.js";
import { diffText, patchText } from "../../git/diff.js";
import { history, mergeBase } from "../../git/history.js";
import type { GitCommit } from "../../git/objects.js";
import { type Change, changesBetween, entryAt, sameEntry } from "../../git/trees.js";
import { inUrl } from "../../models/place.js";
import { type Context, inNetwork, type Routes, route, timeParam } from "../../server/context.js";
import { paged, pagingOf, slice } from "../../server/paging.js";
import { asAccepted, found, ok, Refusal, type Reply } from "../../server/reply.js";
import { sameName } from "../../state/repository.js";
import { checkHasCommits } from "./changes.js";
import { changeView, commitView, statsOf } from "./views.js";

const MOST_FILES = 300;
const DIFFS = ["diff", "patch"];
const UNPAGED_COMMITS = 250;

export function commitAt(context: Context, ref: string): GitCommit {
  const commit = context.repo.resolve(ref);
  if (commit) return commit;
  throw new Refusal(422, `No commit found for SHA: ${ref}`);
}

/** The `diff` or `patch` media type, whichever was asked for. `commits` are oldest first. */
export function diffReply(context: Context, changes: readonly Change[], commits: readonly GitCommit[]): Reply {
  return asAccepted(context, context.media === "patch" ? patchText(commits) : diffText(changes));
}

export function touches({ tree, parents }: GitCommit, path: string): boolean {
  const at = path.replace(/^\/|\/$/g, "");
  const differs = (parent: GitCommit | undefined): boolean => !sameEntry(entryAt(parent?.tree, at), entryAt(tree, at));
  return parents.length === 0 ? differs(undefined) : parents.every(differs);
}

/** One end of a comparison, which may be `owner:ref` or `owner:repo:ref` in a fork. */
export function comparedCommit(context: Context, name: string): GitCommit | undefined {
  const [ref = "", ...where] = name.split(":").reverse();
  const [owner, repo] = where.reverse();
  return (owner === undefined ? context.repo : inNetwork(context, owner, repo))?.resolve(ref);
}

export function comparisonStatus(ahead: number, behind: number): string {
  return ahead > 0 ? (behind > 0 ? "diverged" : "ahead") : behind > 0 ? "behind" : "identical";
}

export const commits: Routes = {
  "repos.listCommits": route<ReposListCommitsParams>(
    ["sha", "path", "author", "committer", "since", "until"],
    (context, params) => {
      checkHasCommits(context);
      const { path, author, committer } = params;
      const [since = "", until] = [timeParam("since", params.since), timeParam("until", params.until)];
      const all = history(found(context.repo.resolve(params.sha))).filter(
        (commit) =>
          commit.committer.date >= since &&
          (!until || commit.committer.date <= until) &&
          (!author || [commit.login, commit.author.email].some((name) => sameName(name, author))) &&
          (!committer || [commit.login, commit.committer.email].some((name) => sameName(name, committer))) &&
          (!path || touches(commit, path)),
      );
      return paged(context, all, (commit) => commitView(context, commit));
    },
  ),

  "repos.getCommit": route<ReposGetCommitParams>(
    [],
    (context, { ref }) => {
      checkHasCommits(context);
      const commit = commitAt(context, ref);
      if (context.media === "sha") return asAccepted(context, commit.sha);
      const changes = changesBetween(commit.parents[0], commit);
      if (DIFFS.includes(context.media)) return diffReply(context, changes, [commit]);
      const { additions, deletions } = statsOf(changes);
      const { items, headers } = slice(context, changes, MOST_FILES);
      const json = {
        ...commitView(context, commit),
        stats: { additions, deletions, total: additions + deletions },
        files: items.map((change) => changeView(context, commit, change)),
      };
      return ok(json, headers);
    },
    ["sha", ...DIFFS],
  ),

  "repos.compareCommits": route<ReposCompareCommitsParams>(
    [],
    (context, params) => {
      const { place } = context;
      const [base, head] = [found(comparedCommit(context, params.base)), found(comparedCommit(context, params.head))];
      const fork = found(mergeBase(base, head), `No common ancestor between ${params.base} and ${params.head}.`);
      const changes = changesBetween(fork, head);
      const ahead = history(head, base).reverse();
      if (DIFFS.includes(context.media)) return diffReply(context, changes, ahead);
      const behind_by = history(base, head).length;
      const isPaged = (params.page ?? params.per_page) !== undefined;
      const { items, headers } = isPaged
        ? slice(context, ahead)
        : { items: ahead.slice(-UNPAGED_COMMITS), headers: {} };
      const range = inUrl(`${params.base}...${params.head}`);
      const html_url = `${place.web}/compare/${range}`;
      const json = {
        url: `${place.api}/compare/${range}`,
        html_url,
        permalink_url: `${place.web}/compare/${base.sha}...${head.sha}`,
        diff_url: `${html_url}.diff`,
        patch_url: `${html_url}.patch`,
        base_commit: commitView(context, base),
        merge_base_commit: commitView(context, fork),
        status: comparisonStatus(ahead.length, behind_by),
        ahead_by: ahead.length,
        behind_by,
        total_commits: ahead.length,
        commits: items.map((commit) => commitView(context, commit)),
        files:
          pagingOf(context).page > 1
            ? undefined
            : changes.slice(0, MOST_FILES).map((change) => changeView(context, head, change)),
      };
      return ok(json, headers);
    },
    DIFFS,
  ),
};
