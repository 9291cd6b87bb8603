import fc from "fast-check";
import type { Client } from "hubwright";
import { setSecret } from "hubwright/actions";
import { expect } from "vitest";
import { scenario } from "../scenario.js";

const repo = "acme/widget";

export default scenario({
  name: "setSecret",
  input: fc.boolean(),
  async start(fake, isShared) {
    fake.addRepo(repo);
    const github = fake.client();
    const secret = { ...(isShared ? { org: "acme" } : { repo }), name: "TOKEN" };
    const readers = isShared ? [(await github.repos.get(repo)).id] : [];
    if (isShared)
      await setSecret(github, { org: "acme", name: "TOKEN", value: "old", selected_repository_ids: readers });
    const set = (value: string) => (github: Client) => setSecret(github, { ...secret, value });
    const expectOneOfTheirs = () => expect(["from A", "from B"], "the value").toContain(fake.readSecret(secret));
    return {
      jobs: { A: set("from A"), B: set("from B") },
      afterWrite: expectOneOfTheirs,
      async afterRerun(run) {
        expectOneOfTheirs();
        if (!isShared) return;
        const list = run.github.actions.listSelectedReposForOrgSecret({ org: "acme", secret_name: "TOKEN" });
        expect(
          (await list.all()).map(({ id }) => id),
          "who may read it",
        ).toEqual(readers);
      },
    };
  },
});
