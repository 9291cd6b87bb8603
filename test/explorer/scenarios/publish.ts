import fc from "fast-check";
import { expect } from "vitest";
import { scenario } from "../scenario.js";

const repo = "acme/widget";

export default scenario({
  name: "releases.publish",
  input: fc.record({ names: fc.subarray(["a.zip", "b.zip"]) }),
  start(fake, { names }) {
    fake.addRepo(repo);
    const assets = names.map((name) => ({ name, data: name }));
    const published = async ({ github }) => (await github.releases.list(repo).all()).filter(({ draft }) => !draft);
    return {
      jobs: {
        A: (github) => github.releases.publish({ repo, tag_name: "v1", assets }),
        B: (github) => github.releases.publish({ repo, tag_name: "v2", assets }),
      },
      async afterWrite(run) {
        for (const release of await published(run)) expect(release.assets, "its assets").toHaveLength(names.length);
      },
      afterRerun: async (run) => expect(await published(run), "the published releases").toHaveLength(2),
    };
  },
});
