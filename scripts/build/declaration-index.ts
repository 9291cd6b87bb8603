import { posix } from "node:path";
import { type Node, type Statement, traverseFast } from "@babel/types";
import { nameOf, parseModule, unknownForm } from "./syntax.js";

/** What one name means in one file. A function with overloads has several nodes. */
export interface Declaration {
  name: string;
  path: string;
  nodes: Node[];
}

/** A name that comes from another file. `*` is that file's namespace. */
interface Link {
  from: string;
  name: string;
}

interface Module {
  locals: Map<string, Declaration | Link>;
  exports: Map<string, Link>;
  /** The files whose every export this one passes on. */
  passesOn: string[];
}

/** A package's declaration files, parsed, with the means to follow a name from file to file. */
export class Declarations {
  readonly texts: ReadonlyMap<string, string>;
  readonly #modules = new Map<string, Module>();
  readonly #exports = new Map<string, Map<string, Declaration>>();

  constructor(texts: ReadonlyMap<string, string>) {
    this.texts = texts;
    for (const [path, text] of texts) this.#modules.set(path, readModule(path, parseModule(path, text)));
  }

  all(): Declaration[] {
    return [...this.#modules.values()].flatMap(({ locals }) => [...locals.values()].filter((one) => "nodes" in one));
  }

  /** What a file exports, by the exported name. */
  exportsOf(path: string): Map<string, Declaration> {
    const known = this.#exports.get(path);
    if (known) return known;
    const { passesOn = [], exports = [] } = this.#modules.get(path) ?? {};
    const found = new Map(passesOn.flatMap((other) => [...this.exportsOf(other)]));
    this.#exports.set(path, found);
    for (const [exported, { from, name }] of exports) {
      const declaration = from === path ? this.#local(path, name) : this.exportsOf(from).get(name);
      if (declaration) found.set(exported, declaration);
    }
    return found;
  }

  /** What a node in the file at `path` names. It is `undefined` for a global, or a name from another package. */
  resolve(path: string, node: Node): Declaration | undefined {
    if (node.type === "Identifier") return this.#local(path, node.name);
    if (node.type === "TSImportType" && node.qualifier?.type === "Identifier") {
      return this.exportsOf(fileOf(path, node.argument.value)).get(node.qualifier.name);
    }
    if (node.type !== "TSQualifiedName" || node.left.type !== "Identifier") return undefined;
    const namespace = this.#modules.get(path)?.locals.get(node.left.name);
    return namespace && "from" in namespace ? this.exportsOf(namespace.from).get(node.right.name) : undefined;
  }

  /** `exported`, and all that their declarations name. */
  reachedFrom(exported: Iterable<Declaration>): Set<Declaration> {
    const reached = new Set(exported);
    for (const { path, nodes } of reached) {
      for (const root of nodes) {
        traverseFast(root, (node) => {
          const reference = referenceIn(node);
          const declaration = reference && this.resolve(path, reference);
          if (declaration) reached.add(declaration);
        });
      }
    }
    return reached;
  }

  #local(path: string, name: string): Declaration | undefined {
    const local = this.#modules.get(path)?.locals.get(name);
    return local && "from" in local ? this.exportsOf(local.from).get(local.name) : local;
  }
}

function referenceIn(node: Node): Node | null | undefined {
  if (node.type === "TSTypeReference") return node.typeName;
  if (node.type === "TSExpressionWithTypeArguments") return node.expression;
  if (node.type === "TSTypeQuery") return node.exprName;
  if (node.type === "ClassDeclaration") return node.superClass;
  if ("computed" in node && node.computed && "key" in node) return node.key;
  return node.type === "TSImportType" ? node : undefined;
}

/** The file that an import names. It is empty for another package. */
export function fileOf(importer: string, specifier: string): string {
  return specifier.startsWith(".") ? posix.join(posix.dirname(importer), specifier.replace(/\.js$/, ".d.ts")) : "";
}

function readModule(path: string, statements: Statement[]): Module {
  const module: Module = { locals: new Map(), exports: new Map(), passesOn: [] };
  for (const statement of statements) {
    const from = "source" in statement && statement.source ? fileOf(path, statement.source.value) : path;
    if (statement.type === "ExportAllDeclaration") module.passesOn.push(from);
    for (const specifier of ("specifiers" in statement && statement.specifiers) || []) {
      if (specifier.type === "ExportSpecifier") {
        module.exports.set(nameOf(specifier.exported), { from, name: specifier.local.name });
      } else if ("local" in specifier) {
        const name = specifier.type === "ImportSpecifier" ? nameOf(specifier.imported) : "*";
        module.locals.set(specifier.local.name, { from, name });
      }
    }
    // What such a block adds to another file would be left out of the package and of the snapshot.
    if (statement.type === "TSModuleDeclaration") throw unknownForm(statement, "each interface in one piece");
    const node = statement.type === "ExportNamedDeclaration" ? statement.declaration : statement;
    for (const one of node?.type === "VariableDeclaration" ? node.declarations : [node]) {
      if (!one || !("id" in one) || one.id?.type !== "Identifier") continue;
      const { name } = one.id;
      const earlier = module.locals.get(name);
      module.locals.set(name, { name, path, nodes: [...(earlier && "nodes" in earlier ? earlier.nodes : []), one] });
      if (node !== statement) module.exports.set(name, { from: path, name });
    }
  }
  return module;
}
