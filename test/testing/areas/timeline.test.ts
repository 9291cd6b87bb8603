import { describe, expect, test } from "vitest";
import { each, refused, repo, setUp } from "../setting.js";

const first = { repo, issue_number: 1 };

describe("what surrounds an issue", () => {
  test("a field that the operation does not have is ignored, and listed", async () => {
    const { fake, seed, github } = setUp();
    seed.addIssue();
    const { id } = seed.addComment({ issue_number: 1, body: "Old" });
    const reply = await github.request(`PATCH /repos/${repo}/issues/comments/${id}`, {
      body: "New",
      issue_number: "any",
      constructor: 1,
    });
    expect(reply).toMatchObject({ body: "New" });
    await github.request(`POST /repos/${repo}/labels`, { name: "bug", id: 5 });
    expect((await github.issues.getLabel({ repo, name: "bug" })).id).not.toBe(5);
    expect(fake.requests.map(({ ignored }) => ignored)).toEqual([["issue_number", "constructor"], ["id"], []]);
  });

  test("changes are recorded as events, and the timeline has comments and references too", async () => {
    const { seed, github, client } = setUp();
    const { issues } = github;
    seed.addIssue({ title: "Old", labels: ["bug"], assignees: ["alice"], milestone: "v1" });
    seed.addComment({ issue_number: 1, body: "Hm" });
    await issues.update({ ...first, title: "New", labels: [], assignees: [], milestone: null });
    await issues.lock({ ...first, lock_reason: "spam" });
    seed.addPullRequest({ body: "Fixes #1", state: "merged" });
    await issues.update({ ...first, state: "open" });
    const early = ["labeled", "assigned", "milestoned"];
    const middle = ["renamed", "unlabeled", "unassigned", "demilestoned", "locked"];
    expect(await each(issues.listEvents(first), "event")).toEqual([...early, ...middle, "closed", "reopened"]);
    expect(await each(issues.listEventsForTimeline(first), "event")).toEqual([
      ...early,
      "commented",
      ...middle,
      "cross-referenced",
      "closed",
      "reopened",
    ]);
    expect((await client({ apiVersion: "2026-03-10" }).issues.listEvents(first).all())[1]).toHaveProperty(
      "assignee.login",
      "alice",
    );
    const newest = await issues.listEventsForRepo(repo).first();
    expect(await issues.getEvent({ repo, event_id: Number(newest?.id) })).toMatchObject({
      event: "reopened",
      issue: { number: 1 },
    });

    const sha = seed.addCommit({ message: "Oil it\n\nCloses acme/widget#1" });
    expect((await issues.listEvents(first).all()).at(-1)).toMatchObject({ event: "closed", commit_id: sha });
  });

  test("milestones count their issues, and never reuse a number", async () => {
    const { seed, github } = setUp();
    const { issues } = github;
    const one = { repo, milestone_number: 1 };
    await issues.createMilestone({ repo, title: "v1", due_on: "2030-01-01T00:00:00Z" });
    await refused(issues.createMilestone({ repo, title: "v1" }), 422, "already_exists");
    await refused(issues.create({ repo, title: "x", milestone: 9 }), 422, "milestone");
    seed.addIssue({ milestone: "v1", labels: ["bug"] });
    seed.addPullRequest({ milestone: "v1", state: "closed" });
    expect(await issues.getMilestone(one)).toMatchObject({ open_issues: 1, closed_issues: 1 });
    expect(await each(issues.listLabelsForMilestone(one), "name")).toEqual(["bug"]);
    expect((await issues.updateMilestone({ ...one, state: "closed" })).closed_at).not.toBeNull();
    expect([
      await issues.listMilestones(repo).all(),
      await issues.listMilestones({ repo, state: "all" }).all(),
    ]).toMatchObject([[], [{ title: "v1" }]]);
    await issues.deleteMilestone(one);
    expect((await issues.get(first)).milestone).toBeNull();
    expect((await issues.createMilestone({ repo, title: "v2" })).number).toBe(2);
  });

  test("lists filter by milestone, type, mention and the caller", async () => {
    const { fake, seed, github } = setUp();
    const { issues } = github;
    seed.addIssue({ milestone: "v1", user: "alice", body: "Ask @Bob" });
    await issues.create({ repo, title: "Typed", type: "Bug", issue_field_values: [{ field_id: 7, value: "High" }] });
    fake.addRepo("other/gadget").addIssue({ title: "Mine", assignees: ["test-user"], user: "alice" });
    const filters = [
      { milestone: "1" },
      { milestone: "none" },
      { mentioned: "bob" },
      { type: "bug" },
      { issue_field_values: "7:high" },
    ];
    const found = await Promise.all(filters.map((filter) => each(issues.list({ repo, ...filter }), "number")));
    expect(found).toEqual([[1], [2], [1], [2], [2]]);
    expect(await each(issues.list(), "title")).toEqual(["Mine"]);
    expect(await each(issues.listForAuthenticatedUser({ filter: "created" }), "title")).toEqual(["Typed"]);
    expect(await each(issues.listForOrg({ org: "acme", filter: "all" }), "number")).toEqual([2, 1]);
    expect(await each(issues.listAssignees(repo), "login")).toEqual(["alice", "test-user"]);
    expect(await issues.checkUserCanBeAssigned({ repo, assignee: "alice" })).toBe(true);
    expect(await issues.checkUserCanBeAssigned({ repo, assignee: "acme" })).toBe(false);
    expect(await issues.checkUserCanBeAssignedToIssue({ ...first, assignee: "alice" })).toBe(true);
  });

  test("a list that is read in pages shows each change since", async () => {
    const { seed, github } = setUp();
    const numbers = () => each(github.issues.list({ repo, per_page: 1 }), "number");
    seed.addIssue();
    expect(await numbers()).toEqual([1]);
    seed.addIssue();
    expect(await numbers()).toEqual([2, 1]);
    await github.issues.close(first);
    expect(await numbers()).toEqual([2]);
  });

  test("issues have sub-issues and blockers", async () => {
    const { seed, github } = setUp();
    const { issues } = github;
    const [parent, sub] = [seed.addIssue().id, seed.addIssue().id];
    await issues.addSubIssue({ ...first, sub_issue_id: sub });
    const { id: last } = await issues.create({ repo, title: "Last", parent_issue_id: parent });
    await refused(issues.addSubIssue({ repo, issue_number: 2, sub_issue_id: parent }), 422, "circular");
    await issues.reprioritizeSubIssue({ ...first, sub_issue_id: last, before_id: sub });
    expect(await each(issues.listSubIssues(first), "id")).toEqual([last, sub]);
    expect((await issues.getParent({ repo, issue_number: 2 })).id).toBe(parent);
    expect((await issues.removeSubIssue({ ...first, sub_issue_id: sub })).sub_issues_summary?.total).toBe(1);

    await issues.addBlockedByDependency({ ...first, issue_id: sub });
    expect(await each(issues.listDependenciesBlocking({ repo, issue_number: 2 }), "id")).toEqual([parent]);
    await issues.removeDependencyBlockedBy({ ...first, issue_id: sub });
    expect(await issues.listDependenciesBlockedBy(first).all()).toEqual([]);
  });

  test("each user reacts once in each way, to every kind of thing", async () => {
    const { seed, github } = setUp();
    const { head } = seed.addPullRequest({ files: { a: "a\n" } });
    const review = await github.pulls.createReviewComment({
      repo,
      pull_number: 1,
      body: "x",
      commit_id: head.sha,
      path: "a",
      line: 1,
    });
    const subjects = {
      Issue: { issue_number: 1 },
      IssueComment: { comment_id: seed.addComment({ issue_number: 1, body: "x" }).id },
      PullRequestReviewComment: { comment_id: review.id },
      CommitComment: {
        comment_id: (await github.repos.createCommitComment({ repo, commit_sha: head.sha, body: "x" })).id,
      },
      Release: { release_id: seed.addRelease({ tag_name: "v1" }).id },
    };
    const reactions: any = github.reactions;
    for (const [kind, key] of Object.entries(subjects)) {
      const react = (content: string) => reactions[`createFor${kind}`]({ repo, ...key, content }).withResponse();
      const [made, again] = [await react("eyes"), await react("eyes"), await react("heart")];
      expect([made.status, again.status, again.data.id]).toEqual([201, 200, made.data.id]);
      await reactions[`deleteFor${kind.replace("Review", "")}`]({ repo, ...key, reaction_id: made.data.id });
      expect(await reactions[`listFor${kind}`]({ repo, ...key }).all()).toMatchObject([{ content: "heart" }]);
    }
    expect((await github.issues.get(first)).reactions).toMatchObject({ total_count: 1, heart: 1, eyes: 0 });
  });
});
