import * as z from "zod";
import { definitionOf } from "./definition.js";
import { once } from "./once.js";
import type { Model, Schema } from "./shapes.js";

/** The zod object of a model. */
export type ObjectSchema<T> = z.ZodObject<{
  [Name in keyof T]-?: Record<never, never> extends Pick<T, Name>
    ? z.ZodExactOptional<z.ZodType<Required<T>[Name]>>
    : z.ZodType<T[Name]>;
}>;

/** The zod object of a model that has an index signature, for which zod would infer no named field. */
export type RecordSchema<T> = z.ZodType<T> & Pick<z.ZodObject, Exclude<keyof z.ZodObject, keyof z.ZodType>>;

const converted = /* @__PURE__ */ new WeakMap<Schema, z.ZodType>();
const anything = /* @__PURE__ */ z.unknown();

/**
 * A model as a schema of the caller's own zod, built on first use. It accepts just what the
 * model's type allows, so it keeps unknown fields and takes any string for an open enum.
 * @internal
 */
export function publish<T>(model: Model): z.ZodType<T> {
  return z.lazy(() => convert(model())) as z.ZodType<T>;
}

/** @internal As {@link publish}, for an object. Only its fields wait for the first use. */
export function publishObject<Published>(model: Model, others: z.ZodType = anything): Published {
  const shape = once(() => (convert(model()) as z.ZodObject).shape);
  return new z.ZodObject({
    type: "object",
    get shape() {
      return shape();
    },
    catchall: others,
  }) as Published;
}

/** @internal As {@link publishObject}, for an object whose unnamed fields have a type. */
export function publishRecord<Published>(model: Model): Published {
  return publishObject(
    model,
    z.lazy(() => (convert(model()) as z.ZodObject).def.catchall as z.ZodType),
  );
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
      return bigInteger();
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

/** `z.toJSONSchema` refuses a plain `z.bigint()`. Ours are written in JSON as integers. */
function bigInteger(): z.ZodType {
  const schema = z.bigint();
  schema._zod.toJSONSchema = () => ({ type: "integer" });
  return schema;
}
