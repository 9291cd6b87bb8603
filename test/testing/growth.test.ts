// Work is counted, and not timed: each scan of an array costs its length.
import { expect, test } from "vitest";
import { repo, setUp } from "./setting.js";

type Setting = ReturnType<typeof setUp>;

const SCANS = ["filter", "find", "flatMap", "includes", "map", "some", "unshift"] as const;

async function workOf(count: number, add: (setting: Setting, index: number) => unknown): Promise<number> {
  const setting = setUp();
  const originals = Object.fromEntries(SCANS.map((name) => [name, Array.prototype[name]]));
  let work = 0;
  for (const name of SCANS) {
    Array.prototype[name] = function (...args) {
      work += this.length;
      return originals[name].apply(this, args);
    };
  }
  try {
    for (let index = 0; index < count; index++) await add(setting, index);
  } finally {
    Object.assign(Array.prototype, originals);
  }
  return work;
}

test.each<[string, number, (setting: Setting, index: number) => unknown]>([
  ["releases", 100, ({ seed }, index) => seed.addRelease({ tag_name: `v${index}` })],
  [
    "releases whose asset is read",
    30,
    ({ seed, github }, index) => {
      const { assets } = seed.addRelease({ tag_name: `v${index}`, assets: { a: "a" } });
      return github.releases.getAsset({ repo, asset_id: assets[0].id });
    },
  ],
  ["repositories", 100, ({ fake }, index) => fake.addRepo(`acme/r${index}`)],
])("the last of many %s costs no more than the first", async (_, count, add) => {
  await workOf(1, add);
  expect((await workOf(count * 5, add)) / (await workOf(count, add))).toBeLessThan(5.1);
});
