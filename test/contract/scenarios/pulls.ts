import { expect } from "vitest";
import { each, refused } from "../../support/expectations.js";
import { needs, type Sandbox, type Scenarios, Skip } from "../sandbox.js";

const lines = (tenth: string) => Array.from({ length: 20 }, (_, at) => `${at === 9 ? tenth : at + 1}\n`).join("");

function protect({ github, repo }: Sandbox, branch: string, checks: object) {
  const protection = github.repos.updateBranchProtection({
    repo,
    branch,
    required_status_checks: { strict: false, ...checks } as any,
    enforce_admins: true,
    required_pull_request_reviews: null,
    restrictions: null,
  });
  return needs("an admin's token, and a plan with branch protection", protection, [403, 404]);
}

export const pulls: Scenarios = {
  async "a pull request needs branches that differ, and follows its head"(sandbox) {
    const { github, repo, name, pull, commit, shows } = sandbox;
    const { at, base, head } = await pull({ a: "1\n3" }, { a: "1\n2\n" });
    const create = (head: string, base: string) => github.pulls.create({ repo, title: name("pull"), head, base });
    await refused(create(name("absent"), base.ref), 422, '"field":"head"');
    await refused(create(base.ref, head.ref), 422, "No commits between");
    await refused(create(head.ref, base.ref), 422, "A pull request already exists");
    const sha = await commit(head.ref, { b: new Uint8Array([0]) });
    await commit(base.ref, { other: "No part of the diff" });
    await shows(() => github.pulls.get(at), { head: { sha }, commits: 2, changed_files: 2, mergeable: true });
    await shows(() => each(github.pulls.listCommits(at), "sha"), [head.sha, sha]);
    await shows(() => each(github.pulls.listFiles(at), "status"), ["modified", "added"]);
    await shows(
      async () => (await github.pulls.getDiff(at)).replace(/^index .*\n/gm, ""),
      "diff --git a/a b/a\n--- a/a\n+++ b/a\n@@ -1,2 +1,2 @@\n 1\n-2\n+3\n\\ No newline at end of file\n" +
        "diff --git a/b b/b\nnew file mode 100644\nBinary files /dev/null and b/b differ\n",
    );
    expect((await github.issues.get({ repo, issue_number: at.pull_number })).pull_request).toBeDefined();
  },

  async "reported: a head filter without an owner is ignored, so the client adds one"(sandbox) {
    const { github, repo, name, pull, raw, shows } = sandbox;
    const { at, base, head } = await pull();
    const other = name("other");
    const numbers = (head: string) => each(github.pulls.list({ repo, base: base.ref, head }), "number");
    await shows(() => numbers(head.ref), [at.pull_number]);
    expect(await numbers(other)).toEqual([]);
    expect(await (await raw(`/pulls?base=${base.ref}&head=${other}`)).json()).toHaveLength(1);
  },

  async "reported: a diff of more than 300 files is too large"({ github, pull, shows }) {
    const { at } = await pull(Object.fromEntries(Array.from({ length: 301 }, (_, path) => [path, "x"])));
    await shows(() => github.pulls.get(at), { changed_files: 301 });
    await refused(github.pulls.getDiff(at), 406, "too_large");
  },

  async "a moved head stops a merge, and listMergedBetween finds a squash"({ github, repo, pull, shows }) {
    if ((await github.repos.get(repo)).allow_squash_merge === false) throw new Skip("It needs squash merging.");
    const { at, base, head } = await pull();
    await shows(() => github.pulls.get(at), { mergeable: true });
    expect(await github.pulls.checkIfMerged(at)).toBe(false);
    const merge = (sha: string) => github.pulls.merge({ ...at, merge_method: "squash", sha });
    await refused(merge(base.sha), 409, "Head branch was modified");
    const { sha } = await merge(head.sha);
    await shows(() => github.pulls.get(at), { state: "closed", merged: true, merge_commit_sha: sha });
    expect(await github.repos.readText({ repo, ref: sha, path: "a.txt" })).toBe("a\n");
    await shows(
      () => github.pulls.listMergedBetween({ repo, base: base.sha, head: sha }).all(),
      [{ number: at.pull_number, merge_commit_sha: sha }],
    );
  },

  async "a conflict stops a merge, and close twice closes"({ github, repo, name, branch, shows }) {
    const [base, head] = [(await branch({ a: "ours" })).ref, (await branch({ a: "theirs" })).ref];
    const at = { repo, pull_number: (await github.pulls.create({ repo, title: name("pull"), base, head })).number };
    await shows(() => github.pulls.get(at), { mergeable: false, mergeable_state: "dirty" });
    await refused(github.pulls.merge(at), 405);
    for (const _ of [1, 2]) expect(await github.pulls.close(at)).toMatchObject({ state: "closed", merged: false });
  },

  async "a review comment must stand on a line of the diff, and takes replies"({ github, pull, shows }) {
    const { at, head } = await pull({ f: lines("ten") }, { f: lines("10") });
    const add = (line: number) =>
      github.pulls.createReviewComment({ ...at, commit_id: head.sha, path: "f", body: "Hm", line, side: "RIGHT" });
    const { id, diff_hunk } = await add(10);
    expect(diff_hunk).toMatch(/^@@ -7,7 \+7,7 @@.*\n 7\n 8\n 9\n-10\n\+ten$/);
    await refused(add(1), 422);
    await github.pulls.createReplyForReviewComment({ ...at, comment_id: id, body: "Yes" });
    await shows(() => github.pulls.listReviewComments(at).all(), [{ id, line: 10 }, { in_reply_to_id: id }]);
  },

  async "a user has one pending review, until it is submitted"({ github, pull, shows }) {
    const { at } = await pull();
    const { id, state } = await github.pulls.createReview({ ...at, comments: [{ path: "a.txt", line: 1, body: "A" }] });
    expect(state).toBe("PENDING");
    await refused(github.pulls.createReview({ ...at, body: "More" }), 422, "one pending review");
    await github.pulls.submitReview({ ...at, review_id: id, event: "COMMENT", body: "Done" });
    await shows(() => github.pulls.listReviews(at).all(), [{ id, state: "COMMENTED", body: "Done" }]);
    await shows(() => each(github.pulls.listReviewComments(at), "body"), ["A"]);
  },

  async "upsert twice at once, and then again, keeps one pull request"({ github, repo, name, branch, shows }) {
    const base = await branch();
    const params = { repo, base: base.ref, head: (await branch({ a: "a" }, base.sha)).ref, title: name("pull") };
    const [{ number }, twin] = await Promise.all([1, 2].map(() => github.pulls.upsert({ ...params, body: "One" })));
    expect(twin.number).toBe(number);
    const title = name("renamed");
    expect(await github.pulls.upsert({ ...params, title })).toMatchObject({ number, title, body: "One" });
    await shows(() => github.pulls.list({ repo, base: base.ref, state: "all" }).all(), [{ number, title }]);
  },

  async "setDraft twice each way, and a draft cannot be merged"({ github, pull }) {
    const { at } = await pull();
    for (const draft of [true, false]) {
      for (const _ of [1, 2]) expect(await github.pulls.setDraft({ ...at, draft })).toMatchObject({ draft });
      if (draft) await refused(github.pulls.merge(at), 405, "draft");
    }
  },

  async "enableAutoMerge twice, and the merge follows the required status"(sandbox) {
    const { github, repo, name, pull, shows } = sandbox;
    const { allow_auto_merge, allow_squash_merge } = await github.repos.get(repo);
    if (!allow_auto_merge || !allow_squash_merge) throw new Skip("It needs auto-merge and squash merging turned on.");
    const { at, base, head } = await pull();
    const context = name("gate");
    await protect(sandbox, base.ref, { checks: [{ context, app_id: -1 }] });
    await shows(() => github.pulls.get(at), { mergeable_state: "blocked" });
    for (const _ of [1, 2]) {
      const waiting = await github.pulls.enableAutoMerge({ ...at, merge_method: "squash", sha: head.sha });
      expect(waiting).toMatchObject({ merged: false, auto_merge: { merge_method: "squash" } });
    }
    await github.repos.createCommitStatus({ repo, sha: head.sha, context, state: "success" });
    await shows(() => github.pulls.checkIfMerged(at), true);
  },

  async "reported: protection takes checks or contexts, and not both"(sandbox) {
    const { ref } = await sandbox.branch();
    const checks = [{ context: "a" }];
    expect(await protect(sandbox, ref, { checks })).toMatchObject({ required_status_checks: { contexts: ["a"] } });
    await refused(protect(sandbox, ref, { checks, contexts: ["a"] }), 422);
  },
};
