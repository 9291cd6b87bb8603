// What the build needs to read TypeScript source. The project's compiler has no API for that.
import { parse } from "@babel/parser";
import type { Node, Statement } from "@babel/types";

export function parseModule(path: string, text: string): Statement[] {
  return parse(text, {
    sourceType: "module",
    sourceFilename: path,
    attachComment: false,
    plugins: [["typescript", { dts: path.endsWith(".d.ts") }]],
  }).program.body;
}

/** The error for source that a step of the build was not written for. */
export function unknownForm(node: Node, expected: string): Error {
  const place = `${node.loc?.filename}:${node.loc?.start.line}`;
  return new Error(`${place}: the build expected ${expected}, and does not know this ${node.type}`);
}

/** The name of an identifier, or of a property however it is spelt. */
export function nameOf(node: Node): string {
  if (node.type === "Identifier") return node.name;
  if (node.type === "StringLiteral" || node.type === "NumericLiteral") return String(node.value);
  throw unknownForm(node, "a name");
}

export function sourceOf(node: Node, text: string): string {
  return text.slice(node.start as number, node.end as number);
}
