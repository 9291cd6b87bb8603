import * as z from "zod";
import { definitionOf } from "./definition.js";
import type { Model, Schema } from "./shapes.js";

const converted = /* @__PURE__ */ new WeakMap<Schema, z.ZodType>();

/**
 * A model as a schema of the caller's own zod, built on first use. It accepts just what the
 * model's type allows, so it keeps unknown fields and takes any string for an open enum.
 */
export function publish<T>(model: Model): z.ZodType<T> {
  return z.lazy(() => convert(model())) as z.ZodType<T>;
}

function convert(schema: Schema): z.ZodType {
  const result = converted.get(schema) ?? build(schema);
  converted.set(schema, result);
  return result;
}

function build(schema: Schema): z.ZodType {
  const definition = definitionOf(schema);
  switch (definition.type) {
    case "string":
    case "enum":
      return z.string();
    case "number":
      return z.number();
    case "bigint":
      return z.bigint();
    case "boolean":
      return z.boolean();
    case "unknown":
      return z.unknown();
    case "literal":
      return z.literal(definition.values[0]);
    case "optional":
      return convert(definition.innerType).optional();
    case "nullable":
      return convert(definition.innerType).nullable();
    case "array":
      return z.array(convert(definition.element));
    case "object": {
      const fields = Object.entries(definition.shape).map(([key, field]) => [key, convert(field)]);
      const object = z.looseObject(Object.fromEntries(fields));
      return definition.catchall ? object.catchall(convert(definition.catchall)) : object;
    }
    case "union": {
      const options = definition.options.map(convert);
      return definition.discriminator === undefined
        ? z.union(options)
        : z.discriminatedUnion(definition.discriminator, options as [z.ZodObject]);
    }
  }
}
