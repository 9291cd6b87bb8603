import { readdirSync, readFileSync } from "node:fs";
import { posix, sep } from "node:path";
import { expect, test } from "vitest";

/** Each part of `src` may import itself and the rows above it, but not its neighbours in a row. */
const LAYERS = [
  ["errors"],
  ["models"],
  ["client"],
  ["resources"],
  ["sdk"],
  ["index"],
  ["auth", "enterprise", "octokit", "redis", "webhooks"],
  ["actions", "testing"],
  ["cli"],
];

/** `getToken` takes a `Client`. The import is of the type alone, from a file that only `hubwright/auth` reaches. */
const UPWARD = ["client/auth/app-options.ts imports sdk"];

const partOf = (path: string) => path.split(/[/.]/)[0] as string;
const layerOf = (path: string) => LAYERS.findIndex((parts) => parts.includes(partOf(path)));

test("imports run one way", () => {
  const files = readdirSync("src", { recursive: true, encoding: "utf8" })
    .map((path) => path.replaceAll(sep, "/"))
    .filter((path) => path.endsWith(".ts"));
  expect(files.filter((path) => layerOf(path) === -1)).toEqual([]);

  const upward = files.flatMap((path) => {
    const imports = readFileSync(`src/${path}`, "utf8").matchAll(/(?:from |import ?\(?)"(\.\.?\/[^"]+)"/g);
    return Array.from(imports, ([, target]) => posix.join(posix.dirname(path), target as string))
      .filter((target) => partOf(target) !== partOf(path) && layerOf(target) >= layerOf(path))
      .map((target) => `${path} imports ${partOf(target)}`);
  });
  expect(upward).toEqual(UPWARD);
});
