// The public API as it is seen from the entry points, with no trace of the files that it is declared in.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Node } from "@babel/types";
import type { Declaration, Declarations } from "../../build/declaration-index.js";
import { emitDeclarations } from "../../build/declarations.js";
import { sourceOf } from "../../build/syntax.js";

export interface Surface {
  declarations: Declarations;
  /** What each entry point exports, by the entry point's name and then by the exported name. */
  entries: Map<string, Map<string, Declaration>>;
}

/** The API of the project at `root`. */
export function readSurface(root: string): Surface {
  const manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  const files = Object.entries<{ require?: { types: string } }>(manifest.exports).flatMap(([entry, { require }]) =>
    require ? [[entry.slice(2) || "index", require.types.replace("./dist/cjs/", "")] as const] : [],
  );
  const declarations = emitDeclarations(
    files.map(([, path]) => path),
    root,
  );
  return { declarations, entries: new Map(files.map(([entry, path]) => [entry, declarations.exportsOf(path)])) };
}

/** A node's text without comments and paths, which can change without changing what a program may do. */
export function essenceOf(node: Node, source: string): string {
  return sourceOf(node, source)
    .replace(/\/\*\*[\s\S]*?\*\//g, (comment) => (comment.includes("@deprecated") ? "/** @deprecated */" : ""))
    .replace(/import\("\.[^"]*"\)\.|\btypes\.(?=[A-Z])|^declare /g, "")
    .replace(/^\s*\n/gm, "")
    .replace(/^(?: {4})+/gm, (indent) => " ".repeat(indent.length / 2));
}
