import { ArgumentError, GraphQLError, PaginationError } from "hubwright";
import { describe, expect, test } from "vitest";
import { lostReply, lostRequest, onFake } from "./support/fake.js";
import { endless, json, repo, stage } from "./support/stage.js";

function withBranch(seed = {}) {
  const world = onFake({ files: { a: "1" }, ...seed });
  world.widget.addCommit({ branch: "bot", files: { a: "2" } });
  return world;
}

describe("pulls.upsert", () => {
  const bump = { repo, head: "bot", title: "Bump" };

  test.each(["bot", "heads/bot", "refs/heads/bot", "acme:bot"])("makes, keeps and edits that of %s", async (head) => {
    const { github, widget, writes } = withBranch();
    widget.addPullRequest({ title: "Another" });
    const made = await github.pulls.upsert({ ...bump, head, body: "One", draft: true });
    expect(made).toMatchObject({ number: 2, body: "One", draft: true, head: { ref: "bot" }, base: { ref: "main" } });
    await github.pulls.upsert({ ...bump, head, base: "refs/heads/main", body: "One\n" });
    expect(writes()).toEqual(["POST /pulls"]);
    const edited = await github.pulls.upsert({ ...bump, head, title: "Bump more", draft: false });
    expect(edited).toMatchObject({ number: 2, title: "Bump more", body: "One", draft: false });
    expect(writes().slice(1)).toEqual(["PATCH /pulls/2", "POST /graphql"]);
  });

  test("leaves alone one that is closed, or is for another base", async () => {
    const { github, widget } = withBranch();
    for (const branch of ["v1", "v2"]) widget.addCommit({ branch });
    const numberFor = async (base?: string) => (await github.pulls.upsert({ ...bump, base })).number;
    expect([await numberFor("v1"), await numberFor(), await numberFor("v2")]).toEqual([1, 1, 2]);
    await expect(numberFor()).rejects.toThrow(/several open pull requests/);
    expect([await numberFor("main"), await numberFor()]).toEqual([3, 3]);
    await github.pulls.close({ repo, pull_number: 3 });
    expect(await numberFor("main")).toBe(4);
  });

  test("tells a fork's branch from the repository's own", async () => {
    const { github, other } = withBranch();
    const forks = [
      await other.repos.createFork({ repo }),
      await other.repos.createFork({ repo, organization: "acme", name: "copy" }),
    ];
    const heads = [{}, { head: `${forks[0]?.owner.login}:bot` }, { head: "acme:bot", head_repo: "copy" }];
    const numbers = [];
    for (const head of [...heads, ...heads]) numbers.push((await github.pulls.upsert({ ...bump, ...head })).number);
    expect(numbers).toEqual([1, 2, 3, 1, 2, 3]);
  });

  test("finds it under a repository's old owner", async () => {
    const { fake } = withBranch();
    const fetch = (url: string, init: RequestInit) => fake.fetch(url.replace("/old/", "/acme/"), init);
    await fake.client().pulls.upsert(bump);
    expect((await fake.client({ fetch }).pulls.upsert({ ...bump, repo: "old/widget" })).number).toBe(1);
  });

  test.each([lostReply, lostRequest])("makes one after a %o, and beside another run", async (fault) => {
    const { github, other, at } = withBranch();
    at(/^POST/, fault);
    const both = await Promise.all([github.pulls.upsert(bump), github.pulls.upsert(bump)]);
    expect([both.map(({ number }) => number), await other.pulls.list(repo).all()]).toMatchObject([[1, 1], [{}]]);
  });

  test("passes on GitHub's refusal, and stops if one that exists is never listed", async () => {
    const { github, at, writes } = withBranch();
    await expect(github.pulls.upsert({ ...bump, head: "main" })).rejects.toThrow(/No commits between/);
    at(/^POST/, () => json({ message: "A pull request already exists for acme:bot." }, 422), Infinity);
    await expect(github.pulls.upsert(bump)).rejects.toThrow(/already exists/);
    expect(writes()).toHaveLength(5);
  });

  test.each([
    { head: "" },
    { head: "acme:" },
    { head: ":bot" },
    { base: "" },
    { title: "" },
    { draft: "no" },
    { issue: 1 },
  ])("refuses %o", async (params) => {
    const { github, lines } = stage({});
    await expect(github.pulls.upsert({ ...bump, ...params } as any)).rejects.toThrow(ArgumentError);
    expect(lines()).toEqual([]);
  });
});

