import { describe, expect, test } from "vitest";
import { each, refused, repo, setUp } from "../setting.js";

const first = { repo, pull_number: 1 };

describe("pull requests", () => {
  test("they are listed, changed and closed", async () => {
    const { seed, github } = setUp();
    seed.addPullRequest({ head: "one", labels: ["bug"] });
    seed.addPullRequest({ state: "merged" });
    seed.addPullRequest({ base: "one" });
    const numbers = (filter: object) => each(github.pulls.list({ repo, ...filter }), "number");
    expect([await numbers({}), await numbers({ head: "acme:one" }), await numbers({ base: "one" })]).toEqual([
      [3, 1],
      [1],
      [3],
    ]);
    expect(await github.pulls.list(repo).first()).not.toHaveProperty("mergeable");
    expect(await github.pulls.update({ ...first, title: "New" })).toMatchObject({
      title: "New",
      labels: [{ name: "bug" }],
    });
    await refused(github.pulls.update({ ...first, base: "no" }), 422, "Proposed base branch 'no' was not found");
    await refused(github.pulls.update({ repo, pull_number: 2, state: "open" }), 422, "has been merged");
    expect(await github.pulls.close({ repo, pull_number: 3 })).toMatchObject({ state: "closed", merged: false });
    await github.git.deleteRef({ repo, ref: "heads/one" });
    expect(await numbers({ state: "closed" })).toEqual([3, 2, 1]);
  });

  test.each([
    ["merge", ["Merge pull request #1 from acme/topic\n\nAdd", "Meanwhile", "Add", "Initial commit"]],
    ["squash", ["Add (#1)", "Meanwhile", "Initial commit"]],
    ["rebase", ["Add", "Meanwhile", "Initial commit"]],
  ] as const)("a %s brings the files to the base", async (merge_method, messages) => {
    const { seed, github } = setUp();
    seed.addPullRequest({ title: "Add", head: "topic", files: { a: "a" } });
    seed.addCommit({ message: "Meanwhile", files: { b: "b" } });
    expect(await github.pulls.checkIfMerged(first)).toBe(false);
    const { sha } = await github.pulls.merge({ ...first, merge_method });
    expect(sha).toBe(seed.sha());
    expect((await each(github.repos.listCommits(repo), "commit")).map(({ message }) => message)).toEqual(messages);
    expect(await each(github.repos.listDirectory(repo), "name")).toEqual(["README.md", "a", "b"]);
    expect(await github.pulls.get(first)).toMatchObject({
      state: "closed",
      merged: true,
      merge_commit_sha: sha,
      changed_files: 1,
    });
    expect(await github.pulls.checkIfMerged(first)).toBe(true);
  });

  test("a draft, a moved head and a conflict each stop a merge", async () => {
    const { seed, github } = setUp();
    seed.addPullRequest({ files: { a: "ours" } });
    seed.addPullRequest({ draft: true });
    await refused(github.pulls.merge({ repo, pull_number: 2 }), 405, "draft");
    await refused(github.pulls.merge({ ...first, sha: seed.sha() }), 409, "Head branch was modified");
    seed.addCommit({ files: { a: "theirs" } });
    expect(await github.pulls.get(first)).toMatchObject({ mergeable: false, mergeable_state: "dirty" });
    await refused(github.pulls.merge(first), 405, "not mergeable");
  });

  test("a review answers a request for one, and its author cannot give it", async () => {
    const { seed, github } = setUp();
    seed.addPullRequest({ user: "alice" });
    seed.addPullRequest();
    await refused(github.pulls.requestReviewers({ ...first, reviewers: ["alice"] }), 422, "author");
    await github.pulls.requestReviewers({ ...first, reviewers: ["test-user", "bob"] });
    await github.pulls.createReview({ ...first, event: "APPROVE" });
    await refused(github.pulls.createReview({ repo, pull_number: 2, event: "APPROVE" }), 422, "your own");
    expect(await each(github.pulls.listReviews(first), "state")).toEqual(["APPROVED"]);
    expect((await github.pulls.listRequestedReviewers(first)).users).toMatchObject([{ login: "bob" }]);
  });
});
