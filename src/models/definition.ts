import { isRecord } from "../support/values.js";
import type { Schema } from "./shapes.js";

/** The definitions that zod keeps for the schemas of `shapes.ts`. */
export type Definition =
  | { type: "string" | "number" | "bigint" | "boolean" | "unknown" }
  | { type: "optional" | "nullable"; innerType: Schema }
  | { type: "enum"; entries: Record<string, string> }
  | { type: "literal"; values: [string] }
  | { type: "array"; element: Schema }
  | { type: "object"; shape: Record<string, Schema>; catchall?: Schema }
  | { type: "union"; options: Schema[]; discriminator?: string };

export function definitionOf(schema: Schema): Definition {
  return schema._zod.def as Definition;
}

/** The fields of an object's schema. Any other schema has none. */
export function fieldsOf(schema: Schema): Record<string, Schema> {
  const definition = definitionOf(schema);
  return definition.type === "object" ? definition.shape : {};
}

/** The object of a tagged union that has the tag of `value`. */
export function optionFor(
  { options, discriminator }: Definition & { type: "union" },
  value: unknown,
): Schema | undefined {
  if (discriminator === undefined || !isRecord(value)) return undefined;
  return options.find((option) => {
    const tag = definitionOf(fieldsOf(option)[discriminator] as Schema);
    return tag.type === "literal" && tag.values[0] === value[discriminator];
  });
}
