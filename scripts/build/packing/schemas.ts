// A schema is packed as text, and a list of the functions that the text calls, in the order of their use.
//
//   s.string()            nothing       s.nullable(x)   !x        s.object({ a: x, b: y })   {ax,by}
//   s.number()            #             s.array(x)      [x        s.known("a", "b")          <a,b>
//   s.boolean()           &
//   a model, or any other builder without arguments     @
//   any other builder                                   (argument,argument)
//
// A `?` after a field's name makes it and the fields after it optional, and the next `?` ends that.
// An argument is a string, a schema, or `=` and an object's fields. Rare builders come by the list and
// have no sign, so that a bundle which does not use one leaves out its part of zod.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Node } from "@babel/types";
import { parseModule, unknownForm } from "../syntax.js";
import { importStatements, importsOf, lazyConstant, pathOf, propertiesOf, UNPACK } from "./forms.js";
import { inOrder } from "./order.js";
import type { Shorten } from "./words.js";

const LEAVES: Record<string, string> = { "s.string": "", "s.number": "#", "s.boolean": "&" };
const WRAPPERS: Record<string, string> = { "s.nullable": "!", "s.array": "[" };

/** A name, with the signs of the packed text and of its tables percent-encoded. */
function encode(name: string): string {
  return name.replace(/[,?!#&[{}<>@()=%;|]/g, (sign) => `%${sign.charCodeAt(0).toString(16)}`);
}

/** The text for a schema's expression. It adds the functions that the text calls to `builders`. */
export function packSchema(node: Node, builders: string[]): string {
  const callee = node.type === "CallExpression" ? pathOf(node.callee) : undefined;
  if (node.type !== "CallExpression" || callee === undefined) throw unknownForm(node, "a call that gives a schema");
  const [first, second] = node.arguments;
  const hasFields = (value: Node): boolean => value.type === "ObjectExpression" && value.properties.length > 0;

  if (!first && callee in LEAVES) return LEAVES[callee] as string;
  if (first && !second && callee in WRAPPERS) return WRAPPERS[callee] + packSchema(first, builders);
  if (first && !second && callee === "s.object" && hasFields(first)) return `{${packFields(first, builders)}`;
  if (first && callee === "s.known") return `<${node.arguments.map((value) => encode(textOf(value)))}>`;
  if (!first) {
    builders.push(callee);
    return "@";
  }
  builders.push(callee);
  const packed = node.arguments.map((value) => {
    if (value.type === "StringLiteral" && value.value !== "") return encode(value.value);
    if (value.type !== "ObjectExpression") return packSchema(value, builders);
    if (hasFields(value)) return `=${packFields(value, builders)}`;
    // A list of fields cannot be empty in the text, but `Object()` gives an empty one.
    builders.push("Object");
    return "@";
  });
  return `(${packed})`;
}

function packFields(object: Node, builders: string[]): string {
  let wasOptional = false;
  const fields = propertiesOf(object).map(([name, value]) => {
    const isCall = value.type === "CallExpression" && value.arguments.length === 1;
    const optional = isCall && pathOf(value.callee) === "s.optional" ? value.arguments[0] : undefined;
    const sign = wasOptional === (optional !== undefined) ? "" : "?";
    wasOptional = optional !== undefined;
    return encode(name) + sign + packSchema(optional ?? value, builders);
  });
  return `${fields}}`;
}

function textOf(node: Node): string {
  if (node.type !== "StringLiteral") throw unknownForm(node, "a string");
  return node.value;
}

/** One module with the models of all the files in `folder`, each after those that it uses. */
export function packModels(folder: string, shorten: Shorten): string {
  const models = new Map<string, { text: string; builders: string[] }>();
  const imports = new Map<string, string>();
  for (const path of readdirSync(folder)
    .sort()
    .map((name) => join(folder, name))) {
    const statements = parseModule(path, readFileSync(path, "utf8"));
    for (const [name, file] of importsOf(path, statements)) if (!file.startsWith(folder)) imports.set(name, file);
    for (const statement of statements.filter(({ type }) => type !== "ImportDeclaration")) {
      const [name, expression] = lazyConstant(statement, "s.model");
      const builders: string[] = [];
      models.set(name, { text: packSchema(expression, builders), builders });
    }
  }

  const declarations = inOrder(models).map(([name, { text, builders }]) => {
    const values = [JSON.stringify(shorten(text)), ...builders];
    return `export const ${name} = /* @__PURE__ */ unpackModel(${values});`;
  });
  const used = [...models.values()].flatMap(({ builders }) => builders);
  return [`import { unpackModel } from ${UNPACK};`, ...importStatements(used, imports), ...declarations].join("\n");
}
