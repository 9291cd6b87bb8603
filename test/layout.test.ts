import { readdirSync, readFileSync } from "node:fs";
import { posix, sep } from "node:path";
import { expect, test } from "vitest";

/** Each part of `src` may import itself and the rows above it, but not its neighbours in a row. */
const LAYERS = [
  ["support"],
  ["errors"],
  ["models"],
  ["client/contracts"],
  ["client/observers"],
  ["client/transport"],
  ["client/policies"],
  ["client/config"],
  ["client/request", "client/replies"],
  ["client/pagination"],
  ["client/connection"],
  ["client/graphql"],
  ["client/fetch"],
  ["resources"],
  ["sdk"],
  ["index"],
  ["auth", "enterprise", "octokit", "redis"],
  ["webhooks"],
  ["actions", "testing"],
  ["cli"],
];

const partOf = (path: string) => /^(client\/)?[^/.]+/.exec(path)?.[0] as string;
const layerOf = (path: string) => LAYERS.findIndex((parts) => parts.includes(partOf(path)));

/** Each file of `src`, and the files that it imports, for their types too. */
const imports = new Map(
  readdirSync("src", { recursive: true, encoding: "utf8" })
    .map((path) => path.replaceAll(sep, "/"))
    .filter((path) => path.endsWith(".ts"))
    .map((path) => {
      const found = readFileSync(`src/${path}`, "utf8").matchAll(/(?:from |import ?\(?)"(\.\.?\/[^"]+)\.js"/g);
      return [path, Array.from(found, ([, target]) => posix.join(posix.dirname(path), `${target}.ts`))];
    }),
);

test("every file has a layer", () => {
  expect([...imports.keys()].filter((path) => layerOf(path) === -1)).toEqual([]);
});

test("imports run one way", () => {
  const upward = [...imports].flatMap(([path, targets]) =>
    targets
      .filter((target) => !imports.has(target) || (partOf(target) !== partOf(path) && layerOf(target) >= layerOf(path)))
      .map((target) => `${path} imports ${target}`),
  );
  expect(upward).toEqual([]);
});

test("no files import each other in a circle", () => {
  const circles: string[] = [];
  const done = new Set<string>();
  const visit = (path: string, chain: string[]): void => {
    if (chain.includes(path)) circles.push([...chain.slice(chain.indexOf(path)), path].join(" > "));
    else if (!done.has(path)) {
      for (const target of imports.get(path) ?? []) visit(target, [...chain, path]);
      done.add(path);
    }
  };
  for (const path of imports.keys()) visit(path, []);
  expect(circles).toEqual([]);
});
