import { readFile } from "node:fs/promises";
import type { Plugin } from "esbuild";

/** A source map whose one mapping lies beyond the end of any line. esbuild ignores a map that has none. */
const UNMAPPED = btoa(JSON.stringify({ version: 3, sources: ["unmapped"], mappings: "gggggBAAA" }));

/**
 * The source maps lead to the hand-written files of `src`, which the package carries. Libraries and generated code
 * read as well in the bundle, and their mappings and sources would add 9 MB to the install.
 */
export const mapOwnSource: Plugin = {
  name: "map-own-source",
  setup(bundler) {
    const filter = /[\\/](node_modules|generated|aliases)[\\/].*\.[cm]?[jt]s$/;
    bundler.onLoad({ filter, namespace: "file" }, async ({ path }) => {
      // A clone may itself lie in such a folder.
      if (!filter.test(path.replace(process.cwd(), ""))) return undefined;
      const comment = `//# sourceMappingURL=data:application/json;base64,${UNMAPPED}`;
      return { contents: `${await readFile(path, "utf8")}\n${comment}`, loader: "default" };
    });
  },
};
