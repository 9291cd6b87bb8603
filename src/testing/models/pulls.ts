import type { FullRepository, PullRequest, Repository } from "../../index.js";
import { fill, type Given, identity, type Place, SOME_SHA, timesOf } from "./place.js";
import { repoModel } from "./repos.js";
import { userModel } from "./users.js";

export function pullModel(place: Place, fields: Given<PullRequest, "id" | "number">): PullRequest {
  const { hosts, api, web } = place;
  const { id, number, merged = Boolean(fields.merged_at), state = merged ? "closed" : "open" } = fields;
  const { assignees = fields.assignee ? [fields.assignee] : [] } = fields;
  const { head = sideModel(repoModel(place), "feature"), base = sideModel(repoModel(place), "main") } = fields;
  const times = timesOf(fields);
  const url = `${api}/pulls/${number}`;
  const urls = {
    url,
    html_url: `${web}/pull/${number}`,
    diff_url: `${web}/pull/${number}.diff`,
    patch_url: `${web}/pull/${number}.patch`,
    issue_url: `${api}/issues/${number}`,
    comments_url: `${api}/issues/${number}/comments`,
    commits_url: `${url}/commits`,
    review_comments_url: `${url}/comments`,
    review_comment_url: `${api}/pulls/comments{/number}`,
    statuses_url: `${api}/statuses/${head.sha}`,
  };
  return fill<PullRequest>(
    {
      ...identity("PR", id),
      number,
      title: `Pull request ${number}`,
      body: null,
      state,
      draft: false,
      user: userModel(hosts),
      author_association: "MEMBER",
      head,
      base,
      labels: [],
      assignee: assignees?.[0] ?? null,
      assignees,
      requested_reviewers: [],
      requested_teams: [],
      milestone: null,
      locked: false,
      active_lock_reason: null,
      auto_merge: null,
      maintainer_can_modify: false,
      merged,
      merged_by: merged ? userModel(hosts) : null,
      merge_commit_sha: merged ? SOME_SHA : null,
      mergeable: state === "open" ? true : null,
      mergeable_state: state === "open" ? "clean" : "unknown",
      comments: 0,
      review_comments: 0,
      commits: 1,
      additions: 0,
      deletions: 0,
      changed_files: 0,
      ...times,
      closed_at: state === "closed" ? (fields.merged_at ?? times.created_at) : null,
      merged_at: merged ? times.created_at : null,
      ...urls,
      _links: {
        self: { href: url },
        html: { href: urls.html_url },
        issue: { href: urls.issue_url },
        comments: { href: urls.comments_url },
        commits: { href: urls.commits_url },
        review_comments: { href: urls.review_comments_url },
        review_comment: { href: urls.review_comment_url },
        statuses: { href: urls.statuses_url },
      },
    },
    fields,
  );
}

/** A pull request's head or base. */
export function sideModel(repo: FullRepository, ref: string, sha = SOME_SHA): PullRequest["base"] {
  return { label: `${repo.owner.login}:${ref}`, ref, sha, user: repo.owner, repo: repo as Repository };
}
