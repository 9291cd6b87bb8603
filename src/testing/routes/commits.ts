import type { ReposCompareCommitsParams, ReposGetCommitParams, ReposListCommitsParams } from "../../index.js";
import { inUrl } from "../models/place.js";
import { type Context, type Routes, route, timeParam } from "../server/context.js";
import { paged, pagingOf, slice } from "../server/paging.js";
import { found, ok, Refusal, type Reply, raw } from "../server/reply.js";
import { diffText } from "../state/diff.js";
import { changesBetween, type GitCommit, history, mergeBase } from "../state/git.js";
import { sameName } from "../state/repository.js";
import { changeView, commitView, statsOf } from "../views/commits.js";

const MOST_FILES = 300;
const UNPAGED_COMMITS = 250;

export function checkHasCommits({ repo }: Context): void {
  if (repo.git.commits.size === 0) throw new Refusal(409, "Git Repository is empty.");
}

export function commitAt(context: Context, ref: string): GitCommit {
  const commit = context.repo.resolve(ref);
  if (commit) return commit;
  throw new Refusal(422, `No commit found for SHA: ${ref}`);
}

export function diffReply(text: string): Reply {
  return raw(text, "application/vnd.github.diff; charset=utf-8");
}

function touches(commit: GitCommit, path: string): boolean {
  const differs = (parent: GitCommit | undefined): boolean =>
    changesBetween(parent, commit).some((change) => `${change.path}/`.startsWith(`${path.replace(/\/$/, "")}/`));
  return commit.parents.length === 0 ? differs(undefined) : commit.parents.every(differs);
}

export const commits: Routes = {
  "repos.listCommits": route<ReposListCommitsParams>(["sha", "path", "author", "since", "until"], (context, params) => {
    checkHasCommits(context);
    const { path, author } = params;
    const [since = "", until] = [timeParam("since", params.since), timeParam("until", params.until)];
    const all = history(found(context.repo.resolve(params.sha))).filter(
      (commit) =>
        commit.committer.date >= since &&
        (!until || commit.committer.date <= until) &&
        (!author || [commit.login, commit.author.email].some((name) => sameName(name, author))) &&
        (!path || touches(commit, path)),
    );
    return paged(context, all, (commit) => commitView(context, commit));
  }),

  "repos.getCommit": route<ReposGetCommitParams>(
    [],
    (context, { ref }) => {
      checkHasCommits(context);
      const commit = commitAt(context, ref);
      if (context.media === "sha") return raw(commit.sha, "application/vnd.github.sha; charset=utf-8");
      const changes = changesBetween(commit.parents[0], commit);
      if (context.media === "diff") return diffReply(diffText(changes));
      const { additions, deletions } = statsOf(changes);
      const { items, headers } = slice(context, changes, MOST_FILES);
      const json = {
        ...commitView(context, commit),
        stats: { additions, deletions, total: additions + deletions },
        files: items.map((change) => changeView(context, commit, change)),
      };
      return ok(json, headers);
    },
    ["sha", "diff"],
  ),

  "repos.compareCommits": route<ReposCompareCommitsParams>(
    [],
    (context, params) => {
      const { repo, place } = context;
      const [base, head] = [found(repo.resolve(params.base)), found(repo.resolve(params.head))];
      const fork = mergeBase(base, head);
      const changes = changesBetween(fork, head);
      if (context.media === "diff") return diffReply(diffText(changes));
      const ahead = history(head, base).reverse();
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
        status: ahead.length > 0 ? (behind_by > 0 ? "diverged" : "ahead") : behind_by > 0 ? "behind" : "identical",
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
    ["diff"],
  ),
};
