// What GitHub's description says of each operation, read as it is published. Nothing here uses the
// generator's plan or its corrections, so that the two can disagree.
import { follow } from "../../scripts/generator/description.js";
import { description, exampleValue } from "../support/examples.js";

export const resolve = (node: any): any => node && follow(description, node);

const alternativesOf = (schema: any): any[] => (schema.oneOf ?? schema.anyOf ?? []).map(resolve);

/** A value with every field that `schema` describes. Of alternatives, it takes the last, which is the richest. */
export function sample(node: any): any {
  const schema = resolve(node);
  const parts = [...(schema.allOf ?? []), ...alternativesOf(schema).slice(-1)].map(sample);
  if (schema.properties || schema.type === "object") {
    const fields = Object.entries(schema.properties ?? {}).map(([name, field]) => [name, sample(field)]);
    parts.push(Object.fromEntries(fields));
  }
  if (parts.length > 0)
    return parts.length === 1 ? parts[0] : Object.assign({}, ...parts.filter((part) => typeof part === "object"));
  if (schema.enum) return schema.enum.find((value: unknown) => value !== null);
  if (schema.type === "array") return [sample(schema.items ?? {})];
  return { integer: 7, number: 1.5, boolean: true }[schema.type as string] ?? "a b&c";
}

/** The fields of an object, whichever of its alternatives has them. */
export function fieldsOf(node: any): Record<string, any> {
  const schema = resolve(node) ?? {};
  return Object.assign({}, ...[...(schema.allOf ?? []), ...alternativesOf(schema)].map(fieldsOf), schema.properties);
}

/** A request's or a reply's JSON examples, by name. */
export function examplesOf(payload: any): [string, any][] {
  const examples = Object.entries<any>(payload?.content?.["application/json"]?.examples ?? {});
  return examples.map(([name, example]) => [name, exampleValue(example)]);
}

export function jsonSchema(payload: any): any {
  return resolve(payload?.content?.["application/json"]?.schema);
}
