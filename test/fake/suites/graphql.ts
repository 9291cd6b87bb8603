import { describe, expect, test } from "vitest";
import { repo, setUp } from "../setting.js";

describe("GraphQL", () => {
  test("reads what REST wrote, and writes what REST reads", async () => {
    const { github, seed } = setUp();
    const base = (await github.repos.getCommit({ repo, ref: "main" })).sha;
    await github.git.createRef({ repo, ref: "refs/heads/old", sha: base });
    seed.addPullRequest({ title: "One", files: { "a.txt": "a" }, state: "merged" });
    const open = seed.addPullRequest({ title: "Two", files: { "b.txt": "b" } });
    const data: any = await github.graphql(`{ repository(owner: "acme", name: "widget") {
      ref(qualifiedName: "old") { compare(headRef: "main") { aheadBy status commits(first: 10) { nodes {
        associatedPullRequests(first: 5) { nodes { title merged } } } } } }
      defaultBranchRef { target { ... on Commit { history(first: 1) { totalCount pageInfo { hasNextPage } } } } } } }`);
    const linked = { associatedPullRequests: { nodes: [{ title: "One", merged: true }] } };
    expect(data.repository).toEqual({
      ref: { compare: { aheadBy: 2, status: "AHEAD", commits: { nodes: [linked, linked] } } },
      defaultBranchRef: { target: { history: { totalCount: 3, pageInfo: { hasNextPage: true } } } },
    });

    const change = (name: string) =>
      github.graphql(`mutation($id: ID!) { ${name}(input: { pullRequestId: $id }) { pullRequest { number } } }`, {
        id: open.node_id,
      });
    const read = () => github.pulls.get({ repo, pull_number: open.number });
    await change("convertPullRequestToDraft");
    expect((await read()).draft).toBe(true);
    await change("markPullRequestReadyForReview");
    await expect(change("enablePullRequestAutoMerge")).rejects.toThrow("Auto merge is not allowed");
    await github.repos.update({ repo, allow_auto_merge: true });
    await change("enablePullRequestAutoMerge");
    expect(await read()).toMatchObject({ draft: false, auto_merge: { merge_method: "merge" } });
    await change("disablePullRequestAutoMerge");
    expect((await read()).auto_merge).toBeNull();
  });
});
