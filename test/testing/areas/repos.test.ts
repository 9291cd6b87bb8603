import fc from "fast-check";
import { ChecksFailedError } from "hubwright";
import { describe, expect, test } from "vitest";
import { each, refused, repo, setUp } from "../setting.js";

describe("repositories", () => {
  test("are made, listed and deleted", async () => {
    const { github } = setUp({ description: "Widgets", topics: ["tools"] });
    expect(await github.repos.get("ACME/Widget")).toMatchObject({
      full_name: repo,
      description: "Widgets",
      topics: ["tools"],
    });
    const made = await github.repos.createInOrg({ org: "acme", name: "new thing", private: true, auto_init: true });
    expect(made).toMatchObject({ name: "new-thing", visibility: "private", owner: { type: "Organization" } });
    expect(await github.repos.readText({ repo: made.id, path: "README.md" })).toBe("# new-thing\n");
    await refused(github.repos.createInOrg({ org: "acme", name: "widget" }), 422, "name already exists");
    await github.repos.createForAuthenticatedUser({ name: "own" });
    expect(await each(github.repos.listForOrg({ org: "acme", type: "private" }), "name")).toEqual(["new-thing"]);
    expect(await each(github.repos.listForUser({ username: "test-user" }), "name")).toEqual(["own"]);
    await github.repos.delete("acme/new-thing");
    expect(await each(github.repos.listForAuthenticatedUser(), "full_name")).toEqual([repo, "test-user/own"]);
    expect(await github.repos.exists("acme/new-thing")).toBe(false);
  });

  test("a renamed one redirects, and an archived one is read-only", async () => {
    const { fake, github } = setUp();
    await github.repos.update({ repo, name: "gadget" });
    expect((await github.issues.create({ repo, title: "x" })).url).toContain("/acme/gadget/");
    expect((await github.repos.get(repo)).name).toBe("gadget");
    expect(fake.requests.map(({ status }) => status)).toEqual([200, 307, 201, 301, 200]);
    expect((await fake.fetch(`https://api.github.com/repos/${repo}`)).url).toContain("/repositories/");
    await github.repos.update({ repo, archived: true });
    await refused(github.issues.create({ repo, title: "x" }), 403, "archived");
  });

  test("an empty one answers as GitHub's does, until a file is written", async () => {
    const { fake, github } = setUp({ files: {} });
    expect(await github.repos.listCommits(repo).all()).toEqual([]);
    expect(fake.requests[0]?.status).toBe(409);
    await refused(github.repos.getContent({ repo, path: "" }), 404, "This repository is empty.");
    await github.repos.writeFile({ repo, path: "a", content: "a", message: "First" });
    expect(await each(github.repos.listBranches(repo), "name")).toEqual(["main"]);
  });
});

describe("contents", () => {
  test("a write needs the present blob's id, which is git's own", async () => {
    const { github } = setUp();
    const params = { repo, path: "docs/a #1.md", message: "Write", content: btoa("hello\n") };
    const first = await github.repos.createOrUpdateFileContents(params).withResponse();
    const sha = "ce013625030ba8dba906f756967f9e9ca394464a";
    expect(first).toMatchObject({ status: 201, data: { content: { sha, name: "a #1.md" } } });
    await refused(github.repos.createOrUpdateFileContents(params), 422, `"sha" wasn't supplied`);
    await refused(github.repos.createOrUpdateFileContents({ ...params, sha: "0" }), 409, "does not match");
    await refused(github.repos.createOrUpdateFileContents({ ...params, branch: "no" }), 404, "Branch no not found");
    await refused(github.repos.createOrUpdateFileContents({ ...params, path: "docs" }), 422);
    await refused(github.repos.createOrUpdateFileContents({ ...params, path: "b", content: "%" }), 422, "Base64");
    const author = { name: "Ann", email: "ann@example.com" };
    const { commit } = await github.repos.deleteFile({ repo, path: params.path, sha, message: "Drop", author });
    expect(commit.author).toMatchObject(author);
    await refused(github.repos.getContent({ repo, path: "docs" }), 404);
    expect(await github.repos.readText({ repo, path: params.path, ref: first.data.commit.sha })).toBe("hello\n");
    expect((await github.repos.getReadme(repo)).path).toBe("README.md");
  });

  test("a large file has no inline content, and a large directory is cut at 1,000", async () => {
    const big = new Uint8Array(1024 * 1024 + 1).fill(200);
    const many = Object.fromEntries(Array.from({ length: 1001 }, (_, index) => [`many/${index}`, ""]));
    const { github } = setUp({ files: { big, ...many } });
    expect(await github.repos.getContent({ repo, path: "big" })).toMatchObject({ encoding: "none", content: "" });
    expect(Buffer.from(await github.repos.readFile({ repo, path: "big" })).equals(big)).toBe(true);
    expect(await github.repos.getContent({ repo, path: "many" })).toHaveLength(1000);
    expect(await github.repos.listDirectory({ repo, path: "many" }).all()).toHaveLength(1001);
    expect((await github.git.getTree({ repo, tree_sha: "main", recursive: "1" })).tree).toHaveLength(1003);
  });
});

