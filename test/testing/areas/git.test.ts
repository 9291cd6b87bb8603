import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, readlinkSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Uint8ArrayReader, Uint8ArrayWriter, ZipReader } from "@zip.js/zip.js";
import fc from "fast-check";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { has } from "../../support/platform.js";
import { each, R, refused, repo, setUp } from "../setting.js";

const blob = (path: string, content: string, mode = "100644") => ({ path, content, mode, type: "blob" }) as any;

async function withTree(entries: any[], files: Record<string, string> = { "README.md": "Hello\n" }) {
  const setting = setUp({ files });
  const { seed, github } = setting;
  const tree = await github.git.createTree({ repo, base_tree: seed.sha(), tree: entries });
  const { sha } = await github.git.createCommit({ repo, message: "Tree", tree: tree.sha, parents: [seed.sha()] });
  await github.git.updateRef({ repo, ref: "heads/main", sha });
  return { ...setting, tree };
}

describe("git data", () => {
  test("a tree grows from its base, and a directory goes with its last file", async () => {
    const gone = (path: string) => ({ path, mode: "100644", type: "blob", sha: null }) as const;
    const { github, seed } = await withTree([gone("old/only"), blob("new/deep/x", "x"), blob("moved", "same")], {
      "old/only": "same",
      keep: "k",
    });
    const { tree } = await github.git.getTree({ repo, tree_sha: "main", recursive: true });
    expect(tree.map(({ path }) => path)).toEqual(["keep", "moved", "new", "new/deep", "new/deep/x"]);
    expect((await github.git.getTree({ repo, tree_sha: "main:new" })).tree).toMatchObject([{ path: "deep" }]);
    expect((await github.repos.getCommit({ repo, ref: "main" })).files).toMatchObject([
      { filename: "moved", status: "renamed", previous_filename: "old/only" },
      { status: "added" },
    ]);
    const create = (entry: any) => github.git.createTree({ repo, base_tree: seed.sha(), tree: [entry] });
    await refused(create(gone("absent")), 422, "BadObjectState");
    await refused(create({ ...gone("x"), sha: 5 }), 422, "not a string");
    await refused(create(blob("/x", "x")), 422, "slash");
    await refused(create(blob(".git/config", "x")), 422, "malformed");
    await refused(create({ ...blob("x", "x"), sha: seed.sha() }), 422, "either");
    await refused(create({ ...gone("x"), sha: seed.sha() }), 422, "not a valid blob");
    await refused(github.git.createCommit({ repo, message: "m", tree: seed.sha() }), 422, "Tree SHA");
  });

  test("any value of recursive means yes, and a large tree is cut", async () => {
    const { fake } = setUp({ files: { "a/1": "", "a/2": "", b: "", c: "" }, tree_limit: 3 });
    const get = async (query: string) => (await fake.fetch(`${R}/git/trees/main${query}`)).json();
    for (const value of ["false", "0", ""]) {
      expect(await get(`?recursive=${value}`)).toMatchObject({ truncated: true, tree: [{}, { path: "a/1" }, {}] });
    }
    expect(await get("")).toMatchObject({ truncated: false, tree: { length: 3 } });
  });

  test("an empty repository takes no objects", async () => {
    const { github } = setUp({ files: {} });
    await refused(github.git.createBlob({ repo, content: "x" }), 409, "Git Repository is empty.");
    await refused(github.git.createTree({ repo, tree: [blob("a", "a")] }), 409, "Git Repository is empty.");
    await refused(github.git.getRef({ repo, ref: "heads/main" }), 409, "Git Repository is empty.");
  });

  test("refs are matched by their start, on the old route too", async () => {
    const { seed, github } = setUp();
    for (const branch of ["fix/a", "fix-b"]) seed.addCommit({ branch });
    expect(await each(github.git.listMatchingRefs({ repo, ref: "heads/fix" }), "ref")).toEqual([
      "refs/heads/fix-b",
      "refs/heads/fix/a",
    ]);
    const old = (ref: string) => github.request(`GET /repos/${repo}/git/refs${ref}`);
    expect(await old("/heads/fix%2Fa")).toMatchObject({ ref: "refs/heads/fix/a" });
    expect([await old("/heads/fix"), await old("")]).toMatchObject([{ length: 2 }, { length: 3 }]);
    await refused(old("/tags"), 404);
    await refused(github.git.createRef({ repo, ref: "refs/heads/fix", sha: seed.sha() }), 422);
  });

  test("raw content comes in the caller's own spelling of the media type, and from its download URL", async () => {
    const { fake, github } = setUp({ files: { "docs/README.md": "Docs" } });
    for (const accept of ["application/vnd.github.v3.raw", "application/vnd.github.raw+json"]) {
      const response = await fake.fetch(`${R}/contents/docs/README.md`, { headers: { accept } });
      expect([response.headers.get("content-type"), await response.text()]).toEqual([
        `${accept}; charset=utf-8`,
        "Docs",
      ]);
    }
    const { download_url } = await github.repos.getReadmeInDirectory({ repo, dir: "docs" });
    expect(await (await fake.fetch(String(download_url))).text()).toBe("Docs");
    const object = await fake.fetch(`${R}/contents/docs`, {
      headers: { accept: "application/vnd.github.object+json" },
    });
    expect(await object.json()).toMatchObject({ type: "dir", entries: [{ name: "README.md" }] });
  });

  test("branches merge line by line, and a renamed one keeps its pull requests", async () => {
    const { seed, github } = setUp({ files: { f: "1\n2\n3\n4\n5\n" } });
    seed.addCommit({ branch: "end", files: { f: "1\n2\n3\n4\nfive\n" } });
    seed.addCommit({ branch: "near", files: { f: "1\ntwo\n3\n4\n5\n" } });
    seed.addCommit({ files: { f: "one\n2\n3\n4\n5\n" } });
    seed.addPullRequest();
    const merged = await github.repos.merge({ repo, base: "main", head: "end" });
    expect(await github.repos.readText({ repo, path: "f" })).toBe("one\n2\n3\n4\nfive\n");
    expect(seed.sha("main^2")).toBe(seed.sha("end"));
    expect(await github.repos.merge({ repo, base: "main", head: "end" })).toBeUndefined();
    await refused(github.repos.merge({ repo, base: "main", head: "near" }), 409, "conflict");
    await github.repos.renameBranch({ repo, branch: "main", new_name: "trunk" });
    expect(
      await each(github.repos.listBranchesForHeadCommit({ repo, commit_sha: String(merged?.sha) }), "name"),
    ).toEqual(["trunk"]);
    expect(await github.pulls.get({ repo, pull_number: 1 })).toMatchObject({
      state: "open",
      base: { ref: "trunk", repo: { default_branch: "trunk" } },
    });
  });

  test("archives come from storage, by links that expire, and other programs unpack them", async () => {
    const long = `${"é".repeat(60)}/big`;
    const files = {
      [long]: "x".repeat(70_000),
      run: { content: "#!", mode: "100755" },
      link: { content: "run", mode: "120000" },
    } as const;
    const { fake, seed, github } = setUp({ files });
    const root = `acme-widget-${seed.sha().slice(0, 7)}`;
    const folder = mkdtempSync(join(tmpdir(), "hubwright-tar-"));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const input = await (await github.repos.downloadTarballArchive({ repo, ref: "main" })).bytes();
    // Not skipped, since no other test asks for these archives.
    if (has("symlinks")) {
      execFileSync("tar", ["-xzf", "-", "-C", folder], { input });
      const at = (path: string) => join(folder, root, path);
      expect([
        readFileSync(at(long), "utf8").length,
        readlinkSync(at("link")),
        statSync(at("run")).mode & 0o100,
      ]).toEqual([70_000, "run", 0o100]);
    }

    const zip = await (await github.repos.downloadZipballArchive({ repo, ref: "main" })).bytes();
    const entries: any[] = await new ZipReader(new Uint8ArrayReader(zip), {
      checkSignature: true,
      useWebWorkers: false,
    }).getEntries();
    expect(entries.map(({ filename }) => filename.slice(root.length))).toEqual([
      "/",
      "/link",
      "/run",
      `/${long.slice(0, -3)}`,
      `/${long}`,
    ]);
    expect(await entries[4].getData(new Uint8ArrayWriter())).toHaveLength(70_000);
    expect(fake.requests.slice(-2).map(({ status, headers }) => [status, headers.has("authorization")])).toEqual([
      [302, true],
      [200, false],
    ]);

    const { url } = await fake.fetch(`${R}/zipball`);
    vi.setSystemTime(Date.now() + 5 * 60_000);
    onTestFinished(() => void vi.useRealTimers());
    expect((await fake.fetch(url)).status).toBe(403);
  });

  test("the spellings of other clients are understood", async () => {
    const { fake, seed } = setUp();
    seed.addIssue();
    const json = async (path: string, init?: RequestInit) => (await fake.fetch(R + path, init)).json();
    for (const path of [
      "/contents/",
      "/git/matching-refs/",
      "/git/matching-refs/heads/",
      "/git/refs/heads/",
      "/issues?page=&per_page=all",
    ]) {
      expect(await json(path), path).toHaveLength(1);
    }
    const init = { method: "POST", headers: { authorization: "token any" }, body: '{"title":"By POST"}' };
    expect(await json("/issues/1", init)).toMatchObject({ title: "By POST" });
  });

  test("a comparison agrees with plain reachability, in any graph of commits", async () => {
    const graphs = fc.array(fc.uniqueArray(fc.nat(), { minLength: 1, maxLength: 2 }), { minLength: 6, maxLength: 9 });
    const agrees = fc.asyncProperty(graphs, fc.nat(), async (graph, pick) => {
      const { seed, github } = setUp();
      const { sha: tree } = await github.git.getTree({ repo, tree_sha: "main" });
      const commits = [{ sha: seed.sha(), reach: new Set([seed.sha()]) }];
      for (const picks of graph) {
        const parents = [...new Set(picks.map((index) => commits[index % commits.length] as (typeof commits)[0]))];
        const { sha } = await github.git.createCommit({
          repo,
          tree,
          message: `${commits.length}`,
          parents: parents.map(({ sha }) => sha),
        });
        commits.push({ sha, reach: new Set([sha, ...parents.flatMap(({ reach }) => [...reach])]) });
      }
      const [base, head]: any[] = [commits[pick % commits.length], commits.at(-1)];
      const shas = commits.map(({ sha }) => sha);
      expect(await github.repos.compareCommits({ repo, base: base.sha, head: head.sha })).toMatchObject({
        commits: shas.filter((sha) => head.reach.has(sha) && !base.reach.has(sha)).map((sha) => ({ sha })),
        behind_by: shas.filter((sha) => base.reach.has(sha) && !head.reach.has(sha)).length,
        merge_base_commit: { sha: shas.findLast((sha) => head.reach.has(sha) && base.reach.has(sha)) },
      });
    });
    await fc.assert(agrees, { seed: 1, numRuns: 12 });
  });

  test("a commit has comments", async () => {
    const { seed, github } = setUp();
    const commit_sha = seed.sha();
    const { id: comment_id } = await github.repos.createCommitComment({
      repo,
      commit_sha,
      body: "Why?",
      path: "README.md",
      position: 1,
    });
    await github.repos.updateCommitComment({ repo, comment_id, body: "Ah" });
    expect(await github.repos.getCommitComment({ repo, comment_id })).toMatchObject({ body: "Ah", position: 1 });
    expect(await each(github.repos.listCommentsForCommit({ repo, commit_sha }), "id")).toEqual([comment_id]);
    expect(await each(github.repos.listCommentsForCommit({ repo, commit_sha: seed.addCommit() }), "id")).toEqual([]);
    expect((await github.repos.getCommit({ repo, ref: commit_sha })).commit.comment_count).toBe(1);
    await github.repos.deleteCommitComment({ repo, comment_id });
    expect(await github.repos.listCommitCommentsForRepo(repo).all()).toEqual([]);
  });
});
