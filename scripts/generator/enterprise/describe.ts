// Each product has a description of its own. This makes one of them, with the operations that GitHub.com lacks.
import { isRecord } from "../../../src/support/values.js";
import {
  type Description,
  endpointsOf,
  follow,
  forEachNode,
  type JsonSchema,
  loadDescription,
  type OpenApiOperation,
  type Parameter,
  type Payload,
  SCHEMAS,
} from "../description.js";

/** Each product's file, and its name. Where they differ in prose, the first counts. */
const PRODUCTS = {
  ghec: "Cloud",
  "ghes-3.19": "Server 3.19",
  "ghes-3.18": "Server 3.18",
  "ghes-3.17": "Server 3.17",
};

const SCIM_JSON = "application/scim+json";

/** A fresh description of the operations that only Enterprise Cloud or Server has. One schema serves all products. */
export function describeEnterprise(common: Description): Description {
  const commonIds = new Set(endpointsOf(common).map(({ spec }) => spec.operationId));
  const merged: Description = { paths: {}, components: { schemas: {} } };
  for (const [file, product] of Object.entries(PRODUCTS)) {
    const source = loadDescription(undefined, file);
    const endpoints = endpointsOf(source).filter(({ spec }) => !commonIds.has(spec.operationId));
    for (const { verb, path, spec } of endpoints) {
      resolveParts(spec, source);
      const verbs = merged.paths[path] ?? {};
      const known = verbs[verb.toLowerCase()];
      if (known && known.operationId !== spec.operationId) {
        throw new Error(`${verb} ${path} is both ${known.operationId} and ${spec.operationId}`);
      }
      if (known) mergeOperations(known, spec);
      const operation = known ?? spec;
      operation.products = [...(operation.products ?? []), product];
      merged.paths[path] = { ...verbs, [verb.toLowerCase()]: operation };
    }
    for (const name of schemasUsedBy(endpoints, source)) {
      const schema = source.components.schemas[name] as JsonSchema;
      merged.components.schemas[name] ??= schema;
      widen(merged.components.schemas[name], schema);
    }
  }
  return merged;
}

/** Leaves the operation with no reference but to schemas, and with SCIM's JSON filed as any other. */
function resolveParts(spec: OpenApiOperation, source: Description): void {
  spec.parameters = (spec.parameters ?? []).map((parameter) => structuredClone(follow<Parameter>(source, parameter)));
  for (const [status, reply] of Object.entries(spec.responses)) {
    const content = status.startsWith("2") ? follow<Payload>(source, reply).content : undefined;
    const scim = content?.[SCIM_JSON];
    if (scim) spec.accept = SCIM_JSON;
    spec.responses[status] = content ? { content: scim ? { "application/json": scim } : content } : {};
  }
  // Only /manage/v1 has a server of its own, and the client takes that from an option.
  delete spec.servers;
}

function schemasUsedBy(root: object, source: Description): Set<string> {
  const names = new Set<string>();
  const collect = (node: unknown): void =>
    forEachNode(node, ({ $ref }) => {
      if (typeof $ref === "string" && $ref.startsWith(SCHEMAS)) names.add($ref.slice(SCHEMAS.length));
    });
  collect(root);
  for (const name of names) collect(source.components.schemas[name]);
  return names;
}

function mergeOperations(known: OpenApiOperation, other: OpenApiOperation): void {
  const parameters = known.parameters as Parameter[];
  for (const parameter of other.parameters as Parameter[]) {
    const namesake = parameters.find(({ name }) => name === parameter.name);
    if (namesake) widen(namesake.schema, parameter.schema);
    else parameters.push({ ...parameter, required: false });
  }
  widen(known.responses, other.responses);
  if (known.requestBody && other.requestBody) widen(known.requestBody, other.requestBody);
}

/** Changes `node` so that it also allows what `other` does: it gains fields and values, and requires only what both do. */
function widen(node: object, other: object): void {
  const [own, more] = [node as JsonSchema, other as JsonSchema];
  if (node === other || own.$ref !== more.$ref) return;
  if (Array.isArray(own.required)) own.required = own.required.filter((name) => more.required?.includes(name));
  if (Array.isArray(own.enum) && more.enum) own.enum = [...new Set([...own.enum, ...more.enum])];
  if (more.nullable === true) own.nullable = true;
  for (const [name, field] of Object.entries(more.properties ?? {})) {
    if (own.properties) own.properties[name] ??= field;
  }
  for (const [key, child] of Object.entries(node)) {
    const twin: unknown = Reflect.get(other, key);
    if (key === "allOf" && Array.isArray(twin) && twin.length === child.length) widen({ ...child }, { ...twin });
    else if (isRecord(child) && isRecord(twin) && !key.startsWith("example")) widen(child, twin);
  }
}
