import fc from "fast-check";
import { expect } from "vitest";
import { sha256 } from "../../resources/jobs/support/releases.js";
import { scenario } from "../scenario.js";

const repo = "acme/widget";
const NAME = "app.zip";

const STARTS = {
  "an old asset": { [NAME]: "old" },
  "no asset": {},
  "a broken upload": { [NAME]: null },
  "a swap that was begun": { [NAME]: "old", "hubwright-new.app.zip": "new" },
  "a swap that was half done": { "hubwright-v2.0123abcd-app.zip": "new" },
};

export default scenario({
  name: "releases.uploadAsset with replace",
  input: fc.record({
    start: fc.constantFrom("an old asset", ...Object.keys(STARTS)),
    contents: fc.constantFrom(
      ["new", "old"],
      ["new", "newer"],
      ["new", "new"],
      ["new", "newer", "old"],
      ["new", "newer", "new"],
    ),
  }),
  start(fake, { start, contents }) {
    const seeded = fake
      .addRepo(repo)
      .addRelease({ tag_name: "v1", assets: { "my.app.zip": "other", ...STARTS[start] } });
    const [bystander, ...first] = seeded.assets;
    let copies = first;
    const holder = () => copies.find(({ name }) => name === NAME)?.digest;
    const whole = () => copies.filter(({ state }) => state === "uploaded");
    /** The digests that the name has had, and how many it had when each job began. */
    const history = [holder()];
    const begun = {};
    let lastBegun = "";
    const replace = (job: string, data: string) => (github) => {
      begun[job] = history.length - 1;
      lastBegun = job;
      return github.releases.uploadAsset({ repo, release_id: seeded.id, name: NAME, data, replace: true });
    };
    const contentOf = (job: string) => contents["ABC".indexOf(job)];
    let hasReruns = false;

    return {
      jobs: Object.fromEntries(contents.map((data, index) => ["ABC"[index], replace("ABC"[index], data)])),
      async afterWrite({ github }) {
        const newest = whole().at(-1)?.id ?? 0;
        const [other, ...rest] = await github.releases.listAssets({ repo, release_id: seeded.id }).all();
        copies = rest;
        history.push(holder());
        expect(other.id, "an asset of another name stays").toBe(bystander.id);
        if (newest) expect(whole(), "a whole copy exists").not.toEqual([]);
        expect(whole().at(-1)?.id ?? 0, "the newest whole copy stays").toBeGreaterThanOrEqual(newest);
      },
      afterSuccess({ name, result }) {
        const digest = sha256(contentOf(name));
        expect([result.name, result.digest], "the result is the job's own").toEqual([NAME, digest]);
        expect(history.slice(begun[name]), "its bytes have had the name").toContain(digest);
      },
      afterRace({ jobs }) {
        hasReruns = Object.values(jobs).some(({ state, faults }) => state !== "succeeded" || faults.length > 0);
      },
      afterRerun() {
        expect(
          copies.map(({ name }) => name),
          "one copy is left, and it has the name",
        ).toEqual([NAME]);
        expect((hasReruns ? [contentOf(lastBegun)] : contents).map(sha256), "the last run wins").toContain(holder());
      },
    };
  },
});
