// The zod building blocks that the generated models are written in. Leaves and their wrappers are
// shared between models, because building a zod schema costs far more than running it once.
import * as z from "zod/mini";
import { once } from "./once.js";

export type Schema = z.ZodMiniType;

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

export const string: Model = /* @__PURE__ */ model(() => z.string());
export const number: Model = /* @__PURE__ */ model(() => z.number());
export const bigint: Model = /* @__PURE__ */ model(() => z.bigint());
export const boolean: Model = /* @__PURE__ */ model(() => z.boolean());
export const unknown: Model = /* @__PURE__ */ model(() => z.unknown());

export const optional = /* @__PURE__ */ shared((inner) => z.optional(inner));
export const nullable = /* @__PURE__ */ shared((inner) => z.nullable(inner));
export const array = /* @__PURE__ */ shared((item) => z.array(item));

/** An object. `others` is the schema of the fields that are not named; without it they go unchecked. */
export function object(fields: Record<string, Schema>, others?: Schema): Schema {
  return others ? z.catchall(z.object(fields), others) : z.object(fields);
}

/** An object with the fields of `base`, and these as well or instead. */
export function extend(base: Schema, fields: Record<string, Schema>): Schema {
  return object({ ...(base as z.ZodMiniObject<Record<string, Schema>>).shape, ...fields });
}

/** A string with the values known today. Any other string is drift. */
export function known(...values: string[]): Schema {
  return z.enum(values);
}

/** The field that tells one of {@link tagged}'s objects from the others. */
export function tag(value: string): Schema {
  return z.literal(value);
}

/** One of several objects, told apart by the field `key`. */
export function tagged(key: string, ...objects: Schema[]): Schema {
  return z.discriminatedUnion(key, objects as [z.ZodMiniObject]);
}

/** One of several schemas, each of a different JSON type. */
export function either(...options: Schema[]): Schema {
  return z.union(options);
}
