import type { Client } from "hubwright";
import { afterEach, describe, expect, test, vi } from "vitest";
import { each, refused, repo, setUp } from "../setting.js";

const first = { repo, issue_number: 1 };

describe("issues", () => {
  test("are made, changed, closed, reopened and locked", async () => {
    const { github } = setUp();
    const made = await github.issues
      .create({ repo, title: "Squeak", labels: ["bug"], assignees: ["alice"] })
      .withResponse();
    expect(made.data).toMatchObject({ number: 1, labels: [{ name: "bug" }], user: { login: "test-user" } });
    expect(made.headers.get("location")).toBe(made.data.url);
    await refused(github.issues.update({ ...first, title: " ", state: "closed" }), 422, "missing_field");
    expect(await github.issues.update({ ...first, body: "Loud" })).toMatchObject({
      title: "Squeak",
      body: "Loud",
      state: "open",
    });
    const closed = await github.issues.close({ ...first, state_reason: "not_planned" });
    expect(closed).toMatchObject({ state_reason: "not_planned", closed_at: expect.any(String) });
    expect((await github.repos.get(repo)).open_issues_count).toBe(0);
    expect(await github.issues.reopen(first)).toMatchObject({ state_reason: "reopened", closed_at: null });
    await github.issues.lock({ ...first, lock_reason: "spam" });
    expect(await github.issues.get(first)).toMatchObject({ locked: true, active_lock_reason: "spam" });
    await github.issues.unlock(first);
    await github.issues.addAssignees({ ...first, assignees: ["ALICE", "bob"] });
    const left = await github.issues.removeAssignees({ ...first, assignees: ["alice"] });
    expect(left).toMatchObject({ locked: false, assignees: [{ login: "bob" }] });
    await refused(github.issues.get({ repo, issue_number: made.data.id }), 404);
  });

  test.each<[object, number[]]>([
    [{}, [4, 2, 1]],
    [{ state: "closed" }, [3]],
    [{ state: "all", direction: "asc" }, [1, 2, 3, 4]],
    [{ labels: "BUG,ui" }, [2]],
    [{ assignee: "*" }, [2]],
    [{ assignee: "none" }, [4, 1]],
    [{ creator: "alice" }, [1]],
    [{ since: new Date("2024-01-15") }, [4, 2]],
    [{ sort: "comments" }, [2, 4, 1]],
  ])("the list, which has pull requests too, filters by %j", async (filter, numbers) => {
    const { seed, github } = setUp();
    seed.addIssue({ labels: ["bug"], user: "alice", created_at: "2024-01-01" });
    seed.addIssue({ labels: ["bug", "ui"], assignees: ["bob"], created_at: "2024-01-02" });
    seed.addIssue({ state: "closed" });
    seed.addPullRequest();
    seed.addComment({ issue_number: 2, body: "Me too" });
    expect(await each(github.issues.list({ repo, ...filter }), "number")).toEqual(numbers);
  });

  test("the list goes by cursor, so closing issues on the way skips none", async () => {
    const { seed, github } = setUp();
    for (let count = 0; count < 7; count++) seed.addIssue();
    const list = github.issues.list({ repo, per_page: 2 });
    expect(await list.page(2)).toMatchObject({ items: [{ number: 5 }, { number: 4 }], totalPages: undefined });
    const seen = [];
    for await (const { number } of list) seen.push((await github.issues.close({ repo, issue_number: number })).number);
    expect(seen).toEqual([7, 6, 5, 4, 3, 2, 1]);
  });

  test("comments are made, changed and deleted", async () => {
    const { seed, github } = setUp();
    seed.addIssue();
    seed.addComment({ issue_number: 1, body: "Old", user: "alice", created_at: "2024-01-01" });
    const { id: comment_id } = await github.issues.createComment({ ...first, body: "New" });
    await refused(github.issues.createComment({ ...first, body: "" }), 422, "cannot be blank");
    await github.issues.updateComment({ repo, comment_id, body: "Newer" });
    expect((await github.issues.getComment({ repo, comment_id })).body).toBe("Newer");
    expect(await each(github.issues.listComments({ ...first, since: new Date("2024-06-01") }), "body")).toEqual([
      "Newer",
    ]);
    const newestFirst = github.issues.listCommentsForRepo({ repo, sort: "created", direction: "desc" });
    expect(await each(newestFirst, "body")).toEqual(["Newer", "Old"]);
    await github.issues.deleteComment({ repo, comment_id });
    const kept = await github.issues.upsertComment({ ...first, marker: "m", body: "1" });
    expect((await github.issues.upsertComment({ ...first, marker: "m", body: "2" })).id).toBe(kept.id);
    expect((await github.issues.get(first)).comments).toBe(2);
  });
});

