// What GitHub's description says of each operation, read as it is published. Nothing here uses the
// generator's plan or its corrections, so that the two can disagree.
import { readFileSync } from "node:fs";
import { endpointsOf, follow } from "../../../scripts/generator/description.js";
import { description, endpoints, exampleValue } from "../../support/examples.js";

/** A product's description. It is filed inside GitHub.com's, so that one function can follow the references of all. */
function product(name: string): any {
  const text = readFileSync(`node_modules/@octokit/openapi/generated/${name}.json`, "utf8");
  const own = JSON.parse(text.replaceAll('"#/components/', `"#/${name}/components/`));
  Object.assign(description, { [name]: own });
  return own;
}

const idOf = ({ spec }: any): string => spec.operationId;

const PRODUCTS = Object.fromEntries(
  ["ghec", "ghes-3.19", "ghes-3.18", "ghes-3.17"].map((name) => [name, endpointsOf(product(name))]),
);

/** Every operation, once for each description that has it. */
export const everyEndpoint = [...endpoints, ...Object.values(PRODUCTS).flat()];

/** The operations of the given products that GitHub.com lacks, each as the first product with it has it. */
function addedBy(...products: string[]) {
  const seen = new Set(endpoints.map(idOf));
  return products.flatMap((name) =>
    PRODUCTS[name]
      .filter((endpoint) => !seen.has(idOf(endpoint)) && seen.add(idOf(endpoint)))
      .map((endpoint) => ({ ...endpoint, product: name })),
  );
}

/** An operation that both Cloud and Server have is here twice. */
export const enterpriseEndpoints = [...addedBy("ghec"), ...addedBy("ghes-3.19", "ghes-3.18", "ghes-3.17")];

const jsonOf = (payload: any) => payload?.content?.["application/json"] ?? payload?.content?.["application/scim+json"];

export const resolve = (node: any): any => node && follow(description, node);

const TIME = "2024-03-04";

const alternativesOf = (schema: any): any[] => (schema.oneOf ?? schema.anyOf ?? []).map(resolve);

/** A value with every field that `schema` describes. Of alternatives, it takes the last, which is the richest. */
export function sample(node: any): any {
  const schema = resolve(node);
  const parts = [...(schema.allOf ?? []), ...alternativesOf(schema).slice(-1)].map(sample);
  if (schema.properties || schema.type === "object") {
    const fields = Object.entries(schema.properties ?? {}).map(([name, field]) => [
      name,
      name === "date" ? TIME : sample(field),
    ]);
    parts.push(Object.fromEntries(fields));
  }
  if (parts.length > 0)
    return parts.length === 1 ? parts[0] : Object.assign({}, ...parts.filter((part) => typeof part === "object"));
  if (schema.enum) return schema.enum.find((value: unknown) => value !== null);
  if (schema.type === "array") return [sample(schema.items ?? {})];
  if (/^date/.test(schema.format) || /YYYY-MM-DDTHH|date range/.test(schema.description)) return TIME;
  return { integer: 7, number: 1.5, boolean: true }[schema.type as string] ?? "a b&c";
}

/** The fields of an object, whichever of its alternatives has them. */
export function fieldsOf(node: any): Record<string, any> {
  const schema = resolve(node) ?? {};
  return Object.assign({}, ...[...(schema.allOf ?? []), ...alternativesOf(schema)].map(fieldsOf), schema.properties);
}

/** A request's or a reply's JSON examples, by name. */
export function examplesOf(payload: any): [string, any][] {
  const examples = Object.entries<any>(jsonOf(payload)?.examples ?? {});
  return examples.map(([name, example]) => [name, exampleValue(example)]);
}

export function jsonSchema(payload: any): any {
  return resolve(jsonOf(payload)?.schema);
}
