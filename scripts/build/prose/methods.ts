import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import type { Node, TSDeclareMethod } from "@babel/types";
import type { Operation } from "../../../src/client/contracts/operation.js";
import {
  type Description,
  endpointsOf,
  follow,
  type JsonSchema,
  type OpenApiOperation,
  type Parameter,
  type Payload,
  successesOf,
} from "../../generator/description.js";
import type { Declarations } from "../declaration-index.js";
import { nameOf } from "../syntax.js";
import { type Matcher, partsOf } from "./match.js";

/** A declared method, and the operation that it calls. */
export interface DescribedMethod {
  path: string;
  node: TSDeclareMethod;
  spec: OpenApiOperation;
  description: Description;
  /** The field that holds a wrapped list's items. */
  items: string | undefined;
}

/** The generated methods, and the hand-written ones in their place. The first description with an operation counts. */
export function describedMethods(declarations: Declarations, descriptions: Description[]): DescribedMethod[] {
  const operations = new Map(
    descriptions
      .toReversed()
      .flatMap((description) => endpointsOf(description).map(({ spec }) => [spec.operationId, { spec, description }])),
  );
  return declarations.all().flatMap(({ path, nodes: [node] }) => {
    const table = path.replace(/^(\w+)\/(?:generated\/)?([\w-]+)\.d\.ts$/, "src/$1/generated/operations/$2.ts");
    if (node?.type !== "ClassDeclaration" || table === path || !existsSync(table)) return [];
    const rows: Record<string, Operation> = createRequire(import.meta.url)(resolve(table)).operations();
    return node.body.body.flatMap((member) => {
      if (member.type !== "TSDeclareMethod" || member.computed) return [];
      const row = rows[nameOf(member.key)];
      const operation = row && operations.get(row.id);
      return operation ? [{ path, node: member, ...operation, items: row.items }] : [];
    });
  });
}

/** Matches a method's first parameter with the operation's parameters and body, and its result with the replies. */
export function matchSignature(matcher: Matcher, { path, node, spec, description, items }: DescribedMethod): void {
  const context = { path, description, score: 0 };
  const [params] = node.params;
  if (params?.type === "Identifier") matcher.match(params.typeAnnotation, paramsOf(spec, description), context);

  const result: Node | undefined =
    node.returnType?.type === "TSTypeAnnotation" ? node.returnType.typeAnnotation : undefined;
  if (result?.type !== "TSTypeReference") return;
  const [first, second] = result.typeParameters?.params ?? [];
  const isList = result.typeName.type === "Identifier" && result.typeName.name === "Paginator";
  for (const reply of successesOf(description, spec).flatMap(([, payload]) => schemasOf(payload))) {
    matcher.match(isList ? second : first, reply, context);
    for (const [part] of isList ? partsOf(description, reply) : []) {
      const array = items === undefined ? part : part.properties?.[items];
      matcher.match(first, array && follow<JsonSchema>(description, array).items, context);
    }
  }
}

function schemasOf(payload: Payload | undefined): JsonSchema[] {
  return Object.values(payload?.content ?? {}).flatMap(({ schema }) => schema ?? []);
}

/** An operation's parameters and each form of its body, as the one flat object that a method takes. */
function paramsOf(spec: OpenApiOperation, description: Description): JsonSchema {
  const parameters = (spec.parameters ?? []).map((parameter) => follow<Parameter>(description, parameter));
  const own = Object.fromEntries(
    parameters.map(({ name, schema, description: text }) => [name, { ...schema, ...(text && { description: text }) }]),
  );
  const forms = schemasOf(spec.requestBody).flatMap((body) =>
    partsOf(description, body).map(([{ properties = {} }]) => {
      const fields = Object.entries(properties).map(([name, field]) => [name in own ? `new_${name}` : name, field]);
      return { properties: Object.fromEntries(fields.length > 0 ? fields : [["data", body]]) };
    }),
  );
  return { properties: own, anyOf: forms };
}
