import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";

/** The kilobytes of a program that uses one resource, such as `Repos`, and the connection. */
export function resourceSize(name: string): number {
  return bundleSize(`import { Connection, ${name} } from "hubwright"; export default new ${name}(new Connection());`);
}

export function clientSize(): number {
  return bundleSize('import { Client } from "hubwright"; export default new Client();');
}

/** The kilobytes of a program bundled for a browser, minified and gzipped. */
export function bundleSize(program: string): number {
  const { outputFiles } = buildSync({
    stdin: { contents: program, resolveDir: "." },
    // Without the project's own settings, "hubwright" is the built package and not its source.
    tsconfigRaw: {},
    bundle: true,
    minify: true,
    format: "esm",
    platform: "browser",
    write: false,
  });
  return gzipSync(outputFiles[0]?.contents ?? "", { level: 9 }).length / 1000;
}
