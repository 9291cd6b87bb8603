// Each entry point is one file with its dependencies inside: that is what makes a cold start quick,
// lets CommonJS use the ESM-only ky, and lets a browser use parse-link-header.
import { resolve } from "node:path";
import { type BuildOptions, build, type Plugin } from "esbuild";
import { ENTRIES, FORMATS } from "./entries.js";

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

const common: BuildOptions = {
  bundle: true,
  platform: "neutral",
  mainFields: ["module", "main"],
  target: "es2022",
  legalComments: "none",
  logLevel: "warning",
  alias: { url: "./scripts/build/shims/url.ts", querystring: "./scripts/build/shims/querystring.ts" },
  define: {
    "process.env.PARSE_LINK_HEADER_MAXLEN": "undefined",
    "process.env.PARSE_LINK_HEADER_THROW_ON_MAXLEN_EXCEEDED": "undefined",
  },
};

export async function buildBundles(dist: string): Promise<void> {
  const libraries = FORMATS.flatMap((format) =>
    Object.entries(ENTRIES).map(([name, source]) =>
      build({
        ...common,
        format,
        entryPoints: [`src/${source}.ts`],
        outfile: `${dist}/${format}/${name}.js`,
        plugins: name === "index" ? [] : [shareMain],
        // The published schemas are made with the caller's own zod, so that they mix with the caller's.
        external: name === "models" ? ["zod", "node:*"] : ["node:*"],
      }),
    ),
  );
  const command = build({
    ...common,
    format: "esm",
    entryPoints: ["src/cli/main.ts"],
    outfile: `${dist}/esm/cli.js`,
    plugins: [shareMain],
    external: ["commander", "node:*"],
  });
  await Promise.all([...libraries, command]);
}
