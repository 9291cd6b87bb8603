import { expect } from "vitest";
import { each, refused } from "../../support/expectations.js";
import type { Scenarios } from "../sandbox.js";

const blob = (path: string, content: string, mode = "100644") => ({ path, content, mode, type: "blob" }) as any;
const gone = (path: string) => ({ path, mode: "100644", type: "blob", sha: null }) as const;

export const git: Scenarios = {
  async "objects have the ids that git gives them"({ github, repo, name, root, shows }) {
    const bytes = await github.git.createBlob({ repo, content: "AP8=", encoding: "base64" });
    const tree = await github.git.createTree({
      repo,
      tree: [
        blob("a/é", "é\n"),
        blob("a.txt", "x", "100755"),
        blob("a0", "a.txt", "120000"),
        { path: "bin", mode: "100644", type: "blob", sha: bytes.sha },
        { path: "sub", mode: "160000", type: "commit", sha: "1".repeat(40) },
      ],
    });
    const author = { name: "Ann", email: "ann@example.com", date: "2024-01-01T02:00:00+02:00" };
    const commit = await github.git.createCommit({ repo, message: "Ünï\n", tree: tree.sha, author });
    const target = { object: commit.sha, type: "commit" } as const;
    const tag = await github.git.createTag({ repo, tag: "v1", message: "One\n", ...target, tagger: author });
    // Made by git itself, with mktree, commit-tree and mktag.
    expect([bytes.sha, tree.sha, commit.sha, tag.sha]).toEqual([
      "ba01f6b05bdbb386b35f4d086e268c5d422cafb9",
      "06a02cda5776e9609969c266ae8d7a477f315bc8",
      "45eec702b7aca9c10d21cf05bdaeebf7d49b48af",
      "da5a9c05330951c62458d92c862d80503a3975d2",
    ]);
    await shows(() => github.git.getCommit({ repo, commit_sha: commit.sha }), {
      committer: { name: "Ann", date: "2024-01-01T00:00:00Z" },
      parents: [],
      verification: { reason: "unsigned" },
    });
    await shows(() => github.git.getBlob({ repo, file_sha: bytes.sha }), { content: "AP8=\n", size: 2 });
    await refused(
      github.repos.compareCommits({ repo, base: await root(), head: commit.sha }),
      404,
      "No common ancestor",
    );
    await refused(github.git.createRef({ repo, ref: `refs/heads/${name("blob")}`, sha: bytes.sha }), 422);
  },

  async "an annotated tag stands between its ref and its commit"({ github, repo, name, root, shows }) {
    const [tag, object] = [name("tag"), await root()];
    const { sha } = await github.git.createTag({ repo, tag, message: "One\n", object, type: "commit" });
    await github.git.createRef({ repo, ref: `refs/tags/${tag}`, sha });
    await shows(() => github.git.getRef({ repo, ref: `tags/${tag}` }), { object: { type: "tag", sha } });
    await shows(() => github.git.getTag({ repo, tag_sha: sha }), { object: { sha: object } });
    await shows(async () => (await github.repos.listTags(repo).all()).find(({ name }) => name === tag), {
      commit: { sha: object },
    });
  },

  async "a tree grows from its base, and a directory goes with its last file"({ github, repo, branch }) {
    const { sha } = await branch({ "old/only": "x" });
    const base_tree = (await github.git.getCommit({ repo, commit_sha: sha })).tree.sha;
    const create = (...tree: any[]) => github.git.createTree({ repo, base_tree, tree });
    const { sha: tree_sha } = await create(gone("old/only"), blob("new/deep/x", "x"));
    const paths = await each(github.git.listTree({ repo, tree_sha }), "path");
    expect(paths).toEqual(["README.md", "new", "new/deep", "new/deep/x"]);
    await refused(create(gone("absent")), 422, "BadObjectState");
    await refused(create(blob("/x", "x")), 422, "slash");
    await refused(create(blob(".git/config", "x")), 422, "malformed");
  },

  async "any value of recursive means yes, so the client leaves false out"({ github, repo, branch, raw }) {
    const { sha } = await branch({ "a/1": "1" });
    for (const value of ["false", "0"]) {
      expect((await (await raw(`/git/trees/${sha}?recursive=${value}`)).json()).tree, value).toHaveLength(3);
    }
    expect((await github.git.getTree({ repo, tree_sha: sha, recursive: false })).tree).toHaveLength(2);
  },

  async "a ref is made once, moves forward, and is matched by its start"({ github, repo, name, root, branch, shows }) {
    const [stem, first, { sha }] = [`heads/${name("ref")}`, await root(), await branch()];
    const { ref } = await github.git.createRef({ repo, ref: `refs/${stem}/a`, sha: first });
    await refused(github.git.createRef({ repo, ref, sha }), 422, "Reference already exists");
    await refused(github.git.createRef({ repo, ref: `refs/${stem}`, sha }), 422);
    await github.git.updateRef({ repo, ref, sha });
    await refused(github.git.updateRef({ repo, ref, sha: first }), 422, "not a fast forward");
    await shows(() => github.git.listMatchingRefs({ repo, ref: stem }).all(), [{ ref, object: { sha } }]);
    await refused(github.git.getRef({ repo, ref: stem }), 404);
    await github.git.deleteRef({ repo, ref });
    await refused(github.git.deleteRef({ repo, ref }), 422, "Reference does not exist");
  },

  async "branches are compared, and merged line by line"({ github, repo, branch, shows }) {
    const { sha } = await branch({ f: "1\n2\n3\n4\n5\n" });
    const base = (await branch({ f: "one\n2\n3\n4\n5\n" }, sha)).ref;
    const head = (await branch({ f: "1\n2\n3\n4\nfive\n" }, sha)).ref;
    const clash = (await branch({ f: "uno\n2\n3\n4\n5\n" }, sha)).ref;
    expect(await github.repos.compareCommits({ repo, base, head })).toMatchObject({
      status: "diverged",
      ahead_by: 1,
      behind_by: 1,
      merge_base_commit: { sha },
      files: [{ filename: "f", status: "modified", additions: 1, deletions: 1 }],
    });
    expect(await github.repos.getComparisonDiff({ repo, base, head })).toContain("\n-5\n+five\n");
    await github.repos.merge({ repo, base, head });
    await shows(() => github.repos.readText({ repo, ref: base, path: "f" }), "one\n2\n3\n4\nfive\n");
    expect(await github.repos.merge({ repo, base, head })).toBeUndefined();
    await refused(github.repos.merge({ repo, base, head: clash }), 409, "conflict");
  },

  async "setRef twice makes a ref, moves it, and takes it back only by force"({ github, repo, name, root, branch }) {
    const [ref, first, { sha }] = [`heads/${name("ref")}`, await root(), await branch()];
    for (const step of [{ sha: first }, { sha }, { sha: first, force: true }]) {
      if (step.force) await refused(github.git.setRef({ repo, ref, sha: first }), 422);
      for (const _ of [1, 2]) {
        expect(await github.git.setRef({ repo, ref, ...step })).toMatchObject({ object: { sha: step.sha } });
      }
    }
  },
};
