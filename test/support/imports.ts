// Reads which files the tests import, so that vitest.config.ts needs no lists that could go out of date.
import { existsSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { globSync } from "tinyglobby";

const texts = new Map(
  globSync("{test,scripts}/**/*.ts", { ignore: ["**/node_modules/**"] }).map((path) => [
    path,
    readFileSync(path, "utf8"),
  ]),
);

/** The packages and files that a file loads. An import of types alone loads nothing. */
function importsOf(path: string): string[] {
  const code = (texts.get(path) ?? "").replace(/^import type [^;]+;/gm, "");
  return Array.from(code.matchAll(/(?:from |import ?\(?)"([^"]+)"/g), ([, name = ""]) =>
    name.startsWith(".") ? posix.join(posix.dirname(path), name.replace(/\.js$/, ".ts")) : name,
  );
}

/** A file, and all that it loads by itself or through other files in `test` and `scripts`. */
function reachOf(path: string): string[] {
  const reached = new Set([path]);
  for (const file of reached) for (const name of importsOf(file)) reached.add(name);
  return [...reached];
}

const tests = [...texts.keys()].filter((path) => path.endsWith(".test.ts"));

/** The files of `src` that tests and scripts load by their paths. */
export const importedSources = [...new Set([...texts.keys()].flatMap(importsOf))].filter(
  (name) => name.startsWith("src/") && existsSync(name),
);

/** Tests that replace or reload a module, which Vitest can do only with source that it has loaded itself. */
export const moduleMockingTests = tests.filter((path) =>
  reachOf(path).some((file) => /\bvi\.(mock|doMock|resetModules)\(/.test(texts.get(file) ?? "")),
);

/** Tests that load the package by its name, and nothing from `src`. */
export const publicApiTests = tests.filter((path) => {
  const reach = reachOf(path);
  return reach.some((name) => /^hubwright(\/|$)/.test(name)) && !reach.some((name) => name.startsWith("src/"));
});
