import type { FieldCorrection } from "../correction-types.js";
import {
  type Description,
  endpointsOf,
  forEachNode,
  type JsonSchema,
  jsonSchemaOf,
  type Parameter,
  SCHEMAS,
  successesOf,
} from "../description.js";

/** A correction's target, and the object that it is a field of. */
interface Target {
  schema: JsonSchema | undefined;
  owner: JsonSchema | undefined;
  name: string;
}

export function correctFields(description: Description, corrections: FieldCorrection[]): void {
  const idle: string[] = [];
  const mend = (path: string, change: (target: Target) => boolean): void => {
    if (!change(locate(description, path))) idle.push(path);
  };
  const mendEach = <T>(targets: Record<string, T> = {}, change: (target: Target, value: T) => boolean): void => {
    for (const [path, value] of Object.entries(targets)) mend(path, (target) => change(target, value));
  };
  for (const correction of corrections) {
    mendEach(correction.define, (target, schema) => define(description, target, schema));
    for (const path of correction.optional ?? []) mend(path, makeOptional);
    for (const path of correction.nullable ?? []) mend(path, ({ schema }) => setNullable(schema, true));
    for (const path of correction.notNull ?? []) mend(path, ({ schema }) => setNullable(schema, false));
    for (const path of correction.big ?? []) mend(path, makeBig);
    for (const path of correction.required ?? []) mend(path, makeRequired);
    mendEach(correction.values, addValues);
    mendEach(correction.suggest, suggestValues);
    mendEach(correction.byType, ({ schema }, byType) => Boolean(schema && Object.assign(schema, { byType })));
    mendEach(correction.add, addField);
    mendEach(correction.widen, widen);
    mendEach(correction.replace, ({ schema }, next) => replace(schema, next));
    const { to = [], except = [] } = correction.nullableReferences ?? {};
    for (const name of to) mend(name, () => makeReferencesNullable(description, name, except));
  }
  if (idle.length > 0) {
    throw new Error(`These corrections change nothing, because the field is gone or is mended: ${idle.join(", ")}`);
  }
}

function locate(description: Description, path: string): Target {
  const [root = "", ...steps] = path.replace(/\[]|\{}/g, ".$&").split(".");
  let target: Target = { schema: rootSchema(description, root), owner: undefined, name: root };
  for (const name of steps) {
    const parent = target.schema;
    if (parent === undefined) throw new Error(`The correction of ${path} finds no "${target.name}"`);
    target = stepInto(parent, name);
  }
  return target;
}

function stepInto(parent: JsonSchema, name: string): Target {
  const { items, additionalProperties: others } = parent;
  if (name === "[]") return { schema: items, owner: undefined, name };
  if (name === "{}") return { schema: typeof others === "object" ? others : undefined, owner: undefined, name };
  const parts = [parent, ...(parent.allOf ?? []), ...(parent.oneOf ?? []), ...(parent.anyOf ?? [])];
  const owner =
    parts.find((part) => part.properties?.[name]) ??
    (parent.properties ? parent : (parent.allOf?.at(-1) ?? parts.find((part) => part.properties) ?? parent));
  return { schema: owner.properties?.[name], owner, name };
}

function rootSchema(description: Description, name: string): JsonSchema | undefined {
  if (!name.includes("/")) return description.components.schemas[name];
  const [id, part] = name.split(":");
  const spec = endpointsOf(description).find(({ spec }) => spec.operationId === id)?.spec;
  if (spec === undefined) return undefined;
  if (part === "body") return jsonSchemaOf(spec.requestBody);
  if (part === undefined) return successesOf(description, spec).flatMap(([, reply]) => jsonSchemaOf(reply) ?? [])[0];
  // A parameter that operations share is a reference, and is left alone.
  return spec.parameters?.find((parameter): parameter is Parameter => "name" in parameter && parameter.name === part)
    ?.schema;
}

function makeOptional({ owner, name }: Target): boolean {
  if (!owner?.required?.includes(name)) return false;
  owner.required = owner.required.filter((other) => other !== name);
  return true;
}

function makeRequired({ schema, owner, name }: Target): boolean {
  if (schema === undefined || owner === undefined || owner.required?.includes(name)) return false;
  owner.required = [...(owner.required ?? []), name];
  return true;
}

function suggestValues({ schema }: Target, values: string[]): boolean {
  if (schema?.type !== "string" || schema.enum) return false;
  schema.suggested = values;
  return true;
}

function define({ components }: Description, { schema, name }: Target, next: JsonSchema): boolean {
  if (schema !== undefined) return false;
  components.schemas[name] = structuredClone(next);
  return true;
}

function setNullable(schema: JsonSchema | undefined, nullable: boolean): boolean {
  if (schema === undefined || (schema.nullable ?? false) === nullable) return false;
  schema.nullable = nullable;
  return true;
}

function makeBig({ schema }: Target): boolean {
  if (schema?.type !== "integer" || schema.format === "bigint") return false;
  schema.format = "bigint";
  return true;
}

function addValues({ schema }: Target, values: string[]): boolean {
  if (!schema?.enum || values.some((value) => schema.enum?.includes(value))) return false;
  schema.enum.push(...values);
  return true;
}

function widen({ schema }: Target, more: JsonSchema[]): boolean {
  if (schema === undefined) return false;
  const described = schema.oneOf ?? schema.anyOf ?? [{ ...schema }];
  if (more.some(({ type }) => described.some((option) => option.type === type))) return false;
  return replace(schema, { anyOf: [...described, ...more], nullable: schema.nullable ?? false });
}

function addField({ schema, owner, name }: Target, field: JsonSchema): boolean {
  if (schema !== undefined || owner?.properties === undefined) return false;
  owner.properties[name] = structuredClone(field);
  return true;
}

function replace(schema: JsonSchema | undefined, next: JsonSchema): boolean {
  if (schema === undefined || JSON.stringify(schema) === JSON.stringify(next)) return false;
  for (const key of Object.keys(schema)) delete schema[key as keyof JsonSchema];
  Object.assign(schema, structuredClone(next));
  return true;
}

function makeReferencesNullable(description: Description, to: string, except: string[]): boolean {
  let changed = false;
  forEachNode([description.paths, description.components.schemas], (fields, key) => {
    if (key !== "properties") return;
    for (const [name, field] of Object.entries(fields as Record<string, JsonSchema>)) {
      const refers = [field, ...(field?.allOf ?? [])].some((part) => part?.$ref === SCHEMAS + to);
      if (refers && !except.includes(name)) changed = setNullable(field, true) || changed;
    }
  });
  return changed;
}
