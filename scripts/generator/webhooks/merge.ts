// Merging is done on schemas, and not on shapes, so that a correction can name a merged field, and
// so that the field keeps its prose. Whatever is not an object or an array is left to `plan/union.ts`.
import { type Description, follow, forEachNode, type JsonSchema, SCHEMAS } from "../description.js";
import { FAMILY_NAMES, familyOf } from "./families.js";

/** These have a family's fields but promise few of them, so they would make most of its fields optional. */
const CUT_DOWN = [`${SCHEMAS}minimal-repository`, `${SCHEMAS}deployment-simple`];

/** Replaces the copies in payloads with references, and defines what those refer to. */
export class CopyMerger {
  readonly #description: Description;
  readonly #copies = new Map<string, JsonSchema[]>();
  readonly #usedByRest: Set<string>;

  constructor(description: Description) {
    this.#description = description;
    this.#usedByRest = referencesUnder(description, description.paths);
  }

  /** A new schema like `schema`, with a reference in each copy's place. `within` has the families around it. */
  rewrite(schema: JsonSchema, within: string[] = []): JsonSchema {
    const whole = this.#flatten(schema);
    const family = CUT_DOWN.includes(schema.$ref ?? "") ? undefined : familyOf(whole);
    // A model cannot contain itself, so a team's parent and a repository's template stay where they are.
    if (family === undefined || within.includes(family)) {
      return this.#usedByRest.has(schema.$ref ?? "") ? { ...schema } : this.#rewriteParts(whole, within);
    }
    const { nullable: _, ...copy } = whole;
    const rewritten = this.#rewriteParts(copy, [...within, family]);
    this.#copies.set(family, [...(this.#copies.get(family) ?? []), rewritten]);
    return { ...notesOf(schema), $ref: SCHEMAS + family, ...(whole.nullable && { nullable: true }) };
  }

