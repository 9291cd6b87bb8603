// The events that changes emit, read where the delivery of webhooks reads them.
import { parseEvent } from "hubwright/webhooks";
import { expect, onTestFinished, test } from "vitest";
import { emitted } from "../../../src/testing/areas/events.js";
import { AREAS } from "../../../src/testing/areas/index.js";
import { type Listener, on } from "../../../src/testing/server/context.js";
import { repo, setUp } from "../setting.js";

test("changes emit GitHub's events, with payloads that pass strict validation", async () => {
  const { seed, github } = setUp();
  const events: { name: string; payload: any }[] = [];
  const listeners = AREAS.listeners as Listener[];
  listeners.push(
    on(emitted, (_, { name, payload }) => events.push({ name, payload: JSON.parse(JSON.stringify(payload())) })),
  );
  onTestFinished(() => void listeners.pop());
  let read = 0;
  const emits = async (work: unknown, names: string) => {
    await work;
    const fresh = events.slice(read).map(({ name, payload }) => (payload.action ? `${name}.${payload.action}` : name));
    read = events.length;
    expect(fresh.join(" ")).toBe(names);
  };
  const { issues, pulls } = github;
  const [issue, pull] = [
    { repo, issue_number: 1 },
    { repo, pull_number: 2 },
  ];

  await emits(
    issues.create({ repo, title: "A", labels: ["bug"], assignees: ["bob"] }),
    "label.created issues.opened issues.labeled issues.assigned",
  );
  await emits(issues.createMilestone({ repo, title: "v1" }), "milestone.created");
  await emits(
    issues.update({ ...issue, title: "B", labels: [], milestone: 1 }),
    "issues.edited issues.unlabeled issues.milestoned",
  );
  await emits(issues.update({ ...issue, title: "B" }), "");
  await emits(
    issues.updateMilestone({ repo, milestone_number: 1, title: "v2", state: "closed" }),
    "milestone.edited milestone.closed",
  );
  await emits(issues.updateLabel({ repo, name: "bug", color: "ff0000" }), "label.edited");
  const { id: comment_id } = await issues.createComment({ ...issue, body: "x" });
  await issues.updateComment({ repo, comment_id, body: "y" });
  await emits(
    issues.deleteComment({ repo, comment_id }),
    "issue_comment.created issue_comment.edited issue_comment.deleted",
  );
  await emits(issues.lock(issue), "issues.locked");

  await emits(
    seed.addPullRequest({ head: "topic", body: "Fixes #1", user: "alice" }),
    "create push pull_request.opened",
  );
  await emits(seed.addCommit({ branch: "topic", files: { a: "a\n" } }), "push pull_request.synchronize");
  await emits(issues.addLabels({ repo, issue_number: 2, labels: ["bug"] }), "pull_request.labeled");
  await emits(pulls.requestReviewers({ ...pull, reviewers: ["bob"] }), "pull_request.review_requested");
  const review = pulls.createReview({ ...pull, event: "APPROVE", comments: [{ path: "a", line: 1, body: "Fine" }] });
  await emits(review, "pull_request_review.submitted pull_request_review_comment.created");
  await emits(pulls.merge(pull), "pull_request.closed issues.closed push");
  await emits(github.git.deleteRef({ repo, ref: "heads/topic" }), "delete push");
  await emits(github.repos.createCommitComment({ repo, commit_sha: seed.sha(), body: "x" }), "commit_comment.created");
  await emits(github.repos.createFork(repo), "repository.created fork");
  await emits(github.activity.starRepoForAuthenticatedUser(repo), "star.created watch.started");
  await emits(
    github.repos.update({ repo, description: "New", name: "gadget" }),
    "repository.edited repository.renamed",
  );

  const payloadOf = (name: string, action?: string) =>
    events.find((event) => event.name === name && event.payload.action === action)?.payload;
  expect(payloadOf("issues", "edited").changes).toEqual({ title: { from: "A" } });
  expect(payloadOf("pull_request", "closed")).toMatchObject({ number: 2, pull_request: { merged: true } });
  expect(payloadOf("push")).toMatchObject({
    ref: "refs/heads/topic",
    created: true,
    commits: [{ added: ["change-2.txt"] }],
  });
  const faults = events.flatMap(({ name, payload }) => {
    try {
      parseEvent(name, payload, { validation: "strict" });
      return [];
    } catch (error) {
      return `${name}.${payload.action}: ${(error as Error).message}`;
    }
  });
  expect(faults).toEqual([]);
});
