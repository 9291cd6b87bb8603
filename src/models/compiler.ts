import { compile, util } from "zod/v4/core";
import type { Schema } from "./shapes.js";

/**
 * A quicker form of `schema`, where `eval` is allowed. A browser reports even a caught attempt as a violation of the
 * page's policy, so none is made there: its pages and every kind of worker have IndexedDB. Elsewhere zod finds out,
 * and obeys its `jitless` setting.
 */
export function compiled(schema: Schema): Schema {
  return "indexedDB" in globalThis || !util.allowsEval.value ? schema : compile(schema);
}
