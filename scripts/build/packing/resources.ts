// A resource's table of operations is packed as rows with `;` between them:
//
//   name|route|query,names|body,names|reply's schema|any other facts, as the inside of a JSON object
//
// The rows are in the order of their paths. A route is a digit for its verb, a digit for the number of
// segments that its path shares with the row before, and the rest of the path without closing braces.
// The name is not shortened, since every start of a program reads it.
// An id is left out where it follows from the name. Among the other facts, a model is `{"model": text}`.
// A resource's methods are packed as one digit for each row, which names the connection's method to call.
import { readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { Node } from "@babel/types";
import { compareNames, groupBy, kebabCase } from "../../generator/names.js";
import { nameOf, parseModule, sourceOf, unknownForm } from "../syntax.js";
import { importStatements, importsOf, lazyConstant, propertiesOf, resultOf, returnedBy, UNPACK } from "./forms.js";
import { packSchema } from "./schemas.js";
import { KINDS, VERBS } from "./unpack.js";
import type { Shorten } from "./words.js";

interface Table {
  imports: Map<string, string>;
  rows: { name: string; id: string; verb: number; segments: string[]; facts: Map<string, Node> }[];
}

export function readTable(path: string): Table {
  const statements = parseModule(path, readFileSync(path, "utf8"));
  const [only, other] = statements.filter(({ type }) => type !== "ImportDeclaration");
  if (only === undefined) throw new Error(`${path} has no table of operations`);
  const [name, table] = lazyConstant(only, "once");
  if (other || name !== "operations") throw unknownForm(other ?? only, "only the table `operations`");
  const rows = propertiesOf(table).map(([name, operation]) => {
    const facts = new Map(propertiesOf(operation));
    const [id, route] = ["id", "route"].map((key) => {
      const value = facts.get(key);
      if (value?.type !== "StringLiteral") throw unknownForm(operation, `an operation with its ${key}`);
      facts.delete(key);
      return value.value;
    }) as [string, string];
    const [, verb = "", rest = ""] = /^(\w+) \/(|\S*[^/\s])$/.exec(route) ?? [];
    if (!VERBS.includes(verb) || /[{}]/.test(rest.replace(/\{\+?[\w-]+\}(?![\w-])/g, "")))
      throw unknownForm(operation, "a verb and a path");
    return { name, id, verb: VERBS.indexOf(verb), segments: rest ? rest.split("/") : [], facts };
  });
  rows.sort((a, b) => compareNames(a.segments.join("/"), b.segments.join("/")) || a.verb - b.verb);
  return { imports: importsOf(path, statements), rows };
}

export function packOperations(path: string, shorten: Shorten): string {
  const { imports, rows } = readTable(path);
  const categories = groupBy(rows, ({ id }) => id.split("/")[0] as string);
  const [category] = categories.reduce((most, next) => (next[1].length > most[1].length ? next : most));
  const builders: string[] = [];

  const modelText = (node: Node): string => {
    if (node.type !== "Identifier") return packSchema(resultOf(node), builders);
    builders.push(node.name);
    return "@";
  };
  const dataOf = (node: Node): unknown => {
    if (node.type === "StringLiteral" || node.type === "NumericLiteral" || node.type === "BooleanLiteral") {
      return node.value;
    }
    if (node.type === "ArrayExpression") return node.elements.map((item) => dataOf(item ?? node));
    if (node.type !== "ObjectExpression") return { model: modelText(node) };
    const entries = propertiesOf(node).map(([key, value]) => [key, dataOf(value)]);
    if (entries.some(([key]) => key === "model")) throw unknownForm(node, 'data without the key "model"');
    return Object.fromEntries(entries);
  };

  const packed = rows.map(({ name, id, verb, segments, facts }, index) => {
    const before = rows[index - 1]?.segments ?? [];
    let shared = 0;
    while (shared < Math.min(9, segments.length) && segments[shared] === before[shared]) shared++;
    const route = `${verb}${shared}${segments.slice(shared).join("/").replaceAll("}", "")}`;
    const lists = ["query", "body"].map((key) => {
      const node = facts.get(key);
      const names = node && dataOf(node);
      // Any other value, an empty list included, stays among the other facts.
      if (!Array.isArray(names) || !names.every((item) => /^[^,]+$/.test(item)) || names.length === 0) return "";
      facts.delete(key);
      return names.join();
    });
    const reply = facts.get("reply");
    facts.delete("reply");
    // A plain string has no text, and an empty column would mean that there is no reply.
    const replyText = reply ? modelText(reply) || "," : "";
    const others = {
      ...(id !== `${category}/${kebabCase(name)}` && { id }),
      ...Object.fromEntries([...facts].map(([key, value]) => [key, dataOf(value)])),
    };
    const columns = [route, ...lists, replyText, JSON.stringify(others).slice(1, -1)];
    if (/[;|]|"model":""/.test(columns.join()))
      throw new Error(`${path}: the build cannot pack ${name}: ${columns.join(" ")}`);
    return name + shorten(`|${columns.join("|")}`.replace(/\|+$/, ""));
  });
  const values = [JSON.stringify(category), JSON.stringify(packed.join(";")), ...builders];
  return [
    `import { unpackOperations } from ${UNPACK};`,
    ...importStatements(builders, imports),
    `export const operations = /* @__PURE__ */ unpackOperations(${values});`,
  ].join("\n");
}

export function packClass(path: string): string {
  const text = readFileSync(path, "utf8");
  const statements = parseModule(path, text);
  const [only, other] = statements.filter(({ type }) => type !== "ImportDeclaration");
  const node = only?.type === "ExportNamedDeclaration" ? only.declaration : only;
  if (!node) throw new Error(`${path} has no class`);
  if (other || node.type !== "ClassDeclaration" || !node.id || !node.superClass) {
    throw unknownForm(other ?? node, "only a resource's class");
  }

  const digits = new Map<string, number>();
  const kept: string[] = [];
  for (const member of node.body.body) {
    if (member.type === "TSDeclareMethod") continue;
    if (
      member.type !== "ClassMethod" ||
      member.kind !== "method" ||
      member.static ||
      member.async ||
      member.generator
    ) {
      throw unknownForm(member, "a plain method");
    }
    const name = nameOf(member.key);
    const call = sourceOf(returnedBy(member.body), text).replace(/\s|,\s*(?=\))/g, "");
    const [, target, kind = "", row] = /^this\.(\w+)\.(\w+)\(operations\(\)\.(\w+),params,options\)$/.exec(call) ?? [];
    if (row !== name || !KINDS.includes(kind) || member.params.map(nameOf).join() !== "params,options") {
      throw unknownForm(member, "a method that passes its operation, params and options on");
    }
    // The few that go to another connection stay as they are written.
    if (target === "connection") digits.set(name, KINDS.indexOf(kind));
    else kept.push(sourceOf(member, text));
  }

  const { rows } = readTable(join(dirname(path), "operations", basename(path)));
  const stray = [...digits.keys()].find((name) => !rows.some((row) => row.name === name));
  if (stray) throw new Error(`${path}: the method ${stray} has no operation`);
  const kinds = rows.map(({ name }) => digits.get(name) ?? "-").join("");
  const { name } = node.id;
  const base = `class ${name} extends ${nameOf(node.superClass)} {${kept.join("\n")}}`;
  return [
    `import { withMethods } from ${UNPACK};`,
    ...statements.filter(({ type }) => type === "ImportDeclaration").map((statement) => sourceOf(statement, text)),
    // Under the class's own name, the constant would make esbuild rename the class, and stack traces show that.
    `const packed${name} = /* @__PURE__ */ withMethods(${base}, operations, "${kinds}");`,
    `export { packed${name} as ${name} };`,
  ].join("\n");
}
