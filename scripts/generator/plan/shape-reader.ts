import { isDeepStrictEqual } from "node:util";
import { type Description, follow, type JsonSchema, SCHEMAS } from "../description.js";
import { pascalCase } from "../names.js";
import type { Models } from "./models.js";
import { distinct, type Field, isBare, type ObjectShape, type Shape, withNull } from "./shape.js";
import { unite } from "./union.js";

/** A request's unions stay as they are, since they are only types and are never checked. */
export type Direction = "request" | "reply";

/** Turns JSON Schemas into shapes, and defines the models that they refer to. */
export class ShapeReader {
  readonly #description: Description;
  readonly #models: Models;
  readonly #references = new Map<string, Shape | "reading">();

  constructor(description: Description, models: Models) {
    this.#description = description;
    this.#models = models;
  }

  read(schema: JsonSchema, direction: Direction): Shape {
    const shape =
      schema.$ref === undefined ? this.#combined(schema, direction) : this.#reference(schema.$ref, direction);
    return withNull(shape, schema.nullable || schema.enum?.includes(null));
  }

  #reference($ref: string, direction: Direction): Shape {
    const schema = follow<JsonSchema>(this.#description, { $ref });
    const isScalar = schema.type !== undefined && schema.type !== "object" && schema.type !== "array";
    // A name adds nothing to a plain string, and a reply's open enum would let any typo into a request.
    if (isScalar && (direction === "request" || !schema.enum)) return this.read(schema, direction);

    const known = this.#references.get($ref);
    if (known === "reading") throw new Error(`${$ref} contains itself, which the models cannot express yet`);
    if (known) return known;
    this.#references.set($ref, "reading");
    const reference = this.#models.define(pascalCase($ref.slice(SCHEMAS.length)), this.read(schema, "reply"));
    this.#references.set($ref, reference);
    return reference;
  }

  #combined(schema: JsonSchema, direction: Direction): Shape {
    const { allOf = [], oneOf, anyOf, ...own } = schema;
    const base = this.#intersect(
      [this.#plain(own, direction), ...allOf.map((part) => this.read(part, direction))],
      direction,
    );
    // Many alternatives only restate which of the object's own fields are required.
    const alternatives = (oneOf ?? anyOf ?? []).filter((option) => !restates(option, own));
    if (alternatives.length === 0) return base;
    const options = alternatives.map((option) => this.#intersect([base, this.read(option, direction)], direction));
    if (direction === "reply") return unite(options, this.#models);
    const forms = distinct(options);
    return forms.length === 1 ? (forms[0] as Shape) : { kind: "either", options: forms };
  }

  #plain(schema: JsonSchema, direction: Direction): Shape {
    const values = schema.enum?.filter((value) => typeof value === "string") ?? [];
    const implied = schema.properties ? "object" : schema.items ? "array" : values.length > 0 ? "string" : undefined;
    switch (schema.type ?? implied) {
      case "string":
        if (values.length > 0) return { kind: "string", values: [...new Set(values)] };
        if (schema.suggested) return { kind: "string", suggested: schema.suggested };
        return { kind: "string", ...(direction === "request" && timeOf(schema)) };
      case "integer":
      case "number":
        return schema.format === "bigint" ? { kind: "number", big: true } : { kind: "number" };
      case "boolean":
        return { kind: "boolean" };
      case "array":
        return { kind: "array", item: this.read(schema.items ?? {}, direction) };
      case "object":
        return this.#object(schema, direction);
      case undefined:
        return { kind: "unknown" };
      default:
        throw new Error(`The type "${schema.type}" is new to the generator`);
    }
  }

  #object({ properties = {}, required = [], additionalProperties }: JsonSchema, direction: Direction): ObjectShape {
    const fields: Record<string, Field> = {};
    for (const [name, schema] of Object.entries(properties)) {
      const shape = this.read(schema, direction);
      fields[name] = {
        shape,
        required: required.includes(name) && (direction === "request" || shape.kind !== "unknown"),
        ...(schema.deprecated && { deprecated: true }),
        ...(schema.droppedIn && { droppedIn: schema.droppedIn }),
        ...(schema.byType && { byType: this.#named(schema.byType) }),
        ...(direction === "request" && schema.default !== undefined && { default: schema.default }),
      };
    }
    const others = typeof additionalProperties === "object" ? this.read(additionalProperties, direction) : undefined;
    return { kind: "object", fields, ...(others && others.kind !== "unknown" && { others }) };
  }

  #named(names: Record<string, string>): Record<string, Shape> {
    return Object.fromEntries(
      Object.entries(names).map(([key, name]) => [key, this.#reference(SCHEMAS + name, "reply")]),
    );
  }

  /** The shape of a value that fits all of `shapes`. */
  #intersect(shapes: Shape[], direction: Direction): Shape {
    const known = shapes.filter((shape) => shape.kind !== "unknown");
    const telling = known.filter((shape) => !isBare(shape));
    if (telling.length <= 1) return telling[0] ?? known[0] ?? { kind: "unknown" };

    const parts = telling.map((shape) => this.#models.resolve(shape));
    const choice = parts.find((part) => part.kind === "tagged" || part.kind === "either");
    if (choice) {
      const rest = parts.filter((part) => part !== choice);
      return { ...choice, options: choice.options.map((option) => this.#intersect([option, ...rest], direction)) };
    }
    const objects = parts.filter((part) => part.kind === "object");
    if (objects.length < parts.length) return telling.at(-1) as Shape;
    const fields: Record<string, Field> = {};
    for (const [name, field] of objects.flatMap((object) => Object.entries(object.fields))) {
      const earlier = fields[name];
      const shape = earlier && field.shape.kind === "unknown" ? earlier.shape : field.shape;
      fields[name] = { ...earlier, ...field, shape, required: field.required || earlier?.required === true };
    }
    const [first] = telling;
    if (direction === "request" || first?.kind !== "model") return { kind: "object", fields };
    const inherited = (objects[0] as ObjectShape).fields;
    const differing = Object.keys(fields).filter((name) => !isDeepStrictEqual(fields[name], inherited[name]));
    const added = differing.filter((name) => !inherited[name]);
    const changed = differing.filter((name) => inherited[name]);
    return differing.length === 0 ? first : { kind: "object", fields, extends: { model: first.name, added, changed } };
  }
}

function restates(option: JsonSchema, own: JsonSchema): boolean {
  if (own.properties === undefined || option.$ref || option.allOf) return false;
  return Object.keys(option.properties ?? {}).every((name) => own.properties?.[name]);
}

function timeOf({ format, description = "" }: JsonSchema): { time: "time" | "day" } | undefined {
  if (format === "date") return { time: "day" };
  return format === "date-time" || /YYYY-MM-DDTHH/.test(description) ? { time: "time" } : undefined;
}
