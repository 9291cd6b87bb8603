// Each test file has a process of its own, and Vitest takes seconds to load `src` into one, module by module.
// So each run bundles `src` once, and Node loads that. Nothing is kept between runs, so nothing can be stale.
import { rmSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { build } from "esbuild";
import type { Plugin } from "vitest/config";
import type { TestProject } from "vitest/node";
import { ENTRIES } from "../../scripts/build/entries.js";
import { importedSources } from "./imports.js";

const FOLDER = resolve(`.cache/source-${process.pid}`);
const entryPoints = [...new Set([...Object.values(ENTRIES).map((source) => `src/${source}.ts`), ...importedSources])];

/** Leads each import of a file in `src` to its bundle. */
export const bundledSource: Plugin = {
  name: "bundled-source",
  enforce: "pre",
  resolveId(name, importer = "") {
    const path = relative("src", resolve(importer, "..", name));
    if (!/\bsrc[\\/]/.test(name) || path.startsWith("..")) return undefined;
    return join(FOLDER, path.replace(/\.ts$/, ".js")).replaceAll("\\", "/");
  },
};

async function bundle(): Promise<void> {
  await build({
    entryPoints,
    outbase: "src",
    outdir: FOLDER,
    bundle: true,
    // The bundles share their modules, so a test sees the same classes by every way in.
    splitting: true,
    packages: "external",
    platform: "node",
    format: "esm",
    target: "node20",
    keepNames: true,
    ignoreAnnotations: true,
    sourcemap: true,
    sourcesContent: false,
  });
}

export default async function setUp(project: TestProject) {
  await bundle();
  project.onTestsRerun(bundle);
  return () => rmSync(FOLDER, { recursive: true, force: true });
}
