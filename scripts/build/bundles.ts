// Each entry point is one file with its dependencies inside: that is what makes a cold start quick,
// lets CommonJS use the ESM-only ky, and lets a browser use parse-link-header.
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { type BuildOptions, build, type Plugin } from "esbuild";
import { ENTRIES, FORMATS } from "./entries.js";
import { inlineSchema } from "./graphql-schema.js";
import { packGenerated } from "./packing/plugin.js";
import { trimLibraries } from "./trim.js";

/** Modules whose every export the main entry point has, so that the others can share its copy. */
const IN_MAIN = ["index", "sdk", "client/connection", "errors/index"].map((name) => resolve(`src/${name}.js`));

const shareMain: Plugin = {
  name: "share-main",
  setup(bundler) {
    bundler.onResolve({ filter: /^\./ }, ({ path, resolveDir }) =>
      IN_MAIN.includes(resolve(resolveDir, path)) ? { path: "./index.js", external: true } : undefined,
    );
  },
};

/** Entry points that others use, and that ship once: `readContext` uses the first, and the command the other two. */
const SHARED_ENTRIES = ["webhooks", "actions", "testing"];

const shareEntries: Plugin = {
  name: "share-entries",
  setup(bundler) {
    bundler.onResolve({ filter: /^\.\..*\/index\.js$/ }, ({ path, resolveDir }) => {
      const name = SHARED_ENTRIES.find((entry) => resolve(resolveDir, path) === resolve(`src/${entry}/index.js`));
      return name ? { path: `./${name}.js`, external: true } : undefined;
    });
  },
};

/** A file of its own, so that only unpacking an artifact loads it. */
const ZIP_LIBRARY = "zip-library";
/** Likewise, only the fake's first GraphQL request loads this. */
const GRAPHQL_LIBRARY = "graphql-library";

const common: BuildOptions = {
  bundle: true,
  platform: "neutral",
  mainFields: ["module", "main"],
  target: "es2022",
  legalComments: "none",
  logLevel: "warning",
};

/** Node reads the whole file at every start, and reads it more slowly if one character is beyond ASCII. */
function lighten(code: string): string {
  // Editors show the doc comments of the declarations, not these.
  return code
    .replace(/^ *\/\*\*[\s\S]*?\*\/\n/gm, "")
    .replace(/[\u0080-\uffff]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

async function bundle(options: BuildOptions): Promise<void> {
  const plugins = [...(options.plugins ?? []), packGenerated, trimLibraries];
  const { outputFiles } = await build({ ...common, ...options, plugins, write: false });
  for (const { path, text } of outputFiles) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, lighten(text), { mode: text.startsWith("#!") ? 0o755 : 0o644 });
  }
}

export async function buildBundles(dist: string): Promise<void> {
  const libraries = FORMATS.flatMap((format) =>
    Object.entries(ENTRIES).map(([name, source]) =>
      bundle({
        format,
        entryPoints: [`src/${source}.ts`],
        outfile: `${dist}/${format}/${name}.js`,
        plugins: name === "index" ? [] : [shareMain, shareEntries],
        external: [
          "node:*",
          // The published schemas are made with the caller's own zod, so that they mix with the caller's.
          ...(name === "models" ? ["zod"] : []),
          `./${ZIP_LIBRARY}.js`,
          `./${GRAPHQL_LIBRARY}.js`,
        ],
        // Jest refuses `import()`, so CommonJS loads those libraries with a late `require`.
        ...(["actions", "testing"].includes(name) && { supported: { "dynamic-import": format === "esm" } }),
      }),
    ),
  );
  const zipLibraries = FORMATS.map((format) =>
    bundle({
      format,
      entryPoints: [`src/actions/artifacts/${ZIP_LIBRARY}.ts`],
      outfile: `${dist}/${format}/${ZIP_LIBRARY}.js`,
    }),
  );
  const graphqlLibraries = FORMATS.map((format) =>
    bundle({
      format,
      entryPoints: [`src/testing/graphql/${GRAPHQL_LIBRARY}.ts`],
      outfile: `${dist}/${format}/${GRAPHQL_LIBRARY}.js`,
      plugins: [inlineSchema],
      minify: true,
    }),
  );
  const command = bundle({
    format: "esm",
    entryPoints: ["src/cli/main.ts"],
    outfile: `${dist}/esm/cli.js`,
    plugins: [shareMain, shareEntries],
    external: ["commander", "tinyglobby", "node:*"],
  });
  await Promise.all([...libraries, ...zipLibraries, ...graphqlLibraries, command]);
}