describe("pulls.setDraft and pulls.enableAutoMerge", () => {
  const pull = { repo, pull_number: 1 };

  test.each([lostReply, lostRequest])("change a pull request once, after a %o too", async (fault) => {
    const { fake, github, widget, at, requests, writes } = onFake();
    await fake.client().repos.update({ repo, allow_auto_merge: true });
    const { head, node_id } = widget.addPullRequest({ draft: true });
    at(/graphql/, fault);
    expect((await github.pulls.setDraft({ ...pull, draft: false })).draft).toBe(false);
    at(/graphql/, fault);
    const squash = { ...pull, merge_method: "squash", commit_title: 'A "title"', sha: head.sha } as const;
    const { auto_merge } = await github.pulls.enableAutoMerge(squash);
    expect(auto_merge).toMatchObject({ merge_method: "squash", commit_title: 'A "title"' });
    expect(requests.findLast(({ body }) => body)?.body.variables).toEqual({
      input: { pullRequestId: node_id, mergeMethod: "SQUASH", commitHeadline: 'A "title"', expectedHeadOid: head.sha },
    });
    await github.pulls.setDraft({ ...pull, draft: false });
    await github.pulls.enableAutoMerge(squash);
    expect(writes()).toHaveLength(fault === lostReply ? 2 : 4);
    await expect(github.pulls.enableAutoMerge({ ...squash, sha: widget.sha() })).rejects.toThrow(
      /Head branch was modified/,
    );
    expect((await github.pulls.enableAutoMerge({ ...pull, merge_method: "rebase" })).auto_merge?.merge_method).toBe(
      "rebase",
    );
    expect((await github.pulls.setDraft({ ...pull, draft: true })).draft).toBe(true);
  });

  test("give GitHub's reason, unless the pull request has been merged meanwhile", async () => {
    const { github, other, widget, at } = onFake({ files: { a: "1" } });
    widget.addPullRequest();
    await expect(github.pulls.enableAutoMerge(pull)).rejects.toThrow(GraphQLError);
    at(/graphql/, () => other.pulls.merge(pull));
    expect((await github.pulls.enableAutoMerge(pull)).merged).toBe(true);
    await expect(github.pulls.setDraft(pull as any)).rejects.toThrow(/"draft" must be a boolean/);
  });
});