  /** Adds each family's schema to the description. A family that is named after one of the REST API's is that one. */
  defineFamilies(): void {
    for (const name of FAMILY_NAMES) {
      const copies = this.#copies.get(name);
      if (copies === undefined) throw new Error(`No payload has a copy of ${name}. Mend or delete its family`);
      if (!this.#usedByRest.has(SCHEMAS + name)) defineSchema(this.#description, name, mergeSchemas(copies));
    }
  }

  /** A schema without its `$ref` and `allOf`. The later parts of an `allOf` restate the first vaguely, so the first wins. */
  #flatten(schema: JsonSchema): JsonSchema {
    const { $ref, allOf, ...own } = schema;
    if ($ref !== undefined) {
      return { ...this.#flatten(follow<JsonSchema>(this.#description, { $ref })), ...own };
    }
    if (allOf === undefined) return schema;
    const parts = allOf.map((part) => this.#flatten(part));
    const fields = parts.flatMap((part) => Object.entries(part.properties ?? {}));
    const firsts = fields.filter(([name], index) => fields.findIndex(([other]) => other === name) === index);
    const required = [...new Set(parts.flatMap((part) => part.required ?? []))];
    return { ...parts[0], ...own, ...(fields.length > 0 && { properties: Object.fromEntries(firsts), required }) };
  }

  #rewriteParts(schema: JsonSchema, within: string[]): JsonSchema {
    const { properties, items, additionalProperties: others, oneOf, anyOf, ...own } = schema;
    const rewrite = (part: JsonSchema): JsonSchema => this.rewrite(part, within);
    const options = oneOf ?? anyOf;
    if (options && !properties) {
      return { ...mergeSchemas(options.map(rewrite)), ...notesOf(own), ...(own.nullable && { nullable: true }) };
    }
    const fields = Object.entries(properties ?? {}).map(([name, field]) => [name, rewrite(field)]);
    return {
      ...structuredClone(own),
      ...(properties && { properties: Object.fromEntries(fields) }),
      ...(items && { items: rewrite(items) }),
      ...(typeof others === "object" && { additionalProperties: rewrite(others) }),
    };
  }
}

export function defineSchema({ components }: Description, name: string, schema: JsonSchema): void {
  if (name in components.schemas) throw new Error(`The description now has a schema of its own named ${name}`);
  components.schemas[name] = schema;
}

/** What a schema allows, as text that leaves out its prose and examples. */
export function signatureOf(schema: JsonSchema | undefined): string {
  const { $ref, type, nullable = false, properties = {}, required = [], items, anyOf = [] } = schema ?? {};
  const fields = Object.keys(properties)
    .sort()
    .map((name) => [name, required.includes(name), signatureOf(properties[name])]);
  return `(${[$ref, type, nullable, schema?.enum, ...fields, items && signatureOf(items), ...anyOf.map(signatureOf)]})`;
}

/** A schema that allows whatever any of `schemas` does. */
function mergeSchemas(schemas: JsonSchema[]): JsonSchema {
  const given = schemas.flatMap((schema) => schema.anyOf ?? [schema]);
  const hasFields = given.some((schema) => schema.$ref ?? schema.properties);
  // A copy that was only ever seen as null is described as "anything", or as "an object or null".
  const isVague = ({ $ref, type, properties, additionalProperties, nullable }: JsonSchema): boolean =>
    !($ref ?? properties ?? additionalProperties) && (!type || (type === "object" && (hasFields || nullable === true)));
  const telling = given
    .filter((schema) => !isVague(schema) || given.every(isVague))
    .map(({ nullable: _, ...schema }) => schema);

  const objects = telling.filter((schema) => schema.properties);
  const items = telling.flatMap((schema) => schema.items ?? []);
  const rest = telling.filter((schema) => !schema.properties && !schema.items);
  const options = [
    ...(objects.length > 0 ? [mergeObjects(objects)] : []),
    ...(items.length > 0 ? [{ type: "array", items: mergeSchemas(items) }] : []),
    ...new Map(rest.map((schema) => [signatureOf(schema), schema])).values(),
  ];
  const { description } = schemas.find((schema) => schema.description) ?? {};
  const {
    deprecated: _,
    droppedIn: __,
    ...merged
  } = options.length === 1 ? (options[0] as JsonSchema) : { anyOf: options };
  return {
    ...merged,
    ...(schemas.some((schema) => schema.nullable) && { nullable: true }),
    ...(schemas.every((schema) => schema.deprecated) && { deprecated: true }),
    ...notesOf(schemas.find((schema) => schema.droppedIn) ?? {}),
    ...(description && { description }),
  };
}

function mergeObjects(objects: JsonSchema[]): JsonSchema {
  const names = [...new Set(objects.flatMap((object) => Object.keys(object.properties ?? {})))];
  const versionsOf = (name: string): JsonSchema[] => objects.flatMap((object) => object.properties?.[name] ?? []);
  // A copy that requires no field at all was written without that detail.
  const careful = objects.filter((object) => object.required?.length);
  return {
    type: "object",
    properties: Object.fromEntries(names.map((name) => [name, mergeSchemas(versionsOf(name))])),
    required: names.filter((name) => careful.length > 0 && careful.every((object) => object.required?.includes(name))),
  };
}

/** What a schema says about the field that holds it. */
function notesOf({ description, droppedIn }: JsonSchema): JsonSchema {
  return { ...(description && { description }), ...(droppedIn && { droppedIn }) };
}

function referencesUnder(description: Description, root: object): Set<string> {
  const found = new Set<string>();
  const collect = ({ $ref }: Record<string, unknown>): void => {
    if (typeof $ref === "string" && !$ref.includes("/examples/")) found.add($ref);
  };
  forEachNode(root, collect);
  for (const $ref of found) {
    const [, , kind = "", name = ""] = $ref.split("/");
    forEachNode(description.components[kind]?.[name], collect);
  }
  return found;
}
