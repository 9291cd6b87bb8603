import { endpointsOf, follow, loadDescription, successesOf } from "../../scripts/generator/description.js";

export const description = loadDescription();
export const endpoints = endpointsOf(description);

/** A fresh copy of the first reply that GitHub's description shows for an operation, with `fields` laid over it. */
export function example(operationId: string, fields: object = {}): any {
  const endpoint = endpoints.find(({ spec }) => spec.operationId === operationId);
  if (!endpoint) throw new Error(`There is no operation ${operationId}`);
  const [first] = successesOf(description, endpoint.spec).flatMap(([, reply]) =>
    Object.values(reply.content?.["application/json"]?.examples ?? {}),
  );
  if (!first) throw new Error(`${operationId} has no example`);
  return Object.assign(structuredClone(exampleValue(first)), fields);
}

/** An example's value, which the description sometimes gives as a reference to another example. */
export function exampleValue(entry: { $ref?: string; value?: unknown }): any {
  const { value } = follow<{ value?: any }>(description, entry);
  const resolved = (part: any) => (part?.$ref ? exampleValue(part) : part);
  return Array.isArray(value) ? value.map(resolved) : resolved(value);
}
