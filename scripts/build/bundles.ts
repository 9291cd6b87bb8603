// Each entry point is one file with its libraries inside: that is what makes a cold start quick,
// lets CommonJS use the ESM-only ky, and lets a browser use parse-link-header.
import { resolve } from "node:path";
import { build, type Format, type Metafile, type Plugin } from "esbuild";
import { ENTRIES, FORMATS } from "./entries.js";
import { inlineSchema } from "./graphql-schema.js";
import { mapOwnSource } from "./source-maps.js";

/** Modules that get a file of their own, so that they ship once, load late, or stay out of a user's bundle. */
const PARTS = {
  catalog: "resources/generated/catalog/index",
  compiler: "models/compiler",
  "compiler-browser": "models/compiler-browser",
  "content-type": "resources/jobs/releases/content-type",
  "graphql-library": "testing/graphql/graphql-library",
  "zip-library": "actions/artifacts/zip-library",
};

/** The file that holds each module which other files import, where they would otherwise have a copy. */
const HOMES = new Map(
  [
    ...["index", "sdk", "client/connection", "errors/index"].map((source) => ["index", source]),
    ...["actions", "testing", "webhooks"].map((name) => [name, `${name}/index`]),
    ...Object.entries(PARTS),
  ].map(([name, source]) => [resolve(`src/${source}.js`), name]),
);

const importFromHomes = (own: string): Plugin => ({
  name: "import-from-homes",
  setup(bundler) {
    bundler.onResolve({ filter: /^\./ }, ({ path, resolveDir }) => {
      const home = HOMES.get(resolve(resolveDir, path));
      return home && home !== own ? { path: `./${home}.js`, external: true, sideEffects: false } : undefined;
    });
  },
});

async function bundle(dist: string, format: Format, name: string, source: string): Promise<Metafile> {
  const { metafile } = await build({
    entryPoints: [`src/${source}.ts`],
    outfile: `${dist}/${format}/${name}.js`,
    format,
    bundle: true,
    platform: "neutral",
    mainFields: ["module", "main"],
    target: "es2022",
    // Jest refuses `import()`, so CommonJS loads a part with a late `require`.
    supported: { "dynamic-import": format === "esm" },
    // The published schemas are made with the caller's own zod, so that they mix with the caller's.
    external: ["node:*", "commander", "tinyglobby", ...(name === "models" ? ["zod"] : [])],
    // parse-link-header asks for two of Node's modules, and reads `process`, which a browser lacks.
    alias: { url: "./scripts/build/aliases/url.ts", querystring: "./scripts/build/aliases/querystring.ts" },
    define: {
      "process.env.PARSE_LINK_HEADER_MAXLEN": "undefined",
      "process.env.PARSE_LINK_HEADER_THROW_ON_MAXLEN_EXCEEDED": "undefined",
    },
    plugins: [importFromHomes(name), inlineSchema, mapOwnSource],
    minify: name === "graphql-library",
    sourcemap: !name.endsWith("-library"),
    sourcesContent: false,
    // The licences are in the notices. One character beyond ASCII, such as theirs, makes Node read a bundle more slowly.
    legalComments: "none",
    metafile: true,
    logLevel: "warning",
  });
  return metafile;
}

/** Gives esbuild's record of each file that it wrote. */
export function buildBundles(dist: string): Promise<Metafile[]> {
  const sources = Object.entries({ ...ENTRIES, ...PARTS });
  return Promise.all([
    ...FORMATS.flatMap((format) => sources.map(([name, source]) => bundle(dist, format, name, source))),
    bundle(dist, "esm", "cli", "cli/main"),
  ]);
}
