import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { type Node, traverseFast } from "@babel/types";
import type { Declaration, Declarations } from "../../build/declaration-index.js";
import { sourceOf } from "../../build/syntax.js";
import { essenceOf, readSurface, type Surface } from "./surface.js";

/** Each export, type and member by a name such as `Issue.user`, with its signatures or the members of its union. */
type Facts = Map<string, Set<string>>;

/** A name, and how its forms differ, as lines with `-` and `+`. */
export type Difference = [name: string, lines: string];

export interface Differences {
  added: string[];
  removed: string[];
  /** A signature, or a member of a union, is no longer there as it was. */
  changed: Difference[];
  /** It only gained a signature, or a member of its union. */
  widened: Difference[];
}

/** The API as it was at a commit. */
export function surfaceAt(commit: string): Surface {
  const root = mkdtempSync(join(tmpdir(), "hubwright-api-"));
  try {
    const archive = join(root, "source.tar");
    const paths = ["src", "package.json", "tsconfig.json", "tsconfig.build.json"];
    execFileSync("git", ["archive", "--output", archive, "--end-of-options", commit, ...paths], { stdio: "inherit" });
    execFileSync("tar", ["-xf", archive, "-C", root]);
    symlinkSync(resolve("node_modules"), join(root, "node_modules"), "junction");
    return readSurface(root);
  } finally {
    rmSync(root, { recursive: true });
  }
}

export function compare(earlier: Surface, present: Surface): Differences {
  const [before, after] = [factsOf(earlier), factsOf(present)];
  const differences: Differences = { added: [], removed: [], changed: [], widened: [] };
  differences.added = [...after.keys()].filter((name) => !before.has(name));
  for (const [name, was] of before) {
    const now = after.get(name);
    const lost = [...was].filter((form) => !now?.has(form));
    const gained = [...(now ?? [])].filter((form) => !was.has(form));
    const lines = [...lost.map((form) => `    - ${form}`), ...gained.map((form) => `    + ${form}`)].join("\n");
    if (now === undefined) differences.removed.push(name);
    else if (lost.length > 0) differences.changed.push([name, lines]);
    else if (gained.length > 0) differences.widened.push([name, lines]);
  }
  return differences;
}

function factsOf({ declarations, entries }: Surface): Facts {
  const facts: Facts = new Map();
  for (const [entry, exported] of entries) {
    for (const name of exported.keys()) facts.set(`${name} in the entry point ${entry}`, new Set());
  }
  const exported = [...entries.values()].flatMap((names) => [...names.values()]);
  // The members of a base count under the types that extend it, so they may move between the two.
  const bases = new Set<Declaration>();
  const reached = [...declarations.reachedFrom(exported)].map(
    (declaration) => [declaration, factsIn(declaration, declarations, bases)] as const,
  );
  for (const [declaration, own] of reached) {
    if (bases.has(declaration) && !exported.includes(declaration)) continue;
    for (const [path, forms] of own) {
      const name = declaration.name + path;
      facts.set(name, new Set([...(facts.get(name) ?? []), ...forms]));
    }
  }
  return facts;
}

/** The facts of one declaration, by their path from it. */
function factsIn({ path, nodes }: Declaration, declarations: Declarations, bases: Set<Declaration>): Facts {
  const source = declarations.texts.get(path) as string;
  const facts: Facts = new Map([["", new Set()]]);
  const inherited: [string, Set<string>][] = [];
  const note = (at: string, form: string): void => void facts.set(at, (facts.get(at) ?? new Set()).add(form));
  const textOf = (node: Node): string => essenceOf(node, source).replace(/\s+/g, " ");

  const noteType = (at: string, type: Node): void => {
    for (const option of optionsOf(type)) {
      // An object's fields are facts of their own, so that adding one changes nothing else.
      traverseFast(option, (inner) => {
        if (inner.type !== "TSTypeLiteral") return undefined;
        for (const member of inner.members) noteMember(at, member);
        return traverseFast.skip;
      });
      note(
        at,
        textOf(option)
          .replace(/\{.*\}/, "{…}")
          .replace(/^OpenEnum$/, "string"),
      );
    }
  };
  const noteMember = (at: string, member: Node): void => {
    if (member.type === "ClassPrivateProperty") return;
    const name = `${at}.${"key" in member ? sourceOf(member.key, source) : "[]"}`;
    if ((member.type === "TSPropertySignature" || member.type === "ClassProperty") && member.typeAnnotation) {
      note(name, member.optional ? "(optional)" : "(required)");
      noteType(name, member.typeAnnotation);
    } else {
      note(name, textOf(member));
    }
  };
  const inherit = (reference: Node, whole: Node): void => {
    const base = declarations.resolve(path, reference);
    if (base === undefined) {
      note("", `extends ${textOf(whole)}`);
    } else {
      bases.add(base);
      inherited.push(...factsIn(base, declarations, bases));
    }
  };

  for (const node of nodes) {
    if ("typeParameters" in node && node.typeParameters) note("", textOf(node.typeParameters));
    if (node.type === "TSTypeAliasDeclaration") noteType("", node.typeAnnotation);
    else if (node.type === "VariableDeclarator") note("", textOf(node).replace(/^\w+: /, ""));
    else if (node.type !== "TSInterfaceDeclaration" && node.type !== "ClassDeclaration") note("", textOf(node));
    else for (const member of node.body.body) noteMember("", member);
    if (node.type === "ClassDeclaration" && node.superClass) inherit(node.superClass, node.superClass);
    if (node.type === "TSInterfaceDeclaration") for (const base of node.extends ?? []) inherit(base.expression, base);
  }
  return new Map([...inherited, ...facts]);
}

/** The members of a union. Those of an open enum are its values and its name, which stands for any string. */
function optionsOf(type: Node): Node[] {
  if (type.type === "TSTypeAnnotation") return optionsOf(type.typeAnnotation);
  if (type.type === "TSUnionType") return type.types.flatMap(optionsOf);
  if (type.type !== "TSTypeReference" || type.typeName.type !== "Identifier" || type.typeName.name !== "OpenEnum") {
    return [type];
  }
  return [type.typeName, ...(type.typeParameters?.params.flatMap(optionsOf) ?? [])];
}
