// `npm run check:api`: fails if the published declarations differ from the snapshot in api/.
// `npm run check:api -- --write` takes a new snapshot, which puts the change in front of a reviewer.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { emitDeclarations } from "../build/declarations.js";
import { groupBy } from "../generator/names.js";

function snapshotFor(path: string): string {
  return `api/${path.includes("/generated/") ? `generated-${path.split("/")[0]}` : "hand-written"}.txt`;
}

/** Comments and imports can change without changing what a program may do. */
function essence(declarations: string): string {
  return declarations
    .replace(/\/\*\*[\s\S]*?\*\//g, (comment) => (comment.includes("@deprecated") ? "/** @deprecated */" : ""))
    .replace(/^import .*$/gm, "")
    .replace(/^\s*\n/gm, "")
    .replace(/^(?: {4})+/gm, (indent) => " ".repeat(indent.length / 2));
}

const declarations = emitDeclarations();
for (const [snapshot, paths] of groupBy(declarations.keys(), snapshotFor)) {
  const text = paths
    .sort()
    .map((path) => `// ${path}\n${essence(declarations.get(path) as string)}`)
    .join("\n");
  if (process.argv.includes("--write")) {
    mkdirSync("api", { recursive: true });
    writeFileSync(snapshot, text);
  } else if (!existsSync(snapshot) || readFileSync(snapshot, "utf8") !== text) {
    console.error(`The public API differs from ${snapshot}. If that is meant, run: npm run check:api -- --write`);
    process.exitCode = 1;
  }
}
