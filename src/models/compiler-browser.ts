// The `browser` field of package.json puts this in place of compiler.ts, which spares a page 11 KB that it would never run.
import type { Schema } from "./shapes.js";

export function compiled(schema: Schema): Schema {
  return schema;
}
