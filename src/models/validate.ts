// zod says whether data fits its model. Its compiler makes that several times as quick, but takes tens of
// milliseconds for a large model, so a model is interpreted until it has been used often.
import { validate } from "zod/v4/core";
import { compiled } from "./compiler.js";
import { definitionOf, optionFor } from "./definition.js";
import type { Schema } from "./shapes.js";

/** How many objects a model checks before it is compiled. That is two full pages. */
export const COMPILE_AFTER = 200;

const usage = /* @__PURE__ */ new WeakMap<Schema, { objects: number; compiled?: Schema }>();

/** `itemsKey` is the field of an envelope that holds its list. */
export function fitsModel(schema: Schema, data: unknown, itemsKey?: string): boolean {
  const definition = definitionOf(schema);
  // A model with many tagged kinds, such as an event with its actions, would take seconds to compile as a whole.
  if (definition.type === "array" && Array.isArray(data)) {
    return data.every((item) => fitsModel(definition.element, item));
  }
  const kind = (definition.type === "union" && optionFor(definition, data)) || schema;

  const used = usage.get(kind) ?? { objects: 0 };
  if (used.objects === 0) usage.set(kind, used);
  if (used.objects >= COMPILE_AFTER) used.compiled ??= compiled(kind);
  const items = itemsKey && (data as Record<string, unknown> | null | undefined)?.[itemsKey];
  used.objects += (Array.isArray(items) && items.length) || 1;
  return validate(used.compiled ?? kind, data);
}
