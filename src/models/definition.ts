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
