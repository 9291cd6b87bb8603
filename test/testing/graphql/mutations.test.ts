import { describe, expect, test } from "vitest";
import { recordEvents } from "../events.js";
import { each, repo } from "../setting.js";
import { setUpGraphql } from "./asking.js";

describe("GraphQL's mutations", () => {
  test("an issue is made, triaged, related, locked and closed", async () => {
    const { fake, github, seed, mutate, refusal } = setUpGraphql();
    const events = recordEvents(/^issues$/);
    const repositoryId = (await github.repos.get(repo)).node_id;
    const labelId = async (name: string) =>
      (await mutate("createLabel", { repositoryId, name, color: "ff0000" }, "label { id }")).label.id;
    const [bug, docs] = [await labelId("bug"), await labelId("docs")];
    const milestoneId = (await github.issues.createMilestone({ repo, title: "v1" })).node_id;
    const me = (await github.users.getAuthenticated()).node_id;
    const input = { repositoryId, title: "Squeak", labelIds: [bug], milestoneId, clientMutationId: "mine" };
    const made = await mutate("createIssue", input, "clientMutationId issue { id number }");
    expect(made).toMatchObject({ clientMutationId: "mine", issue: { number: 1 } });
    const { id } = made.issue;
    const read = () => github.issues.get({ repo, issue_number: 1 });
    expect(events.map(({ name }) => name)).toEqual(["issues.opened", "issues.labeled", "issues.milestoned"]);

    await mutate("addLabelsToLabelable", { labelableId: id, labelIds: [docs] });
    await mutate("removeLabelsFromLabelable", { labelableId: id, labelIds: [bug] });
    await mutate("updateLabel", { id: docs, name: "manual" });
    await mutate("addAssigneesToAssignable", { assignableId: id, assigneeIds: [me] });
    await mutate("lockLockable", { lockableId: id, lockReason: "TOO_HEATED" });
    await mutate("updateIssue", { id, body: "Loud", title: null });
    await mutate("closeIssue", { issueId: id, stateReason: "NOT_PLANNED" });
    expect(await read()).toMatchObject({
      title: "Squeak",
      body: "Loud",
      labels: [{ name: "manual" }],
      assignees: [{ login: "test-user" }],
      milestone: { title: "v1" },
      active_lock_reason: "too heated",
      state_reason: "not_planned",
    });
    await mutate("updateIssue", { id, milestoneId: null, state: "OPEN" });
    await mutate("clearLabelsFromLabelable", { labelableId: id });
    await mutate("replaceActorsForAssignable", { assignableId: id, actorIds: [me], actorLogins: ["maya"] });
    await mutate("removeAssigneesFromAssignable", { assignableId: id, assigneeIds: [me] });
    await mutate("deleteLabel", { id: bug });
    expect(await read()).toMatchObject({ state: "open", milestone: null, labels: [], assignees: [{ login: "maya" }] });
    expect(await each(github.issues.listLabelsForRepo(repo), "name")).toEqual(["manual"]);

    const other = seed.addIssue().node_id;
    const counts = async (name: string, fields: object) => {
      const { issue } = await mutate(
        name,
        { issueId: id, ...fields },
        "issue { subIssues { totalCount } blockedBy { totalCount } }",
      );
      return [issue.subIssues.totalCount, issue.blockedBy.totalCount];
    };
    expect(await counts("addSubIssue", { subIssueId: other })).toEqual([1, 0]);
    expect(await counts("addBlockedBy", { blockingIssueId: other })).toEqual([1, 1]);
    expect(await counts("removeSubIssue", { subIssueId: other })).toEqual([0, 1]);
    expect(await counts("removeBlockedBy", { blockingIssueId: other })).toEqual([0, 0]);

    const isPinned = async (name: string) => (await mutate(name, { issueId: id }, "issue { isPinned }")).issue.isPinned;
    expect([await isPinned("pinIssue"), await isPinned("unpinIssue")]).toEqual([true, false]);

    const foreign = fake.addRepo("acme/gadget").addIssue().node_id;
    expect(await refusal("addLabelsToLabelable", { labelableId: foreign, labelIds: [docs] })).toMatch(
      /^UNPROCESSABLE.*another repository/,
    );
    expect(await refusal("closeIssue", { issueId: docs })).toMatch(/^NOT_FOUND: Could not resolve to Issue node/);
    expect(await refusal("createIssue", { repositoryId, title: " " })).toMatch(/^UNPROCESSABLE: title/);
  });

  test("a comment is added, changed, reacted to, hidden and deleted", async () => {
    const { github, seed, mutate, refusal } = setUpGraphql();
    const subjectId = seed.addPullRequest().node_id;
    const { commentEdge, subject } = await mutate(
      "addComment",
      { subjectId, body: "One" },
      "commentEdge { node { id } } subject { __typename }",
    );
    expect(subject).toEqual({ __typename: "PullRequest" });
    const { id } = commentEdge.node;
    const read = () => github.issues.listComments({ repo, issue_number: 1 }).all();
    await mutate("updateIssueComment", { id, body: "Two" });
    for (const content of ["HEART", "HEART", "EYES"]) await mutate("addReaction", { subjectId: id, content });
    await mutate("removeReaction", { subjectId: id, content: "EYES" });
    expect(await read()).toMatchObject([{ body: "Two", reactions: { total_count: 1, heart: 1 } }]);
    expect(
      await mutate(
        "minimizeComment",
        { subjectId: id, classifier: "OFF_TOPIC" },
        "c: minimizedComment { isMinimized minimizedReason }",
      ),
    ).toEqual({
      c: { isMinimized: true, minimizedReason: "off-topic" },
    });
    expect(await mutate("unminimizeComment", { subjectId: id }, "c: unminimizedComment { isMinimized }")).toEqual({
      c: { isMinimized: false },
    });
    await mutate("deleteIssueComment", { id });
    expect(await read()).toEqual([]);
    expect(await refusal("deleteIssueComment", { id })).toMatch(/^NOT_FOUND/);
    expect(await refusal("addComment", { subjectId, body: "" })).toBe("UNPROCESSABLE: Body cannot be blank");
  });

  test("a pull request is opened, changed, brought up to date and merged", async () => {
    const { github, seed, mutate, refusal } = setUpGraphql();
    seed.addCommit({ branch: "work", files: { "a.txt": "a" } });
    const input = {
      repositoryId: (await github.repos.get(repo)).node_id,
      title: "Bell",
      baseRefName: "main",
      headRefName: "work",
    };
    const pullRequestId = (await mutate("createPullRequest", input, "pullRequest { id }")).pullRequest.id;
    expect(await refusal("createPullRequest", input)).toBe(
      "UNPROCESSABLE: A pull request already exists for acme:work.",
    );
    const read = () => github.pulls.get({ repo, pull_number: 1 });
    const labelIds = [(await github.issues.createLabel({ repo, name: "bug" })).node_id];
    await mutate("updatePullRequest", { pullRequestId, title: "Gong", labelIds });
    await mutate("convertPullRequestToDraft", { pullRequestId });
    expect(await refusal("mergePullRequest", { pullRequestId })).toContain("still a draft");
    await mutate("closePullRequest", { pullRequestId });
    expect(await read()).toMatchObject({ title: "Gong", labels: [{ name: "bug" }], draft: true, state: "closed" });
    expect(await refusal("markPullRequestReadyForReview", { pullRequestId })).toContain("closed");
    for (const name of ["reopenPullRequest", "markPullRequestReadyForReview"]) await mutate(name, { pullRequestId });

    const expectedHeadOid = seed.sha("work");
    seed.addCommit({ files: { "b.txt": "b" } });
    await mutate("updatePullRequestBranch", { pullRequestId, expectedHeadOid });
    expect(await refusal("mergePullRequest", { pullRequestId, expectedHeadOid })).toContain("Head branch was modified");
    const wording = { mergeMethod: "SQUASH", commitHeadline: "Ring", commitBody: "Loudly" };
    const { pullRequest } = await mutate(
      "mergePullRequest",
      { pullRequestId, ...wording },
      "pullRequest { mergeCommit { oid message } }",
    );
    expect(pullRequest.mergeCommit).toEqual({ oid: seed.sha(), message: "Ring\n\nLoudly" });
  });

  test("auto-merge needs the repository's leave, and merges once the checks have passed", async () => {
    const { github, seed, mutate, refusal } = setUpGraphql();
    const events = recordEvents(/^pull_request$/);
    const pullRequestId = seed.addPullRequest({ head: "work" }).node_id;
    const read = () => github.pulls.get({ repo, pull_number: 1 });
    expect(await refusal("enablePullRequestAutoMerge", { pullRequestId })).toContain("Auto merge is not allowed");
    await github.repos.update({ repo, allow_auto_merge: true, allow_rebase_merge: false });
    expect(await refusal("enablePullRequestAutoMerge", { pullRequestId, mergeMethod: "REBASE" })).toContain(
      "rebase merging is not allowed",
    );
    await mutate("enablePullRequestAutoMerge", { pullRequestId });
    await mutate("disablePullRequestAutoMerge", { pullRequestId });
    expect((await read()).auto_merge).toBeNull();
    expect(events.slice(1).map(({ name }) => name)).toEqual([
      "pull_request.auto_merge_enabled",
      "pull_request.auto_merge_disabled",
    ]);

    await mutate("enablePullRequestAutoMerge", { pullRequestId, mergeMethod: "SQUASH", commitHeadline: "Ring" });
    seed.addCommitStatus({ ref: "work", state: "pending", user: "ci[bot]" });
    expect(await read()).toMatchObject({ merged: false, auto_merge: { merge_method: "squash", commit_title: "Ring" } });
    seed.addCommitStatus({ ref: "work", state: "success", user: "ci[bot]" });
    expect(await read()).toMatchObject({ merged_by: { login: "test-user" }, merge_commit_sha: seed.sha() });
  });

  test.each(["protection", "a ruleset"])(
    "under %s, auto-merge waits for what is required, and only for that",
    async (kind) => {
      const { github, seed, mutate, refusal, inRepo } = setUpGraphql();
      await github.repos.update({ repo, allow_auto_merge: true });
      const pullRequestId = seed.addPullRequest({ head: "work", user: "maya" }).node_id;
      seed.addCommit({ files: { "b.txt": "b" } });
      const reviews = { required_approving_review_count: 1, require_last_push_approval: false };
      if (kind === "protection") {
        const rules = {
          required_status_checks: { strict: true, contexts: ["unit"] },
          required_pull_request_reviews: reviews,
        };
        await github.repos.updateBranchProtection({
          repo,
          branch: "main",
          enforce_admins: true,
          restrictions: null,
          ...rules,
        });
        expect(
          (await inRepo("defaultBranchRef { rule: branchProtectionRule { requiredStatusCheckContexts } }"))
            .defaultBranchRef,
        ).toEqual({
          rule: { requiredStatusCheckContexts: ["unit"] },
        });
      } else {
        const checks = { strict_required_status_checks_policy: true, required_status_checks: [{ context: "unit" }] };
        const rules: any = [
          {
            type: "pull_request",
            parameters: {
              ...reviews,
              dismiss_stale_reviews_on_push: false,
              require_code_owner_review: false,
              required_review_thread_resolution: false,
            },
          },
          { type: "required_status_checks", parameters: checks },
        ];
        await github.repos.createRepoRuleset({
          repo,
          name: "main",
          enforcement: "active",
          conditions: { ref_name: { include: ["~ALL"], exclude: ["refs/heads/work"] } },
          rules,
        });
      }
      const state = async () =>
        Object.values((await inRepo("pullRequest(number: 1) { state mergeStateStatus reviewDecision }")).pullRequest);
      expect(await state()).toEqual(["OPEN", "BEHIND", "REVIEW_REQUIRED"]);
      await mutate("updatePullRequestBranch", { pullRequestId });
      await mutate("enablePullRequestAutoMerge", { pullRequestId });
      seed.addCheckRun({ ref: "work", name: "optional", conclusion: "failure" });
      seed.addCheckRun({ ref: "work", name: "unit", conclusion: "success" });
      expect(await state()).toEqual(["OPEN", "BLOCKED", "REVIEW_REQUIRED"]);
      await mutate("addPullRequestReview", { pullRequestId, event: "APPROVE" });
      expect(await state()).toEqual(["MERGED", "UNKNOWN", "APPROVED"]);

      const ready = { pullRequestId: seed.addPullRequest({ head: "ready", user: "maya" }).node_id };
      seed.addCommitStatus({ ref: "ready", context: "unit", state: "success" });
      await mutate("addPullRequestReview", { ...ready, event: "APPROVE" });
      expect(await refusal("enablePullRequestAutoMerge", ready)).toContain("is in clean status");
    },
  );

  test("reviews are asked for, written, answered and resolved", async () => {
    const { github, seed, mutate, refusal, inRepo } = setUpGraphql();
    const pullRequestId = seed.addPullRequest({ user: "maya", files: { "a.txt": "a\nb\n" } }).node_id;
    const onPull = { repo, pull_number: 1 };
    await mutate("requestReviewsByLogin", { pullRequestId, userLogins: ["robin"], teamSlugs: ["acme/core"] });
    expect(await github.pulls.listRequestedReviewers(onPull)).toMatchObject({
      users: [{ login: "robin" }],
      teams: [{ slug: "core" }],
    });
    await mutate("requestReviews", { pullRequestId, userIds: [(await github.users.getAuthenticated()).node_id] });
    expect(await github.pulls.listRequestedReviewers(onPull)).toMatchObject({
      users: [{ login: "test-user" }],
      teams: [],
    });

    const start = async (fields: object) =>
      (await mutate("addPullRequestReview", { pullRequestId, ...fields }, "pullRequestReview { id }")).pullRequestReview
        .id;
    await mutate("deletePullRequestReview", { pullRequestReviewId: await start({ body: "Never mind" }) });
    const pullRequestReviewId = await start({ threads: [{ path: "a.txt", startLine: 1, line: 2, body: "Why?" }] });
    await mutate("submitPullRequestReview", { pullRequestId, event: "REQUEST_CHANGES" });
    expect(await refusal("submitPullRequestReview", { pullRequestId, event: "APPROVE" })).toMatch(/^NOT_FOUND/);
    await mutate("updatePullRequestReview", { pullRequestReviewId, body: "Not yet" });
    const read = async () =>
      (
        await inRepo(
          "pullRequest(number: 1) { reviewDecision reviewThreads(first: 9) { nodes { id isResolved startLine comments(first: 9) { nodes { body } } } } }",
        )
      ).pullRequest;
    const threadId = (await read()).reviewThreads.nodes[0].id;
    const { comment } = await mutate(
      "addPullRequestReviewThreadReply",
      { pullRequestReviewThreadId: threadId, body: "So" },
      "comment { id }",
    );
    await mutate("updatePullRequestReviewComment", { pullRequestReviewCommentId: comment.id, body: "Because" });
    await mutate("resolveReviewThread", { threadId });
    expect(await read()).toMatchObject({
      reviewDecision: "CHANGES_REQUESTED",
      reviewThreads: {
        nodes: [{ isResolved: true, startLine: 1, comments: { nodes: [{ body: "Why?" }, { body: "Because" }] } }],
      },
    });
    await mutate("unresolveReviewThread", { threadId });
    await mutate("deletePullRequestReviewComment", { id: comment.id });
    await mutate("dismissPullRequestReview", { pullRequestReviewId, message: "Stale" });
    expect(await read()).toMatchObject({
      reviewDecision: null,
      reviewThreads: { nodes: [{ isResolved: false, comments: { nodes: [{}] } }] },
    });
    expect(await github.pulls.listReviews(onPull).all()).toMatchObject([{ body: "Not yet", state: "DISMISSED" }]);
  });

  test("refs move, and a commit is made only on the head that was expected", async () => {
    const { github, seed, mutate, refusal } = setUpGraphql({
      files: { "old.txt": "old", run: { content: "1", mode: "100755" } },
    });
    const [repositoryId, first] = [(await github.repos.get(repo)).node_id, seed.sha()];
    const newRef = { repositoryId, name: "refs/heads/work", oid: first };
    const refId = (await mutate("createRef", newRef, "ref { id }")).ref.id;
    expect(await refusal("createRef", newRef)).toContain("already exists");
    const commit = (fileChanges: object, expectedHeadOid = first) => ({
      branch: { id: refId },
      expectedHeadOid,
      message: { headline: "Go" },
      fileChanges,
    });
    const adding = (...paths: string[]) => ({ additions: paths.map((path) => ({ path, contents: btoa("2") })) });
    for (const changes of [
      adding("a", "a"),
      adding("a", "a/b"),
      adding("old.txt/a"),
      adding("../a"),
      { deletions: [{ path: "none" }] },
    ]) {
      expect(await refusal("createCommitOnBranch", commit(changes))).toMatch(/^UNPROCESSABLE/);
    }
    expect(
      await refusal("createCommitOnBranch", commit({ additions: [{ path: "a", contents: "no base64!" }] })),
    ).toContain("invalid value");
    const changes = { ...adding("run"), deletions: [{ path: "old.txt" }] };
    const made = await mutate("createCommitOnBranch", commit(changes), "commit { oid tree { entries { name mode } } }");
    expect(made.commit).toEqual({ oid: seed.sha("work"), tree: { entries: [{ name: "run", mode: 0o100755 }] } });
    expect(await refusal("createCommitOnBranch", commit(adding("b")))).toMatch(/^STALE_DATA/);

    const { mergeCommit } = await mutate(
      "mergeBranch",
      { repositoryId, base: "main", head: "work" },
      "mergeCommit { oid }",
    );
    expect(mergeCommit.oid).toBe(seed.sha());
    const back = { name: "refs/heads/main", afterOid: first };
    const refUpdates = [{ name: "refs/heads/next", afterOid: first, beforeOid: "0".repeat(40) }];
    expect(await refusal("updateRefs", { repositoryId, refUpdates: [...refUpdates, back] })).toContain(
      "not a fast forward",
    );
    expect(await each(github.repos.listBranches(repo), "name")).toEqual(["main", "work"]);
    await mutate("updateRefs", { repositoryId, refUpdates: [...refUpdates, { ...back, force: true }] });
    expect(await refusal("updateRef", { refId, oid: first })).toContain("not a fast forward");
    await mutate("updateRef", { refId, oid: first, force: true });
    expect([seed.sha(), seed.sha("work"), seed.sha("next")]).toEqual([first, first, first]);
    await mutate("deleteRef", { refId });
    expect(await each(github.repos.listBranches(repo), "name")).toEqual(["main", "next"]);
  });

  test("a repository is made, changed, starred, copied and archived", async () => {
    const { github, seed, mutate, refusal } = setUpGraphql();
    const { node_id: repositoryId, owner } = await github.repos.get(repo);
    const name = "repository { nameWithOwner isPrivate isEmpty }";
    expect((await mutate("createRepository", { name: "notes", visibility: "PRIVATE" }, name)).repository).toEqual({
      nameWithOwner: "test-user/notes",
      isPrivate: true,
      isEmpty: true,
    });
    await mutate("updateRepository", { repositoryId, template: true, description: "Rings" });
    await mutate("updateTopics", { repositoryId, topicNames: ["bells"] });
    const copy = { repositoryId, ownerId: owner.node_id, name: "copy", visibility: "PUBLIC" };
    expect((await mutate("cloneTemplateRepository", copy, name)).repository).toEqual({
      nameWithOwner: "acme/copy",
      isPrivate: false,
      isEmpty: false,
    });
    const stars = "starrable { stargazerCount viewerHasStarred }";
    expect((await mutate("addStar", { starrableId: repositoryId }, stars)).starrable).toEqual({
      stargazerCount: 1,
      viewerHasStarred: true,
    });
    expect((await mutate("removeStar", { starrableId: repositoryId }, stars)).starrable.stargazerCount).toBe(0);

    const pullRequestId = seed.addPullRequest().node_id;
    await mutate("archiveRepository", { repositoryId });
    for (const change of ["closePullRequest", "convertPullRequestToDraft"])
      expect(await refusal(change, { pullRequestId })).toMatch(/^FORBIDDEN.*archived/);
    await mutate("unarchiveRepository", { repositoryId });
    expect(await github.repos.get(repo)).toMatchObject({ archived: false, description: "Rings", topics: ["bells"] });
  });
});
