import fc from "fast-check";
import { type Client, ConflictError } from "hubwright";
import { expect } from "vitest";
import { type Run, scenario } from "../scenario.js";

const repo = "acme/widget";

const commitsOf = async ({ github }: Run, name: string) =>
  (await github.repos.listCommits({ repo }).all()).filter(({ commit }) => commit.message.startsWith(`By ${name}`));

const overwriting = scenario({
  name: "repos.writeFile, where the last writer wins",
  input: fc.record({
    exists: fc.boolean(),
    isSameText: fc.boolean(),
    path: fc.constantFrom("VERSION", "meta/VERSION"),
  }),
  start(fake, { exists, isSameText, path }) {
    fake.addRepo(repo, { files: { "README.md": "Widget", ...(exists && { [path]: "0" }) } });
    const writes = {
      A: { path, content: "1" },
      B: { path, content: isSameText ? "1" : "2" },
      C: { path: "meta/NOTES", content: "3" },
    };
    const write = (name: string) => (github: Client) =>
      github.repos.writeFile({ repo, ...writes[name], message: `By ${name}` });
    let isRerun = false;
    return {
      jobs: { A: write("A"), B: write("B"), C: write("C") },
      // Without retries, the loser of a race is told so.
      mayFail: (error) => !isRerun && [409, 422].includes(error.status),
      async afterSuccess({ name, result }, run) {
        if (isRerun) return;
        const commits = (await commitsOf(run, name)).map(({ sha }) => sha);
        if (result.commit) expect(commits, "its commits").toContain(result.commit.sha);
        if (!run.faults.includes("late")) expect(commits, "its commits").toHaveLength(result.commit ? 1 : 0);
      },
      afterRace() {
        isRerun = true;
      },
      async afterRerun({ github }) {
        expect([writes.A.content, writes.B.content]).toContain(await github.repos.readText({ repo, path }));
        expect(await github.repos.readText({ repo, path: "meta/NOTES" }), "the other file").toBe("3");
      },
    };
  },
});

const counting = scenario({
  name: "repos.writeFile with sha, on a counter",
  input: fc.subarray(["A", "B", "C"], { minLength: 2 }),
  start(fake, names) {
    fake.addRepo(repo, { files: { count: "0" } });
    let runs = 0;
    const add = (name: string) => async (github: Client) => {
      const message = `By ${name}, run ${++runs}.`;
      try {
        const { sha, content } = (await github.repos.getContent({ repo, path: "count" })) as any;
        return {
          message,
          ...(await github.repos.writeFile({
            repo,
            path: "count",
            sha,
            content: `${Number(atob(content)) + 1}`,
            message,
          })),
        };
      } catch (error) {
        if (error instanceof ConflictError && !error.outcomeUnknown) return { message, commit: undefined };
        throw error;
      }
    };
    const results: any[] = [];
    return {
      jobs: Object.fromEntries(names.map((name) => [name, add(name)])),
      afterSuccess: ({ result }) => results.push(result),
      async afterRerun(run) {
        const commits = await commitsOf(run, "");
        for (const { message, commit } of results) {
          const made = commits.filter((other) => other.commit.message === message).map(({ sha }) => sha);
          expect(made, `the commits of "${message}", which are none after a conflict`).toEqual(
            commit ? [commit.sha] : [],
          );
        }
        expect(await run.github.repos.readText({ repo, path: "count" }), "the count").toBe(`${commits.length}`);
      },
    };
  },
});

export default [overwriting, counting];
