import { ConflictError } from "hubwright";
import { describe, expect, test } from "vitest";
import { api, example, github, listing, R, repo } from "./setup.js";

const pull = (fields: object = {}) => example("pulls/get", { number: 7, ...fields });
const P = `${R}/pulls/7`;
const seven = { repo, pull_number: 7 };

describe("a pull request", () => {
  test("is found by its branch", async () => {
    api().get(`${R}/pulls`).query({ head: "acme:fix/leak", per_page: 1 }).reply(200, [pull()]);
    expect((await github.pulls.list({ repo, head: "acme:fix/leak" }).first())?.number).toBe(7);
  });

  test("is opened with a title, or from an issue", async () => {
    const branches = { head: "fix/leak", base: "main" };
    api()
      .post(`${R}/pulls`, { ...branches, title: "Mend the leak", draft: true })
      .reply(201, pull({ draft: true }));
    api()
      .post(`${R}/pulls`, { ...branches, issue: 5 })
      .reply(201, pull({ number: 5 }));

    expect((await github.pulls.create({ repo, ...branches, title: "Mend the leak", draft: true })).draft).toBe(true);
    expect((await github.pulls.create({ repo, ...branches, issue: 5 })).number).toBe(5);
  });

  test("is edited and brought up to date", async () => {
    const message = "Updating pull request branch.";
    api()
      .patch(P, { title: "Better" })
      .reply(200, pull({ title: "Better" }));
    api().put(`${P}/update-branch`, { expected_head_sha: pull().head.sha }).reply(202, { message });

    const { title, head } = await github.pulls.update({ ...seven, title: "Better" });
    expect(title).toBe("Better");
    expect(await github.pulls.updateBranch({ ...seven, expected_head_sha: head.sha })).toEqual({ message });
  });

  test("is merged at the commit that was read", async () => {
    const merge = `${P}/merge`;
    api().get(P).reply(200, pull()).get(merge).reply(404).get(merge).reply(204);
    api().put(merge, { sha: pull().head.sha, merge_method: "squash" }).reply(200, example("pulls/merge"));

    const { head } = await github.pulls.get(seven);
    expect(await github.pulls.checkIfMerged(seven)).toBe(false);
    expect((await github.pulls.merge({ ...seven, sha: head.sha, merge_method: "squash" })).merged).toBe(true);
    expect(await github.pulls.checkIfMerged(seven)).toBe(true);
  });

  test("is not merged once its head has moved", async () => {
    api().put(`${P}/merge`, { sha: "old" }).reply(409, { message: "Head branch was modified." });
    await expect(github.pulls.merge({ ...seven, sha: "old" })).rejects.toThrow(ConflictError);
  });

  test("has commits and files", async () => {
    listing(`${P}/commits`).reply(200, example("pulls/list-commits"));
    listing(`${P}/files`).reply(200, example("pulls/list-files"));

    const commits = await github.pulls.listCommits(seven).all();
    expect(commits.map(({ commit }) => commit.message)).toEqual(["Fix all the bugs"]);
    const files = github.pulls.listFiles(seven);
    expect((await files.all()).map(({ filename }) => filename)).toEqual(["file1.txt"]);
    expect(files.truncated).toBe(false);
  });
});

describe("review comments", () => {
  const comment = (id: number, body: string) => example("pulls/get-review-comment", { id, body });

  test("one is added to a line, answered, read, edited and deleted", async () => {
    const fields = { body: "Why?", commit_id: "abc123", path: "src/a.ts", line: 3, side: "RIGHT" } as const;
    const path = `${R}/pulls/comments/2`;
    api().post(`${P}/comments`, fields).reply(201, comment(1, "Why?"));
    api().post(`${P}/comments/1/replies`, { body: "Speed" }).reply(201, comment(2, "Speed"));
    api().get(path).reply(200, comment(2, "Speed")).patch(path, { body: "Size" }).reply(200, comment(2, "Size"));
    api().delete(path).reply(204);

    const question = await github.pulls.createReviewComment({ ...seven, ...fields });
    const answer = await github.pulls.createReplyForReviewComment({ ...seven, comment_id: question.id, body: "Speed" });
    const target = { repo, comment_id: answer.id };
    expect((await github.pulls.getReviewComment(target)).body).toBe("Speed");
    expect((await github.pulls.updateReviewComment({ ...target, body: "Size" })).body).toBe("Size");
    await github.pulls.deleteReviewComment(target);
  });

  test("are listed for a pull request, and for a repository", async () => {
    listing(`${P}/comments`).reply(200, [comment(1, "a")]);
    listing(`${R}/pulls/comments`).reply(200, [comment(2, "b")]);

    expect(await github.pulls.listReviewComments(seven).all()).toMatchObject([{ body: "a" }]);
    expect(await github.pulls.listReviewCommentsForRepo(repo).all()).toMatchObject([{ body: "b" }]);
  });
});