describe("what a sync goes by", () => {
  afterEach(() => void vi.useRealTimers());
  const [EARLIER, LATER] = ["2024-01-01T00:00:00Z", "2024-02-01T00:00:00Z"];
  const pull = { repo, pull_number: 1 };
  type Ids = Record<"comment" | "reviewComment" | "pending", number>;

  /** Two pull requests with a comment of each kind, all made earlier. The first also has a pending review. */
  async function setUpEarlier() {
    vi.useFakeTimers({ toFake: ["Date"], now: new Date(EARLIER) });
    const { seed, github } = setUp();
    const place = { path: "a", line: 1, body: "Old" };
    const made = [];
    for (const number of [1, 2]) {
      const commit_id = seed.addPullRequest({ files: { a: `${number}\n` } }).head.sha;
      const comment = seed.addComment({ issue_number: number, body: "Old" }).id;
      const { id } = await github.pulls.createReviewComment({ repo, pull_number: number, commit_id, ...place });
      made.push({ comment, reviewComment: id });
    }
    const { id: pending } = await github.pulls.createReview({ ...pull, comments: [place] });
    vi.setSystemTime(LATER);
    return { github, ids: { ...made[0], pending } as Ids };
  }

  test.each<[string, number, number, (github: Client, ids: Ids) => Promise<unknown>]>([
    ["a new label", 0, 0, (g) => g.issues.addLabels({ ...first, labels: ["bug"] })],
    ["closing", 0, 0, (g) => g.issues.close(first)],
    ["an edited comment", 1, 0, (g, ids) => g.issues.updateComment({ repo, comment_id: ids.comment, body: "New" })],
    ["a deleted comment", 0, 0, (g, ids) => g.issues.deleteComment({ repo, comment_id: ids.comment })],
    [
      "an edited review comment",
      0,
      1,
      (g, ids) => g.pulls.updateReviewComment({ repo, comment_id: ids.reviewComment, body: "New" }),
    ],
    [
      "a deleted review comment",
      0,
      0,
      (g, ids) => g.pulls.deleteReviewComment({ repo, comment_id: ids.reviewComment }),
    ],
    [
      "a submitted review",
      0,
      1,
      (g, ids) => g.pulls.submitReview({ ...pull, review_id: ids.pending, event: "COMMENT" }),
    ],
  ])("%s updates the pull request, %i comments and %i review comments", async (_, comments, reviewComments, act) => {
    const { github, ids } = await setUpEarlier();
    await act(github, ids);
    const byUpdate = { repo, sort: "updated", direction: "desc" } as const;
    const changed = { ...byUpdate, since: LATER };
    expect(await each(github.issues.list({ ...changed, state: "all" }), "number")).toEqual([1]);
    expect(await each(github.pulls.list({ ...byUpdate, state: "all" }), "number")).toEqual([1, 2]);
    expect(await github.issues.listCommentsForRepo(changed).all()).toHaveLength(comments);
    expect(await github.pulls.listReviewCommentsForRepo(changed).all()).toHaveLength(reviewComments);
  });

  test("a reply is dated by the same clock", async () => {
    const { github } = await setUpEarlier();
    const { data, headers } = await github.issues.close(first).withResponse();
    expect([data.updated_at, headers.get("date")]).toEqual([LATER, new Date(LATER).toUTCString()]);
  });

  test("no issue is listed since the epoch", async () => {
    const { github } = await setUpEarlier();
    const since = (time: string) => github.request(`GET /repos/${repo}/issues?since=${time}`);
    expect(await since("1970-01-01T00:00:00Z")).toEqual([]);
    expect(await since("1970-01-01T08:00:00Z")).toHaveLength(2);
  });
});
