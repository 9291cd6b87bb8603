import { type Description, forEachNode, type JsonSchema, SCHEMAS } from "../description.js";

const PREFIX = "nullable-";

/** The description copies a schema as `nullable-x` to make it nullable. This leaves one of each. */
export function foldNullableTwins(description: Description): void {
  const { schemas } = description.components;
  for (const [name, twin] of Object.entries(schemas)) {
    if (!name.startsWith(PREFIX)) continue;
    schemas[name.slice(PREFIX.length)] ??= { ...twin, nullable: false };
    delete schemas[name];
  }
  forEachNode(description, (node: JsonSchema) => {
    if (typeof node.$ref !== "string" || !node.$ref.startsWith(SCHEMAS + PREFIX)) return;
    node.$ref = node.$ref.replace(PREFIX, "");
    node.nullable = true;
  });
}
