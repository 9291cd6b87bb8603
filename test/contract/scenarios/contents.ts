import { ConflictError } from "hubwright";
import { expect } from "vitest";
import { each, refused } from "../../support/expectations.js";
import type { Scenarios } from "../sandbox.js";

const LINKS = {
  "docs/link": { content: "../README.md", mode: "120000" },
  out: { content: "../elsewhere", mode: "120000" },
} as const;

export const contents: Scenarios = {
  async "a file is changed or deleted only by its present id"({ github, repo, branch, shows, eventually }) {
    const { ref } = await branch();
    const file = { repo, branch: ref, path: "a b/é#.txt", message: "Write" };
    const put = (text: string, sha?: string) =>
      github.repos.createOrUpdateFileContents({ ...file, content: btoa(text), sha });
    const first = (await put("one")).content?.sha as string;
    await refused(put("two"), 422, "sha");
    const sha = (await put("two", first)).content?.sha as string;
    await refused(put("three", first), 409, "does not match");
    const read = () => github.repos.readText({ repo, ref, path: file.path });
    await shows(read, "two");
    await github.repos.deleteFile({ ...file, sha });
    await eventually(() => refused(read(), 404));
  },

  async "a file above 1 MB has no inline content, and readFile gives it whole"({ github, repo, branch }) {
    const text = "0123456789\n".repeat(100_000);
    const at = { repo, ref: (await branch({ big: text })).sha, path: "big" };
    expect(await github.repos.getContent(at)).toMatchObject({ content: "", encoding: "none", size: text.length });
    expect(Buffer.from(text).equals(await github.repos.readFile(at))).toBe(true);
  },

  async "reported: a link to a file reads as that file, under the link's own id"({ github, repo, branch }) {
    const { sha: ref } = await branch(LINKS);
    const get = (path: string): Promise<any> => github.repos.getContent({ repo, ref, path });
    const [listed] = await get("docs");
    expect(listed.type).toBe("symlink");
    expect(await get("docs/link")).toMatchObject({ type: "file", content: `${btoa("Hello\n")}\n`, sha: listed.sha });
    expect(await get("out")).toMatchObject({ type: "symlink", target: "../elsewhere" });
  },

  async "reported: a write to a link changes where it leads"({ github, repo, branch }) {
    const { ref } = await branch(LINKS);
    const sha = (await github.repos.listDirectory({ repo, ref, path: "docs" }).first())?.sha;
    const file = { repo, path: "docs/link" };
    const write = { ...file, branch: ref, sha, message: "Write", content: btoa("text") };
    const { commit } = await github.repos.createOrUpdateFileContents(write);
    const link = await github.repos.getContent({ ...file, ref: commit.sha });
    expect(link).toMatchObject({ type: "symlink", target: "text" });
  },

  async "a submodule names its repository"({ github, repo, branch }) {
    const url = "https://example.com/lib.git";
    const { sha: ref } = await branch({
      ".gitmodules": `[submodule "lib"]\n\tpath = lib\n\turl = ${url}\n`,
      lib: { content: "1".repeat(40), mode: "160000" },
    });
    const submodule = await github.repos.getContent({ repo, ref, path: "lib" });
    expect(submodule).toMatchObject({ type: "submodule", submodule_git_url: url });
  },

  async "writeFile twice makes one commit, and a stale id is a conflict"({ github, repo, branch, tip, shows }) {
    const { ref } = await branch();
    const file = { repo, branch: ref, path: "notes/é.txt", message: "Write" };
    const ids = [];
    for (const content of ["één\n", "twee\n"]) {
      const { sha, commit } = await github.repos.writeFile({ ...file, content });
      await shows(() => tip(ref), commit?.sha);
      expect(await github.repos.writeFile({ ...file, content })).toEqual({ sha, commit: undefined });
      expect(await github.repos.readText({ repo, ref, path: file.path })).toBe(content);
      ids.push(sha);
    }
    await expect(github.repos.writeFile({ ...file, content: "drie\n", sha: ids[0] })).rejects.toThrow(ConflictError);
  },

  async "writeFile refuses a link, and names its target"({ github, repo, branch, tip }) {
    const { ref, sha } = await branch(LINKS);
    const write = github.repos.writeFile({ repo, branch: ref, path: "docs/link", message: "Write", content: "text" });
    await expect(write).rejects.toThrow("README.md");
    expect(await tip(ref)).toBe(sha);
  },

  async "commitFiles twice makes one commit of text, bytes, modes and a deletion"(sandbox) {
    const { github, repo, name, branch, tip, shows } = sandbox;
    const from = await branch({ old: "old", run: { content: "1", mode: "100755" } });
    const bytes = new Uint8Array([0, 255, 13, 10]);
    const files = { "a/text": "é\r\n", bytes, link: { content: "run", mode: "120000" }, old: null, run: "2" } as const;
    const params = { repo, branch: name("branch"), from: from.ref, message: "Many", files };
    const { sha, commit } = await github.repos.commitFiles(params);
    expect(commit?.parents).toMatchObject([{ sha: from.sha }]);
    await shows(() => tip(params.branch), sha);
    for (const force of [false, true]) {
      expect(await github.repos.commitFiles({ ...params, force })).toMatchObject({ sha, commit: undefined });
    }
    const tree = await github.git.listTree({ repo, tree_sha: sha }).all();
    expect(tree.map(({ mode, path }) => `${mode} ${path}`)).toEqual([
      "100644 README.md",
      "040000 a",
      "100644 a/text",
      "100644 bytes",
      "120000 link",
      "100755 run",
    ]);
    expect(await github.repos.readFile({ repo, ref: sha, path: "bytes" })).toEqual(bytes);
    expect(await github.repos.readText({ repo, ref: sha, path: "a/text" })).toBe("é\r\n");
  },

  async "commitFiles and writeFile at once on one branch lose nothing"({ github, repo, branch, shows }) {
    const { ref } = await branch({ a: "a" });
    const to = { repo, branch: ref, message: "At once" };
    await Promise.all([
      github.repos.commitFiles({ ...to, files: { b: "b" } }),
      github.repos.commitFiles({ ...to, files: { c: "c" } }),
      github.repos.writeFile({ ...to, path: "d", content: "d" }),
    ]);
    await shows(() => each(github.repos.listDirectory({ repo, ref }), "name"), ["README.md", "a", "b", "c", "d"]);
  },
};
