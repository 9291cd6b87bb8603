import fc from "fast-check";
import type { Client } from "hubwright";
import { expect } from "vitest";
import { scenario } from "../scenario.js";

const repo = "acme/widget";

const upserting = scenario({
  name: "pulls.upsert",
  input: fc.record({ state: fc.constantFrom(undefined, "open", "closed"), isTwin: fc.boolean() }),
  start(fake, { state, isTwin }) {
    const widget = fake.addRepo(repo);
    widget.addCommit({ branch: "bot", files: { a: "1" } });
    if (state) widget.addPullRequest({ head: "bot", title: "Old", state });
    const number = state === "closed" ? 2 : 1;
    const texts = { A: "A", B: isTwin ? "A" : "B" };
    const upsert = (text: string) => (github: Client) =>
      github.pulls.upsert({ repo, head: "bot", title: text, body: text, draft: true });
    return {
      jobs: { A: upsert(texts.A), B: upsert(texts.B) },
      afterSuccess: ({ result }) => expect(result).toMatchObject({ number, state: "open", draft: true }),
      async afterRerun({ github }) {
        const [pull, ...others] = await github.pulls.list(repo).all();
        expect([pull, others], "one open pull request").toMatchObject([{ number, body: pull?.title, draft: true }, []]);
        expect(Object.values(texts)).toContain(pull?.title);
      },
    };
  },
});

const readying = scenario({
  name: "pulls.setDraft and pulls.enableAutoMerge",
  input: fc.boolean(),
  async start(fake, draft) {
    fake.addRepo(repo).addPullRequest({ draft });
    await fake.client().repos.update({ repo, allow_auto_merge: true });
    const pull = { repo, pull_number: 1 };
    const wanted = { draft: false, auto_merge: { merge_method: "squash" } };
    const ready = async (github: Client) => {
      await github.pulls.setDraft({ ...pull, draft: false });
      return github.pulls.enableAutoMerge({ ...pull, merge_method: "squash" });
    };
    return {
      jobs: { A: ready, B: ready },
      afterSuccess: ({ result }) => expect(result).toMatchObject(wanted),
      afterRerun: async ({ github }) => expect(await github.pulls.get(pull)).toMatchObject(wanted),
    };
  },
});

export default [upserting, readying];
