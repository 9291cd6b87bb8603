// The forms that all generated modules are written in. Each reader throws on any other.
import { dirname, resolve } from "node:path";
import type { Node, Statement } from "@babel/types";
import { nameOf, unknownForm } from "../syntax.js";

export const UNPACK = JSON.stringify(resolve("scripts/build/packing/unpack.ts"));
export const SHAPES = resolve("src/models/shapes.ts");

/** Where each imported value comes from: the source file's whole path, by the value's name. */
export function importsOf(path: string, statements: Statement[]): Map<string, string> {
  const imports = new Map<string, string>();
  for (const statement of statements) {
    if (statement.type !== "ImportDeclaration" || statement.importKind === "type") continue;
    const file = resolve(dirname(path), statement.source.value.replace(/\.js$/, ".ts"));
    for (const specifier of statement.specifiers) {
      const { name } = specifier.local;
      const isPlain = specifier.type === "ImportSpecifier" && nameOf(specifier.imported) === name;
      if (!isPlain && (name !== "s" || file !== SHAPES)) throw unknownForm(specifier, "an import under its own name");
      imports.set(name, file);
    }
  }
  return imports;
}

/** The name and the expression of `export const name = wrapper(function () { return expression; })`. */
export function lazyConstant(statement: Statement, wrapper: string): [name: string, expression: Node] {
  const declaration = statement.type === "ExportNamedDeclaration" ? statement.declaration : undefined;
  const [only, other] = declaration?.type === "VariableDeclaration" ? declaration.declarations : [];
  const call = only?.init;
  if (!only || other || call?.type !== "CallExpression" || pathOf(call.callee) !== wrapper || call.arguments[1]) {
    throw unknownForm(statement, `an exported call of ${wrapper}`);
  }
  return [nameOf(only.id), resultOf(call.arguments[0] ?? call)];
}

/** The expression that a function without parameters gives, without any type annotation. */
export function resultOf(node: Node): Node {
  const isFunction = node.type === "FunctionExpression" || node.type === "ArrowFunctionExpression";
  if (!isFunction || node.params.length > 0 || node.async || node.generator) {
    throw unknownForm(node, "a function without parameters");
  }
  const result = node.body.type === "BlockStatement" ? returnedBy(node.body) : node.body;
  return result.type === "TSSatisfiesExpression" ? result.expression : result;
}

export function returnedBy(block: Extract<Node, { type: "BlockStatement" }>): Node {
  const [only, other] = block.body;
  if (only?.type !== "ReturnStatement" || !only.argument || other) throw unknownForm(block, "one return statement");
  return only.argument;
}

/** The properties of an object literal. */
export function propertiesOf(node: Node): [name: string, value: Node][] {
  if (node.type !== "ObjectExpression") throw unknownForm(node, "an object");
  return node.properties.map((property) => {
    if (property.type !== "ObjectProperty" || property.computed) throw unknownForm(property, "a plain property");
    return [nameOf(property.key), property.value];
  });
}

/** A name or a chain of names, such as `s.model`. Any other expression gives `undefined`. */
export function pathOf(node: Node): string | undefined {
  if (node.type === "Identifier") return node.name;
  if (node.type !== "MemberExpression" || node.computed) return undefined;
  const start = pathOf(node.object);
  return start && `${start}.${nameOf(node.property)}`;
}

/** Import statements for those of `names` that `imports` has. */
export function importStatements(names: Iterable<string>, imports: Map<string, string>): string[] {
  return [...new Set(names)]
    .filter((name) => imports.has(name))
    .map((name) => `import { ${name} } from ${JSON.stringify(imports.get(name))};`)
    .concat(`import * as s from ${JSON.stringify(SHAPES)};`);
}
