import fc from "fast-check";
import { ArgumentError, NotReadyError } from "hubwright";
import { expect } from "vitest";
import { sha256 } from "../../resources/jobs/support/releases.js";
import { scenario } from "../scenario.js";

const repo = "acme/widget";
const tag_name = "v1";
const source = (name: string, data = name) => ({ name, data });
const filesOf = ({ assets }) => assets.map(({ name, digest }) => `${name} ${digest}`).sort();
const expected = (sources) => sources.map(({ name, data }) => `${name} ${sha256(data)}`).sort();

/** Keeps the releases of the tag as they are after each write, and checks what holds for every use of `publish`. */
function watch(fake, immutable_releases: boolean, drafts: object[]) {
  const seed = fake.addRepo(repo, { immutable_releases });
  const bystander = seed.addRelease({ tag_name: "v2", draft: true });
  const world = {
    releases: drafts.map((assets) => seed.addRelease({ tag_name, draft: true, assets })),
    published: () => world.releases.filter(({ draft }) => !draft),
    /** The names of the files that have a whole copy, staged or not. */
    kept: () =>
      world.releases
        .flatMap(({ assets }) => assets.filter(({ state }) => state === "uploaded"))
        .map(({ name }) => name.replace(/^hubwright-v2\.\w+-/, "")),
    async look({ github }) {
      const before = world.kept();
      const all = await github.releases.list(repo).all();
      world.releases = all.filter((release) => release.tag_name === tag_name);
      expect(all.find(({ id }) => id === bystander.id)?.draft, "the draft of another tag stays").toBe(true);
      expect(world.kept(), "each file has a whole copy").toEqual(expect.arrayContaining(before));
    },
    /** A write that was refused has changed nothing. */
    afterWrite: (run) => (run.steps.at(-1).status < 400 ? world.look(run) : undefined),
    /** A draft that is made late, or by a run that is killed, may be left once the release is out. It is empty. */
    checkEnd({ faults }, files: string[]) {
      expect(world.published().map(filesOf), "one release has the files").toEqual([files]);
      const twins = world.releases.filter(({ draft }) => draft);
      expect(twins.flatMap(filesOf), "no other draft has a file").toEqual([]);
      if (faults.length === 0) expect(twins, "no other draft is left").toEqual([]);
    },
  };
  return world;
}

const same = scenario({
  name: "releases.publish, the same call twice",
  input: fc.record({
    drafts: fc.constantFrom([], [], [{}, {}], [{ "a.zip": "a.zip", "b.zip": null }]),
    immutable: fc.boolean(),
    jobs: fc.constantFrom("AB", "AB", "ABC"),
  }),
  start(fake, { drafts, immutable, jobs }) {
    const world = watch(fake, immutable, drafts);
    const assets = [source("a.zip"), source("b.zip")];
    const publish = (github) => github.releases.publish({ repo, tag_name, assets });
    return {
      jobs: Object.fromEntries([...jobs].map((name) => [name, publish])),
      async afterWrite(run) {
        await world.afterWrite(run);
        for (const release of world.published())
          expect(filesOf(release), "it goes out whole").toEqual(expected(assets));
      },
      afterSuccess({ result }) {
        expect([result.draft, result.id], "the result is the release").toEqual([false, world.published()[0]?.id]);
      },
      afterRerun: (run) => world.checkEnd(run, expected(assets)),
    };
  },
});

const matrix = scenario({
  name: "releases.publish, a file from each job",
  input: fc.record({ publishes: fc.array(fc.boolean(), { minLength: 2, maxLength: 3 }) }),
  start(fake, { publishes }) {
    const world = watch(fake, false, []);
    const jobs = [..."ABC"].slice(0, publishes.length);
    const upload = (name: string, index: number) => (github) =>
      github.releases.publish({ repo, tag_name, assets: [source(name)], draft: !publishes[index] });
    return {
      jobs: Object.fromEntries(jobs.map((name, index) => [name, upload(name, index)])),
      afterWrite: world.afterWrite,
      afterSuccess({ name, result }) {
        const release = world.releases.find(({ id }) => id === result.id);
        expect(filesOf(release), "the job's file is in its release").toContain(expected([source(name)])[0]);
      },
      async afterRerun(run) {
        await run.github.releases.publish({ repo, tag_name });
        await world.look(run);
        world.checkEnd(run, expected(jobs.map((name) => source(name))));
      },
    };
  },
});

const rivals = scenario({
  name: "releases.publish, other bytes under one name",
  input: fc.record({ drafts: fc.constantFrom([], [{ "a.zip": "old" }]), replace: fc.boolean() }),
  start(fake, { drafts, replace }) {
    const world = watch(fake, false, drafts);
    const publish = (data: string) => (github) =>
      github.releases.publish({ repo, tag_name, assets: [source("a.zip", data)], replace });
    let wasOut = false;
    return {
      jobs: { A: publish("A"), B: publish("B") },
      mayFail: (error) => error instanceof NotReadyError || (!replace && error instanceof ArgumentError),
      async afterWrite(run) {
        await world.afterWrite(run);
        const [release] = world.published();
        if (release && !wasOut) expect(release.assets, "it goes out with a copy").not.toEqual([]);
        wasOut = release !== undefined;
      },
      // GitHub has no conditional publish, so one run can publish in the middle of the other's swap.
      async afterRerun(run) {
        await run.github.releases.publish({ repo, tag_name, assets: [source("a.zip", "A")], replace: true });
        await world.look(run);
        world.checkEnd(run, expected([source("a.zip", "A")]));
      },
    };
  },
});

export default [same, matrix, rivals];
