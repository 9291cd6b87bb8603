import { describe, expect, test } from "vitest";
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
