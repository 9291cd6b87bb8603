// The compiler declares all that a file exports, also what only the package's own code uses. Those
// declarations can need a newer TypeScript or Node's types, and cost every user time, so they are left out.
import type { Node, Statement } from "@babel/types";
import { Declarations, fileOf } from "./declaration-index.js";
import { nameOf, parseModule, sourceOf } from "./syntax.js";

/** `declarations` with only what the exports of `entries` reach. */
export function pruned(declarations: Declarations, entries: string[]): Declarations {
  const reached = declarations.reachedFrom(entries.flatMap((path) => [...declarations.exportsOf(path).values()]));
  const isNeeded = (path: string): boolean =>
    entries.includes(path) || [...declarations.exportsOf(path).values()].some((one) => reached.has(one));

  const prune = (path: string, statement: Statement, text: string): string => {
    const from = "source" in statement && statement.source ? fileOf(path, statement.source.value) : "";
    if (from !== "" && !isNeeded(from)) return "";
    const isUnreached = (node: Node): boolean => {
      const declaration =
        node.type === "ExportSpecifier"
          ? declarations.exportsOf(path).get(nameOf(node.exported))
          : declarations.resolve(path, node.type === "ImportSpecifier" ? node.local : node);
      return declaration !== undefined && !reached.has(declaration);
    };
    const own = statement.type === "ExportNamedDeclaration" ? (statement.declaration ?? statement) : statement;
    const named = own.type === "VariableDeclaration" ? own.declarations[0] : own;
    if (named && "id" in named && named.id && isUnreached(named.id)) return "";
    const specifiers: Node[] = ("specifiers" in statement && statement.specifiers) || [];
    if (!specifiers.some(isUnreached)) return text;
    const kept = specifiers.filter((specifier) => !isUnreached(specifier));
    const source = declarations.texts.get(path) as string;
    return text.replace(/\{[^{}]*\}(?=[^{}]*$)/, `{ ${kept.map((one) => sourceOf(one, source)).join(", ")} }`);
  };

  const files = [...declarations.texts].filter(([path]) => isNeeded(path));
  return new Declarations(
    new Map(
      files.map(([path, source]) => {
        // A statement's text starts where the one before ends, and so includes its comment.
        const texts = parseModule(path, source).map((statement, index, all) =>
          prune(path, statement, source.slice(all[index - 1]?.end ?? 0, statement.end as number)),
        );
        return [path, `${texts.join("").trimStart()}\n`];
      }),
    ),
  );
}
