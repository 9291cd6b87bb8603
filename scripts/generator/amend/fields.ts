import type { FieldCorrection } from "../correction-types.js";
import {
  type Description,
  endpointsOf,
  forEachNode,
  type JsonSchema,
  jsonSchemaOf,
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
  for (const correction of corrections) {
    for (const path of correction.optional ?? []) mend(path, makeOptional);
    for (const path of correction.nullable ?? []) mend(path, ({ schema }) => assign(schema, "nullable", true));
    for (const path of correction.big ?? []) mend(path, ({ schema }) => assign(schema, "format", "bigint"));
    for (const [path, values] of Object.entries(correction.values ?? {}))
      mend(path, ({ schema }) => addValues(schema, values));
    for (const [path, field] of Object.entries(correction.add ?? {})) mend(path, (target) => addField(target, field));
    for (const [path, next] of Object.entries(correction.replace ?? {}))
      mend(path, ({ schema }) => replace(schema, next));
    if (correction.nullableReferences) makeReferencesNullable(description, correction.nullableReferences);
  }
  if (idle.length > 0) {
    throw new Error(`These corrections change nothing, because the field is gone or is mended: ${idle.join(", ")}`);
  }
}

function locate(description: Description, path: string): Target {
  const [root = "", ...steps] = path.replaceAll("[]", ".[]").split(".");
  let target: Target = { schema: rootSchema(description, root), owner: undefined, name: root };
  for (const name of steps) {
    const parent = target.schema;
    if (parent === undefined) throw new Error(`The correction of ${path} finds no "${target.name}"`);
    const parts = [parent, ...(parent.allOf ?? []), ...(parent.oneOf ?? []), ...(parent.anyOf ?? [])];
    const owner = parts.find((part) => part.properties?.[name]) ?? parent;
    target =
      name === "[]"
        ? { schema: parent.items, owner: undefined, name }
        : { schema: owner.properties?.[name], owner, name };
  }
  return target;
}

function rootSchema(description: Description, name: string): JsonSchema | undefined {
  if (!name.includes("/")) return description.components.schemas[name];
  const endpoint = endpointsOf(description).find(({ spec }) => spec.operationId === name);
  return (
    endpoint &&
    successesOf(description, endpoint.spec)
      .map(([, reply]) => jsonSchemaOf(reply))
      .find(Boolean)
  );
}

function makeOptional({ owner, name }: Target): boolean {
  if (!owner?.required?.includes(name)) return false;
  owner.required = owner.required.filter((other) => other !== name);
  return true;
}

function assign<Key extends keyof JsonSchema>(
  schema: JsonSchema | undefined,
  key: Key,
  value: JsonSchema[Key],
): boolean {
  if (schema === undefined || schema[key] === value) return false;
  schema[key] = value;
  return true;
}

function addValues(schema: JsonSchema | undefined, values: string[]): boolean {
  if (!schema?.enum || values.some((value) => schema.enum?.includes(value))) return false;
  schema.enum.push(...values);
  return true;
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

function makeReferencesNullable(description: Description, { to, except }: { to: string; except: string[] }): void {
  let changed = false;
  forEachNode([description.paths, description.components.schemas], (fields, key) => {
    if (key !== "properties") return;
    for (const [name, field] of Object.entries(fields as Record<string, JsonSchema>)) {
      const refers = [field, ...(field?.allOf ?? [])].some((part) => part?.$ref === SCHEMAS + to);
      if (refers && !except.includes(name)) changed = assign(field, "nullable", true) || changed;
    }
  });
  if (!changed) throw new Error(`The correction of references to ${to} changes nothing`);
}