describe("commits and refs", () => {
  test("history is listed, filtered and compared", async () => {
    const { seed, github } = setUp({ created_at: "2024-01-01" });
    const first = seed.sha();
    const second = seed.addCommit({ files: { "src/a": "1\n" }, user: "alice", created_at: "2024-02-01" });
    const side = seed.addCommit({ branch: "side/x", files: { "src/a": "2\n", "README.md": null } });
    const third = seed.addCommit({ files: { b: "b" }, created_at: "2024-03-01" });
    const shas = (filter: object) => each(github.repos.listCommits({ repo, ...filter }), "sha");
    expect(await shas({})).toEqual([third, second, first]);
    expect(await shas({ sha: "side/x", path: "src" })).toEqual([side, second]);
    expect(await shas({ author: "alice" })).toEqual([second]);
    expect(await shas({ since: new Date("2024-01-15"), until: new Date("2024-02-15") })).toEqual([second]);
    expect(await github.repos.getCommit({ repo, ref: side.slice(0, 7) })).toMatchObject({
      stats: { additions: 1, deletions: 2 },
      files: [
        { filename: "README.md", status: "removed" },
        { filename: "src/a", patch: "@@ -1 +1 @@\n-1\n+2" },
      ],
    });
    await refused(github.repos.getCommit({ repo, ref: "nowhere" }), 422, "No commit found");
    const range = { repo, base: "main", head: "side/x" };
    expect(await github.repos.compareCommits(range)).toMatchObject({ status: "diverged", ahead_by: 1, behind_by: 1 });
    expect(await each(github.repos.listComparedCommits({ ...range, base: first, per_page: 1 }), "sha")).toEqual([
      second,
      side,
    ]);
  });

  test("a patch turns the old text into the new", async () => {
    const text = fc.array(fc.constantFrom("a\n", "a\n", "a\n", "b\n", "c\n"), { maxLength: 30, size: "max" });
    const applies = fc.asyncProperty(text, text, async (before, after) => {
      const { seed, github } = setUp({ files: { f: before.join("") } });
      const { files } = await github.repos.getCommit({ repo, ref: seed.addCommit({ files: { f: after.join("") } }) });
      const lines = [...before];
      for (const hunk of files?.[0]?.patch?.split(/^@@ /m).slice(1).reverse() ?? []) {
        const [range = "", ...edits] = hunk.trimEnd().split("\n");
        const side = (other: string) => edits.filter((edit) => edit[0] !== other).map((edit) => `${edit.slice(1)}\n`);
        const start = Math.max(0, -Number.parseInt(range, 10) - 1);
        expect(lines.splice(start, side("+").length, ...side("-"))).toEqual(side("+"));
      }
      expect(lines).toEqual(after);
    });
    await fc.assert(applies, { seed: 1, numRuns: 40 });
  });

  test("refs are made, moved and deleted", async () => {
    const { seed, github } = setUp();
    const [old, sha] = [seed.sha(), seed.addCommit()];
    await github.git.createRef({ repo, ref: "refs/heads/fix#1", sha });
    await github.git.createRef({ repo, ref: "refs/tags/v1", sha: old });
    await refused(github.git.createRef({ repo, ref: "refs/tags/v1", sha }), 422, "Reference already exists");
    await refused(github.git.createRef({ repo, ref: "refs/heads/a b", sha }), 422, "not a valid ref name");
    await refused(github.git.updateRef({ repo, ref: "heads/fix#1", sha: old }), 422, "not a fast forward");
    await github.git.updateRef({ repo, ref: "heads/fix#1", sha: old, force: true });
    expect((await github.repos.getBranch({ repo, branch: "fix#1" })).commit.sha).toBe(old);
    expect((await github.git.getRef({ repo, ref: "tags/v1" })).object.sha).toBe(old);
    expect(await each(github.repos.listTags(repo), "name")).toEqual(["v1"]);
    await github.git.deleteRef({ repo, ref: "heads/fix#1" });
    await refused(github.repos.getBranch({ repo, branch: "fix#1" }), 404, "Branch not found");
  });
});

describe("checks", () => {
  test("the combined status goes by each context's newest", async () => {
    const { seed, github } = setUp();
    const combined = async () => (await github.repos.getCombinedStatusForRef({ repo, ref: "main" })).state;
    expect(await combined()).toBe("pending");
    seed.addCommitStatus({ context: "ci", state: "failure" });
    expect(await combined()).toBe("failure");
    const params = { repo, sha: seed.sha(), context: "ci", state: "success" } as const;
    await github.repos.createCommitStatus(params);
    await refused(github.repos.createCommitStatus({ ...params, description: "x".repeat(141) }), 422, "too long");
    expect(await combined()).toBe("success");
    expect(await each(github.repos.listCommitStatusesForRef({ repo, ref: "main" }), "state")).toEqual([
      "success",
      "failure",
    ]);
  });

  test("a check run goes from queued to its conclusion", async () => {
    const { seed, github } = setUp();
    seed.addCheckRun({ name: "test", conclusion: "success" });
    const run = await github.checks.create({ repo, name: "test", head_sha: seed.sha() });
    expect(run).toMatchObject({ status: "queued", conclusion: null, completed_at: null });
    const params = { repo, check_run_id: run.id };
    await refused(github.checks.update({ ...params, status: "completed" }), 422, `"conclusion" wasn't supplied`);
    await github.checks.update({ ...params, conclusion: "failure", output: { title: "Red", summary: "1 failed" } });
    expect(await github.checks.get(params)).toMatchObject({
      name: "test",
      status: "completed",
      output: { title: "Red" },
    });
    expect(await each(github.checks.listForRef({ repo, ref: "main" }), "id")).toEqual([run.id]);
    expect(await github.checks.listForRef({ repo, ref: "main", filter: "all" }).all()).toHaveLength(2);
    await expect(github.repos.waitForChecks({ repo, ref: "main" })).rejects.toThrow(ChecksFailedError);
  });
});