describe("pulls.listMergedBetween", () => {
  test("gives those that were merged in the range, each once, in few requests", async () => {
    const { github, other, widget, lines } = onFake({ files: { a: "1" } });
    widget.addPullRequest({ state: "merged" });
    await other.git.setRef({ repo, ref: "tags/v1", sha: widget.sha() });
    for (const head of ["two", "three", "four", "five"]) {
      widget.addPullRequest({ head, title: head, labels: ["fix"], files: { [head]: "1" }, user: "bump[bot]" });
      widget.addCommit({ branch: head, files: { [head]: "2" } });
    }
    const inside = widget.sha("two");
    const { sha } = await other.pulls.merge({ repo, pull_number: 4, merge_method: "squash" });
    for (let n = 0; n < 150; n++) widget.addCommit();
    await other.pulls.merge({ repo, pull_number: 2, merge_method: "merge" });
    await other.pulls.merge({ repo, pull_number: 3, merge_method: "rebase" });

    const pulls = await github.pulls.listMergedBetween({ repo, base: "refs/tags/v1", head: "main" }).all();
    expect(pulls.map(({ number }) => number)).toEqual([4, 2, 3]);
    expect(lines()).toHaveLength(6);
    const { node_id, html_url, merged_at } = await other.pulls.get({ repo, pull_number: 4 });
    expect(pulls[0]).toEqual({
      ...{ number: 4, node_id, title: "four", body: "", html_url, merged_at, merge_commit_sha: sha },
      ...{ user: { login: "bump[bot]" }, labels: [{ name: "fix" }], head: { ref: "four" }, base: { ref: "main" } },
    });
    expect(await github.pulls.listMergedBetween({ repo, base: "v1", head: inside }).all()).toEqual([]);
  });

  test.each(["merge", "squash", "rebase"] as const)(
    "finds one that GitHub has not yet tied to its commits, after a %s",
    async (merge_method) => {
      const { github, other, widget, at } = onFake({ files: { a: "1" } });
      widget.addPullRequest({ state: "merged" });
      const base = widget.sha();
      widget.addPullRequest({ state: "merged" });
      const { number, node_id } = widget.addPullRequest();
      const { sha: head } = await other.pulls.merge({ repo, pull_number: number, merge_method });
      widget.addPullRequest({ state: "merged" });
      at(/graphql/, async (send) => {
        const body: any = await (await send()).json();
        for (const { associatedPullRequests: pulls } of body.data.nodes) {
          pulls.nodes = pulls.nodes.filter(({ id }: any) => id !== node_id);
          pulls.totalCount = pulls.nodes.length;
        }
        return json(body);
      });
      const pulls = await github.pulls.listMergedBetween({ repo, base, head }).all();
      expect(pulls.map(({ number }) => number)).toEqual([2, 3]);
    },
  );

  test("warns when head is behind base, and not when they are the same", async () => {
    const { fake, widget } = onFake();
    const warnings: string[] = [];
    const { pulls } = fake.client({ logger: { warn: (line) => warnings.push(line) } });
    const old = widget.sha();
    widget.addPullRequest({ state: "merged" });
    expect([await pulls.listMergedBetween({ repo, base: "main", head: "main" }).all(), warnings]).toEqual([[], []]);
    expect(await pulls.listMergedBetween({ repo, base: "main", head: old }).all()).toEqual([]);
    expect(warnings).toEqual([expect.stringContaining(`"${old}" is behind "main"`)]);
  });

  test("says when GitHub lists fewer commits than there are, and stops at a range without end", async () => {
    const range = { repo, base: "a", head: "b" };
    const body = { behind_by: 0, total_commits: 1e6, commits: [] };
    const cut = stage({ "GET /compare/.*": () => json(body) }).github.pulls.listMergedBetween(range);
    expect([await cut.all(), cut.truncated]).toEqual([[], true]);
    const { github } = stage({
      "GET /compare/.*": (request) =>
        endless(request, { ...body, commits: [{ sha: `${request.query.page}`, node_id: `C${request.query.page}` }] }),
    });
    await expect(github.pulls.listMergedBetween(range).all()).rejects.toThrow(PaginationError);
  });
});

describe("where a read lags behind a write", () => {
  test("setDraft reads again until the change shows", async () => {
    const { github, other, widget, at } = onFake();
    const pull = { repo, pull_number: widget.addPullRequest().number };
    const stale = await other.pulls.get(pull);
    at(/^POST .*graphql/, () => at(/^GET \/pulls/, () => Response.json(stale), 2));
    expect((await github.pulls.setDraft({ ...pull, draft: true })).draft).toBe(true);
  });

  test("publish waits for its own asset to be listed", async () => {
    const { github, at } = onFake();
    at(/^GET \/releases\/\d+\/assets/, () => Response.json([]), 2);
    const release = await github.releases.publish({ repo, tag_name: "v1", assets: [{ name: "a.txt", data: "a" }] });
    expect(release).toMatchObject({ draft: false, assets: [{ name: "a.txt" }] });
  });
});
