import { describe, expect, test } from "vitest";
import { each, refused, repo, setUp } from "../setting.js";

const first = { repo, pull_number: 1 };
const lines = (changed: string) =>
  Array.from({ length: 20 }, (_, index) => `${index === 9 ? changed : index + 1}\n`).join("");

function start() {
  const setting = setUp({ files: { f: lines("10") } }, { tokens: { a: "alice" } });
  const pull = setting.seed.addPullRequest({ user: "alice", head: "topic", files: { f: lines("ten") } });
  return { ...setting, pulls: setting.github.pulls, author: setting.client({ auth: "a" }), commit_id: pull.head.sha };
}

describe("reviews", () => {
  test("a comment must stand on a line of the diff, and is outdated when the file changes", async () => {
    const { seed, github, pulls, commit_id } = start();
    const add = (place: object) => pulls.createReviewComment({ ...first, commit_id, path: "f", body: "Hm", ...place });
    const comment = await add({ line: 10, start_line: 8 });
    expect(comment).toMatchObject({ position: 5, side: "RIGHT", diff_hunk: "@@ -7,7 +7,7 @@\n 7\n 8\n 9\n-10\n+ten" });
    expect(await add({ position: 4 })).toMatchObject({ line: 10, side: "LEFT" });
    await refused(add({ line: 1 }), 422, "must be part of the diff");
    await refused(add({ line: 8, start_line: 10 }), 422, "must precede");
    await refused(add({ line: 1, path: "absent" }), 422, "path");
    expect((await add({ subject_type: "file" })).subject_type).toBe("file");

    const own = { repo, comment_id: comment.id };
    expect((await pulls.createReplyForReviewComment({ ...first, ...own, body: "Yes" })).in_reply_to_id).toBe(
      comment.id,
    );
    await github.request(`POST /repos/${repo}/pulls/1/comments`, { body: "Too", in_reply_to: comment.id });
    await pulls.updateReviewComment({ ...own, body: "Ah" });
    seed.addCommit({ branch: "topic", files: { f: lines("TEN") } });
    const outdated = await pulls.getReviewComment(own);
    expect([outdated.body, outdated.line ?? null, outdated.original_line]).toEqual(["Ah", null, 10]);
    await pulls.deleteReviewComment(own);
    expect(await each(pulls.listReviewCommentsForRepo({ repo, sort: "created", direction: "desc" }), "body")).toEqual([
      "Too",
      "Yes",
      "Hm",
      "Hm",
    ]);
  });

  test("a pending review is hidden until it is submitted, and can then be dismissed", async () => {
    const { github, pulls, author } = start();
    const comments = [{ path: "f", line: 10, body: "Digits" }];
    const dropped = await pulls.createReview({ ...first, comments });
    await refused(pulls.createReview(first), 422, "one pending review");
    await pulls.deletePendingReview({ ...first, review_id: dropped.id });
    const review = { ...first, review_id: (await pulls.createReview({ ...first, comments })).id };
    expect([await author.pulls.listReviews(first).all(), await pulls.listReviewComments(first).all()]).toEqual([
      [],
      [],
    ]);

    await pulls.submitReview({ ...review, event: "REQUEST_CHANGES" });
    await pulls.updateReview({ ...review, body: "Please" });
    expect(await each(author.pulls.listReviewComments(first), "body")).toEqual(["Digits"]);
    expect(await each(pulls.listCommentsForReview(review), "body")).toEqual(["Digits"]);
    await pulls.dismissReview({ ...review, message: "Done" });
    expect(await pulls.getReview(review)).toMatchObject({ state: "DISMISSED", body: "Please" });

    const { id } = await github.teams.create({ org: "acme", name: "Core" });
    await pulls.requestReviewers({ ...first, reviewers: ["bob"], team_reviewers: ["core"] });
    const left = await pulls.removeRequestedReviewers({ ...first, reviewers: ["bob"] });
    expect(left).toMatchObject({ requested_reviewers: [], requested_teams: [{ id, name: "Core" }] });
    expect(
      await each(github.issues.listEventsForTimeline({ repo, issue_number: 1, exclude: "review_requested" }), "event"),
    ).toEqual(["committed", "reviewed", "review_dismissed", "review_request_removed"]);
    expect(await github.issues.listEvents({ repo, issue_number: 1 }).all()).toHaveLength(4);
  });
});

describe("pull requests and their branches", () => {
  test("a branch is brought up to date, and its commits lead back to the pull request", async () => {
    const { seed, github, pulls, commit_id } = start();
    expect(await pulls.getPatch(first)).toMatch(/^From \w{40} .*Subject: \[PATCH\] Pull request 1\n.*\n\+ten\n/s);
    await refused(pulls.updateBranch(first), 422, "no new commits");
    const other = seed.addCommit({ files: { g: "g" } });
    await refused(pulls.updateBranch({ ...first, expected_head_sha: other }), 422, "expected head sha");
    await pulls.updateBranch(first);
    expect(await github.repos.readText({ repo, ref: "topic", path: "g" })).toBe("g");
    const numbers = (commit_sha: string) =>
      each(github.repos.listPullRequestsAssociatedWithCommit({ repo, commit_sha }), "number");
    expect([await numbers(commit_id), await numbers(other)]).toEqual([[1], []]);

    seed.addPullRequest({ base: "topic" });
    await github.repos.update({ repo, delete_branch_on_merge: true });
    const { sha } = await pulls.merge({ ...first, merge_method: "squash" });
    expect(await numbers(sha)).toEqual([1]);
    expect(await pulls.get({ repo, pull_number: 2 })).toMatchObject({ state: "open", base: { ref: "main" } });
  });

  test("pushing its head to the base merges it, and an issue can become one", async () => {
    const { seed, github, pulls, commit_id } = start();
    await github.git.updateRef({ repo, ref: "heads/main", sha: commit_id });
    expect(await pulls.get(first)).toMatchObject({ merged: true, changed_files: 1 });
    seed.addCommit({ branch: "next" });
    const { number } = seed.addIssue({ title: "Idea" });
    expect(await pulls.create({ repo, issue: number, head: "next", base: "main" })).toMatchObject({
      number,
      title: "Idea",
    });
  });
});
