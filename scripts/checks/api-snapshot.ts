// `npm run check:api`: fails if the published declarations differ from the snapshot in api/.
// `npm run check:api -- --write` takes a new snapshot, which puts the change in front of a reviewer.
// `npm run check:api -- --since COMMIT` lists what has changed since a release, and fails if anything is gone.
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { parseArgs } from "node:util";
import type { Declaration } from "../build/declaration-index.js";
import { compareNames, groupBy } from "../generator/names.js";
import { compare, type Difference, surfaceAt } from "./api/compare.js";
import { essenceOf, readSurface, type Surface } from "./api/surface.js";

/** A file for each entry point, in the order of names. What several of them reach is spelt out in the first. */
function snapshotsOf({ declarations, entries }: Surface): Map<string, string> {
  const shown = new Set<Declaration>();
  const snapshots = new Map<string, string>();
  for (const [entry, exported] of entries) {
    const blocks: [name: string, text: string][] = [];
    for (const [name, declaration] of exported) {
      if (shown.has(declaration) || name !== declaration.name) {
        blocks.push([name, `export { ${name === declaration.name ? name : `${declaration.name} as ${name}`} };`]);
      }
    }
    for (const declaration of declarations.reachedFrom(exported.values())) {
      if (shown.has(declaration)) continue;
      shown.add(declaration);
      const { name, path, nodes } = declaration;
      const lead = exported.get(name) === declaration ? "export " : "";
      const texts = nodes.map((node) => {
        const text = essenceOf(node, declarations.texts.get(path) as string);
        return lead + (node.type === "VariableDeclarator" ? `const ${text};` : text);
      });
      blocks.push([name, texts.join("\n")]);
    }
    blocks.sort((a, b) => compareNames(a[0], b[0]) || compareNames(a[1], b[1]));
    snapshots.set(`api/${entry}.txt`, blocks.map(([, text]) => `${text}\n`).join(""));
  }
  return snapshots;
}

/** Each difference once, under the first few of the names that have it. */
function summaryOf(kind: string, differences: Difference[]): string {
  const alike = groupBy(differences, ([name, lines]) => lines.replaceAll(`<${name.replace(/Schema$/, "")}>`, "<…>"));
  const entries = alike.map(([lines, all]) => {
    const names = all.slice(0, 5).map(([name]) => name);
    return `${kind}: ${names.join(", ")}${all.length > 5 ? ` and ${all.length - 5} more` : ""}\n${lines}`;
  });
  return entries.join("\n");
}

const { values } = parseArgs({ options: { write: { type: "boolean" }, since: { type: "string" } } });
const surface = readSurface(".");

if (values.since !== undefined) {
  const differences = compare(surfaceAt(values.since), surface);
  for (const kind of ["widened", "changed"] as const) console.log(summaryOf(kind, differences[kind]));
  for (const name of differences.removed) console.log(`removed: ${name}`);
  const counts = Object.entries(differences).map(([kind, all]) => `${all.length} ${kind}`);
  console.log(`Since ${values.since}: ${counts.join(", ")}.`);
  if (differences.removed.length > 0) process.exitCode = 1;
} else if (values.write) {
  rmSync("api", { recursive: true, force: true });
  mkdirSync("api");
  for (const [path, text] of snapshotsOf(surface)) writeFileSync(path, text);
} else {
  for (const [path, text] of snapshotsOf(surface)) {
    if (existsSync(path) && readFileSync(path, "utf8") === text) continue;
    console.error(`The public API differs from ${path}. If that is meant, run: npm run check:api -- --write`);
    process.exitCode = 1;
  }
}
