// Walks the declared types beside the description's schemas, to find the schema that each field came from.
// So the generator need not carry prose, and hand-written types that stand in for generated ones get it too.
import type { Node } from "@babel/types";
import { type Description, follow, type JsonSchema } from "../../generator/description.js";
import { pascalCase } from "../../generator/names.js";
import type { Declaration, Declarations } from "../declaration-index.js";
import { nameOf } from "../syntax.js";

/** A schema that a declared field or type may have come from. */
export interface Match {
  schema: JsonSchema;
  description: Description;
  /** The share of their fields that the two objects have in common, plus {@link NAMESAKE}. */
  score: number;
}

/** Added to the score inside a type that is named after the schema. */
export const NAMESAKE = 100;

/** Where a walk stands: the file of the type, the description of the schema, and the score so far. */
export interface Context {
  path: string;
  description: Description;
  score: number;
}

/** The schemas that `schema` is made of or chooses between, itself included, each with the name that it has. */
export function partsOf(description: Description, schema: JsonSchema, name = ""): [JsonSchema, string][] {
  const own = follow<JsonSchema>(description, schema);
  const ownName = schema.$ref ? pascalCase(schema.$ref.replace(/.*\/(nullable-)?/, "")) : name;
  const parts = [...(own.allOf ?? []), ...(own.oneOf ?? []), ...(own.anyOf ?? [])];
  return [[own, ownName], ...parts.flatMap((part) => partsOf(description, part, ownName))];
}

export class Matcher {
  /** By file, then by the node of a field or a named type. */
  readonly matches = new Map<string, Map<Node, Match[]>>();
  readonly #declarations: Declarations;
  readonly #visited = new Map<Declaration, Set<JsonSchema>>();

  constructor(declarations: Declarations) {
    this.#declarations = declarations;
  }

  /** Takes `type` to be the type of values that fit `schema`. */
  match(type: Node | null | undefined, schema: JsonSchema | undefined, context: Context): void {
    if (!type || !schema) return;
    for (const [part, name] of partsOf(context.description, schema)) this.#type(type, part, name, context);
  }

  /** The same, for a named type. */
  matchDeclaration(declaration: Declaration, schema: JsonSchema, description: Description): void {
    for (const [part, name] of partsOf(description, schema)) this.#named(declaration, part, name, description);
  }

  #type(type: Node, schema: JsonSchema, name: string, context: Context): void {
    if (type.type === "TSArrayType") this.match(type.elementType, schema.items, context);
    if (type.type === "TSTypeLiteral") this.#members(type.members, schema, context);
    if (type.type === "TSInterfaceDeclaration") this.#members(type.body.body, schema, context);
    if (type.type === "TSTypeReference" || type.type === "TSExpressionWithTypeArguments") {
      const reference = type.type === "TSTypeReference" ? type.typeName : type.expression;
      const declaration = this.#declarations.resolve(context.path, reference);
      if (declaration) this.#named(declaration, schema, name, context.description);
      if (reference.type === "Identifier" && reference.name === "Record") {
        this.match(type.typeParameters?.params[1], othersOf(schema), context);
      }
    }
    for (const inner of typesOfSameValue(type)) this.#type(inner, schema, name, context);
  }

  #named(declaration: Declaration, schema: JsonSchema, name: string, description: Description): void {
    const visited = this.#visited.get(declaration) ?? new Set();
    if (visited.has(schema)) return;
    this.#visited.set(declaration, visited.add(schema));
    const context = { path: declaration.path, description, score: name === declaration.name ? NAMESAKE : 0 };
    for (const node of declaration.nodes) {
      if (name === declaration.name) this.#note(node, schema, context);
      this.#type(node, schema, name, context);
    }
  }

  #members(members: Node[], schema: JsonSchema, context: Context): void {
    const { properties = {} } = schema;
    const fields = members.flatMap((member) =>
      member.type === "TSPropertySignature" && !member.computed && Object.hasOwn(properties, nameOf(member.key))
        ? [{ member, field: properties[nameOf(member.key)] as JsonSchema }]
        : [],
    );
    if (fields.some(({ member, field }) => hasOtherTag(member.typeAnnotation?.typeAnnotation, field))) return;
    const shared = fields.length / (members.length + Object.keys(properties).length - fields.length || 1);
    const inner = { ...context, score: context.score + shared };
    for (const { member, field } of fields) {
      this.#note(member, field, inner);
      this.match(member.typeAnnotation, field, inner);
    }
    for (const member of members) {
      if (member.type === "TSIndexSignature") this.match(member.typeAnnotation, othersOf(schema), inner);
    }
  }

  #note(node: Node, schema: JsonSchema, { path, description, score }: Context): void {
    const inFile = this.matches.get(path) ?? new Map<Node, Match[]>();
    const found = inFile.get(node) ?? [];
    found.push({ schema, description, score });
    this.matches.set(path, inFile.set(node, found));
  }
}

/** The types inside `type` that tell of the same value: a union's members, a base, or the `A` of `Omit<A, B>`. */
function typesOfSameValue(type: Node): Node[] {
  switch (type.type) {
    case "TSTypeAnnotation":
    case "TSParenthesizedType":
    case "TSTypeOperator":
    case "TSTypeAliasDeclaration":
      return [type.typeAnnotation];
    case "TSUnionType":
    case "TSIntersectionType":
      return type.types;
    case "TSInterfaceDeclaration":
      return type.extends ?? [];
    case "TSTypeReference":
    case "TSExpressionWithTypeArguments":
      return type.typeParameters?.params.slice(0, 1) ?? [];
    default:
      return [];
  }
}

function othersOf({ additionalProperties }: JsonSchema): JsonSchema | undefined {
  return typeof additionalProperties === "object" ? additionalProperties : undefined;
}

/** Whether a field with one value, such as `action: "opened"`, shows that the schema is another member of its union. */
function hasOtherTag(type: Node | undefined, { enum: values }: JsonSchema): boolean {
  const literal = type?.type === "TSLiteralType" ? type.literal : undefined;
  return literal?.type === "StringLiteral" && values !== undefined && !values.includes(literal.value);
}
