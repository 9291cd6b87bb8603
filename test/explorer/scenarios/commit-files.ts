import fc from "fast-check";
import type { Client } from "hubwright";
import { expect } from "vitest";
import { type Run, scenario } from "../scenario.js";

const repo = "acme/widget";

const logOf = async ({ github }: Run, sha: string) => github.repos.listCommits({ repo, sha }).all();
const filesOf = async ({ github }: Run, tree_sha: string) =>
  (await github.git.listTree({ repo, tree_sha }).all()).map(({ path }) => path);

const appending = scenario({
  name: "repos.commitFiles",
  input: fc.record({ start: fc.constantFrom("on a branch", "with no branch", "empty"), isTwin: fc.boolean() }),
  start(fake, { start, isTwin }) {
    fake.addRepo(repo, { files: start === "empty" ? {} : { keep: "1", old: "1" } });
    const branch = start === "with no branch" ? "bot" : "main";
    const files = { A: { a1: "1", a2: new Uint8Array([0]), old: null }, B: { b1: "1", b2: "2" } };
    const commit = (name: "A" | "B") => (github: Client) =>
      github.repos.commitFiles({ repo, branch, message: name, files: files[name] });
    let history: string[] = [];
    return {
      jobs: { A: commit("A"), B: commit(isTwin ? "A" : "B") },
      async afterWrite(run) {
        const { method, path, status } = run.steps.at(-1) as any;
        if (status >= 400 || (method !== "PUT" && !path.includes("/git/refs"))) return;
        const now = (await logOf(run, branch)).map(({ sha }) => sha);
        expect(now, "no commit is dropped").toEqual(expect.arrayContaining(history));
        history = now;
      },
      afterSuccess: ({ result }) => expect(history, "the branch's commits").toContain(result.sha),
      async afterRerun(run) {
        const kept = start === "empty" ? [] : ["keep"];
        expect(await filesOf(run, branch)).toEqual(["a1", "a2", ...(isTwin ? [] : ["b1", "b2"]), ...kept]);
        const commits = (await logOf(run, branch)).map(({ commit }) => commit);
        expect(new Set(commits.map(({ tree }) => tree.sha)).size, "no commit is empty").toBe(commits.length);
        if (start !== "empty") expect(commits, "one commit for each change").toHaveLength(isTwin ? 2 : 3);
      },
    };
  },
});

const rebuilding = scenario({
  name: "repos.commitFiles with force",
  input: fc.record({ exists: fc.boolean(), isTwin: fc.boolean() }),
  start(fake, { exists, isTwin }) {
    const widget = fake.addRepo(repo, { files: { keep: "1" } });
    const base = widget.sha();
    if (exists) widget.addCommit({ branch: "bot", files: { stale: "1" } });
    const commit = (name: string) => (github: Client) =>
      github.repos.commitFiles({ repo, branch: "bot", force: true, message: name, files: { [name]: "1" } });
    return {
      jobs: { A: commit("a"), B: commit(isTwin ? "a" : "b") },
      async afterRerun(run) {
        const [tip, ...rest] = await logOf(run, "bot");
        expect([rest.map(({ sha }) => sha), widget.sha()], "one commit on main, which has not moved").toEqual([
          [base],
          base,
        ]);
        expect(await filesOf(run, "bot"), "one run's files").toEqual([tip?.commit.message, "keep"]);
      },
    };
  },
});

const settingRefs = scenario({
  name: "git.setRef",
  input: fc.record({ exists: fc.boolean(), isTwin: fc.boolean() }),
  start(fake, { exists, isTwin }) {
    const widget = fake.addRepo(repo);
    if (exists) widget.addCommit({ branch: "x" });
    const [older, newer] = [1, 2].map(() => widget.addCommit({ branch: "y" })) as [string, string];
    const set = (sha: string) => (github: Client) => github.git.setRef({ repo, ref: "heads/x", sha, force: exists });
    return {
      jobs: { A: set(isTwin ? newer : older), B: set(newer) },
      mayFail: (error, { name }) => !exists && !isTwin && name === "A" && /not a fast forward/.test(error.message),
      afterSuccess: ({ name, result }) => expect(result.object.sha).toBe(name === "A" && !isTwin ? older : newer),
      afterRerun: () =>
        expect(exists && !isTwin ? [older, newer] : [newer], "only force moves a ref back").toContain(widget.sha("x")),
    };
  },
});

export default [appending, rebuilding, settingRefs];
