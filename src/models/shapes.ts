// The zod building blocks that the generated models are written in. Leaves and their wrappers are
// shared between models, because building a zod schema costs far more than running it once.
// They come from zod's core, which leaves the parsing methods and error messages out of a bundle.
import * as z from "zod/v4/core";
import { once } from "./once.js";

export type Schema = z.$ZodType;

/** A schema that is built when it is first asked for. */
export type Model = () => Schema;

export const model: (build: () => Schema) => Model = once;

function shared(wrap: (inner: Schema) => Schema): (inner: Schema) => Schema {
  const built = new WeakMap<Schema, Schema>();
  return (inner) => {
    const schema = built.get(inner) ?? wrap(inner);
    built.set(inner, schema);
    return schema;
  };
}

export const string: Model = /* @__PURE__ */ model(() => new z.$ZodString({ type: "string" }));
export const number: Model = /* @__PURE__ */ model(() => new z.$ZodNumber({ type: "number" }));
export const bigint: Model = /* @__PURE__ */ model(() => new z.$ZodBigInt({ type: "bigint" }));
export const boolean: Model = /* @__PURE__ */ model(() => new z.$ZodBoolean({ type: "boolean" }));
export const unknown: Model = /* @__PURE__ */ model(() => new z.$ZodUnknown({ type: "unknown" }));

export const optional = /* @__PURE__ */ shared((innerType) => new z.$ZodOptional({ type: "optional", innerType }));
export const nullable = /* @__PURE__ */ shared((innerType) => new z.$ZodNullable({ type: "nullable", innerType }));
export const array = /* @__PURE__ */ shared((element) => new z.$ZodArray({ type: "array", element }));

/** An object. `others` is the schema of the fields that are not named; without it they go unchecked. */
export function object(fields: Record<string, Schema>, others?: Schema): Schema {
  return new z.$ZodObject({ type: "object", shape: fields, catchall: others });
}

/** An object with the fields of `base`, and these as well or instead. */
export function extend(base: Schema, fields: Record<string, Schema>): Schema {
  return object({ ...(base as z.$ZodObject)._zod.def.shape, ...fields });
}

/** A string with the values known today. Any other string is drift. */
export function known(...values: string[]): Schema {
  return new z.$ZodEnum({ type: "enum", entries: Object.fromEntries(values.map((value) => [value, value])) });
}

/** The field that tells one of {@link tagged}'s objects from the others. */
export function tag(value: string): Schema {
  return new z.$ZodLiteral({ type: "literal", values: [value] });
}

/** One of several objects, told apart by the field `key`. */
export function tagged(key: string, ...objects: Schema[]): Schema {
  return new z.$ZodDiscriminatedUnion({ type: "union", discriminator: key, options: objects });
}

/** One of several schemas, each of a different JSON type. */
export function either(...options: Schema[]): Schema {
  return new z.$ZodUnion({ type: "union", options });
}
