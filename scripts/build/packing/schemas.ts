// A schema is packed as text, and a list of the functions that the text calls, in the order of their use.
//
//   s.string()            nothing       s.optional(x)   ?x        s.object({ a: x, b: y })   {ax,by}
//   s.number()            #             s.nullable(x)   !x        s.known("a", "b")          <a,b>
//   s.boolean()           &             s.array(x)      [x
//   a model, or any other builder without arguments     @
//   any other builder                                   (argument,argument)
//
// An argument is a string, a schema, or `=` and an object's fields. Rare builders come by the list and
// have no sign, so that a bundle which does not use one leaves out its part of zod.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Node } from "@babel/types";
import { parseModule, unknownForm } from "../syntax.js";
import { importStatements, importsOf, lazyConstant, pathOf, propertiesOf, UNPACK } from "./forms.js";

const LEAVES: Record<string, string> = { "s.string": "", "s.number": "#", "s.boolean": "&" };
const WRAPPERS: Record<string, string> = { "s.optional": "?", "s.nullable": "!", "s.array": "[" };

/** A name, with the signs of the packed text and of its tables percent-encoded. */
function encode(name: string): string {
  return name.replace(/[,?!#&[{}<>@()=%;|]/g, (sign) => `%${sign.charCodeAt(0).toString(16)}`);
}

/** The text for a schema's expression. It adds the functions that the text calls to `builders`. */
export function packSchema(node: Node, builders: string[]): string {
  const callee = node.type === "CallExpression" ? pathOf(node.callee) : undefined;
  if (node.type !== "CallExpression" || callee === undefined) throw unknownForm(node, "a call that gives a schema");
  const [first, second] = node.arguments;
  const fields = (object: Node): string =>
    `${propertiesOf(object).map(([name, value]) => encode(name) + packSchema(value, builders))}}`;
  const hasFields = (value: Node): boolean => value.type === "ObjectExpression" && value.properties.length > 0;

  if (!first && callee in LEAVES) return LEAVES[callee] as string;
  if (first && !second && callee in WRAPPERS) return WRAPPERS[callee] + packSchema(first, builders);
  if (first && !second && callee === "s.object" && hasFields(first)) return `{${fields(first)}`;
  if (first && callee === "s.known") return `<${node.arguments.map((value) => encode(textOf(value)))}>`;
  if (!first) {
    builders.push(callee);
    return "@";
  }
  builders.push(callee);
  const packed = node.arguments.map((value) => {
    if (value.type === "StringLiteral" && value.value !== "") return encode(value.value);
    if (value.type !== "ObjectExpression") return packSchema(value, builders);
    if (hasFields(value)) return `=${fields(value)}`;
    // A list of fields cannot be empty in the text, but `Object()` gives an empty one.
    builders.push("Object");
    return "@";
  });
  return `(${packed})`;
}

function textOf(node: Node): string {
  if (node.type !== "StringLiteral") throw unknownForm(node, "a string");
  return node.value;
}

/** One module with the models of all the files in `folder`, each after those that it uses. */
export function packModels(folder: string): string {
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

  const declarations = new Map<string, string>();
  const declare = (name: string, users: string[]): void => {
    const model = models.get(name);
    if (model === undefined || declarations.has(name)) return;
    if (users.includes(name)) throw new Error(`${name} in ${folder} contains itself, which the build cannot pack`);
    for (const builder of model.builders) declare(builder, [...users, name]);
    const values = [JSON.stringify(model.text), ...model.builders];
    declarations.set(name, `export const ${name} = /* @__PURE__ */ unpackModel(${values});`);
  };
  for (const name of models.keys()) declare(name, []);

  const used = [...models.values()].flatMap(({ builders }) => builders);
  return [`import { unpackModel } from ${UNPACK};`, ...importStatements(used, imports), ...declarations.values()].join(
    "\n",
  );
}
