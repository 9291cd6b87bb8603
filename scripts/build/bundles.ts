// Each entry point is one file with its dependencies inside: that is what makes a cold start quick,
// lets CommonJS use the ESM-only ky, and lets a browser use parse-link-header.
import { resolve } from "node:path";
import { type BuildOptions, build, type Plugin } from "esbuild";
import { ENTRIES, FORMATS } from "./entries.js";
import { inlineSchema } from "./graphql-schema.js";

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

function bundle(options: BuildOptions): Promise<unknown> {
  return build({
    bundle: true,
    platform: "neutral",
    mainFields: ["module", "main"],
    target: "es2022",
    sourcemap: true,
    sourcesContent: false,
    legalComments: "none",
    logLevel: "warning",
    // parse-link-header asks for two of Node's modules, and reads `process`, which a browser lacks.
    alias: { url: "./scripts/build/aliases/url.ts", querystring: "./scripts/build/aliases/querystring.ts" },
    define: {
      "process.env.PARSE_LINK_HEADER_MAXLEN": "undefined",
      "process.env.PARSE_LINK_HEADER_THROW_ON_MAXLEN_EXCEEDED": "undefined",
    },
    ...options,
  });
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
      sourcemap: false,
    }),
  );
  const graphqlLibraries = FORMATS.map((format) =>
    bundle({
      format,
      entryPoints: [`src/testing/graphql/${GRAPHQL_LIBRARY}.ts`],
      outfile: `${dist}/${format}/${GRAPHQL_LIBRARY}.js`,
      plugins: [inlineSchema],
      minify: true,
      sourcemap: false,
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
