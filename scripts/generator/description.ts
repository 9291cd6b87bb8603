// GitHub's OpenAPI description, as far as the generator reads it.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";

export interface JsonSchema {
  $ref?: string;
  type?: string;
  format?: string;
  description?: string;
  enum?: unknown[];
  default?: unknown;
  example?: unknown;
  nullable?: boolean;
  deprecated?: boolean;
  /** The generator's own note of the API version that drops a field. */
  droppedIn?: string;
  /** The generator's own note of the values that a string usually has. */
  suggested?: string[];
  /** Set by a correction: the schema of this field for each value of the `type` beside it. */
  byType?: Record<string, string>;
  properties?: Record<string, JsonSchema>;
  required?: string[];
  additionalProperties?: boolean | JsonSchema;
  items?: JsonSchema;
  allOf?: JsonSchema[];
  anyOf?: JsonSchema[];
  oneOf?: JsonSchema[];
}

export interface Parameter {
  name: string;
  in: "path" | "query" | "header";
  description?: string;
  required?: boolean;
  deprecated?: boolean;
  schema: JsonSchema;
  "x-multi-segment"?: boolean;
}

export interface Payload {
  required?: boolean;
  content?: Record<string, { schema?: JsonSchema; examples?: Record<string, { $ref?: string; value?: unknown }> }>;
}

export interface OpenApiOperation {
  operationId: string;
  summary: string;
  description?: string;
  deprecated?: boolean;
  externalDocs: { url: string };
  servers?: unknown[];
  parameters?: (Parameter | { $ref: string })[];
  requestBody?: Payload;
  responses: Record<string, Payload | { $ref: string }>;
  "x-github": { category: string };
  /** The generator's own notes on an enterprise operation: the products that have it, and a media type to ask for. */
  products?: string[];
  accept?: string;
}

export interface Description {
  paths: Record<string, Record<string, OpenApiOperation>>;
  "x-webhooks"?: Record<string, { post: OpenApiOperation }>;
  components: { schemas: Record<string, JsonSchema>; [kind: string]: Record<string, object> };
}

/** An operation with the verb and path that it is filed under. */
export interface Endpoint {
  verb: string;
  path: string;
  spec: OpenApiOperation;
}

export const SCHEMAS = "#/components/schemas/";

/** A fresh copy of a product's description, from the pinned package or from the alias of an earlier version. */
export function loadDescription(packageName = "@octokit/openapi", product = "api.github.com"): Description {
  const file = createRequire(import.meta.url).resolve(`${packageName}/generated/${product}.json`);
  return JSON.parse(readFileSync(file, "utf8"));
}

export function endpointsOf(description: Description): Endpoint[] {
  return Object.entries(description.paths).flatMap(([path, verbs]) =>
    Object.entries(verbs).map(([verb, spec]) => ({ verb: verb.toUpperCase(), path, spec })),
  );
}

/** What `node` refers to, or `node` itself. */
export function follow<T extends object>(description: Description, node: T | { $ref: string }): T {
  if (!("$ref" in node) || node.$ref === undefined) return node as T;
  let target: unknown = description;
  for (const key of node.$ref.split("/").slice(1)) target = (target as Record<string, unknown> | undefined)?.[key];
  if (target === undefined) throw new Error(`Nothing is at ${node.$ref}`);
  return follow(description, target as T);
}

/** The 2xx replies by status. */
export function successesOf(description: Description, spec: OpenApiOperation): [string, Payload][] {
  return Object.entries(spec.responses)
    .filter(([status]) => status.startsWith("2"))
    .map(([status, reply]) => [status, follow<Payload>(description, reply)]);
}

export function jsonSchemaOf(payload: Payload | undefined): JsonSchema | undefined {
  return payload?.content?.["application/json"]?.schema;
}

/** Calls `visit` on every object under `node`, parents first, with the key that it is under. */
export function forEachNode(
  node: unknown,
  visit: (node: Record<string, unknown>, key: string) => void,
  key = "",
): void {
  if (typeof node !== "object" || node === null) return;
  if (!Array.isArray(node)) visit(node as Record<string, unknown>, key);
  for (const [childKey, child] of Object.entries(node)) forEachNode(child, visit, childKey);
}
