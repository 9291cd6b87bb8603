// The generated source is written to be read. The bundles carry its schemas, operations and methods as
// packed text instead, which is a fraction of the size, and which JavaScript engines need not parse.
// test/package/packing.test.ts holds the two to be equal.
import { existsSync, readdirSync } from "node:fs";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import type { OnLoadResult, Plugin } from "esbuild";
import { once } from "../../../src/models/once.js";
import { packClass, packOperations } from "./resources.js";
import { packModels } from "./schemas.js";
import { commonWords, type Shorten, shortener } from "./words.js";

/** The words that get a code. They are chosen for the main entry point, since its size counts most. */
const words = once(() => {
  const texts: string[] = [];
  const collect: Shorten = (text) => {
    texts.push(text);
    return text;
  };
  const tables = resolve("src/resources/generated/operations");
  packModels(resolve("src/models/generated/schemas"), collect);
  for (const name of readdirSync(tables)) packOperations(join(tables, name), collect);
  return commonWords(texts);
});

/** Several bundles hold the same modules. */
const packed = new Map<string, string>();

function load(path: string, pack: (path: string, shorten: Shorten) => string): OnLoadResult {
  const contents = packed.get(path) ?? pack(path, shortener(words()));
  packed.set(path, contents);
  return { contents, loader: "ts", resolveDir: dirname(path) };
}

export const packGenerated: Plugin = {
  name: "pack-generated",
  setup(bundler) {
    const options = bundler.initialOptions;
    options.define = { ...options.define, PACKED_WORDS: JSON.stringify(words().join()) };

    // The files of a folder of schemas import each other, so they become one module in the order of use.
    bundler.onLoad({ filter: /[\\/]generated[\\/]schemas[\\/][^\\/]+\.ts$/ }, ({ path }) => ({
      contents: `export * from ${JSON.stringify(`models:${dirname(path)}`)};`,
    }));
    bundler.onResolve({ filter: /^models:/ }, ({ path }) => ({
      // Bundles name each module in a comment, which must not show where the build ran.
      path: relative(".", path.slice("models:".length)).replaceAll(sep, "/"),
      namespace: "models",
      sideEffects: false,
    }));
    bundler.onLoad({ filter: /./, namespace: "models" }, ({ path }) => load(resolve(path), packModels));

    bundler.onLoad({ filter: /[\\/]generated[\\/]operations[\\/][^\\/]+\.ts$/ }, ({ path }) =>
      load(path, packOperations),
    );
    bundler.onLoad({ filter: /[\\/]generated[\\/][^\\/]+\.ts$/ }, ({ path }) =>
      existsSync(join(dirname(path), "operations", basename(path))) ? load(path, packClass) : undefined,
    );
  },
};
