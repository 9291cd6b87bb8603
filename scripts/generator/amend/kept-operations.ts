import type { KeptOperations } from "../correction-types.js";
import { type Description, endpointsOf, forEachNode } from "../description.js";

/** Puts operations back as an earlier description had them. One that GitHub has removed is deprecated. */
export function keepOperations(description: Description, { from, operations }: KeptOperations): void {
  for (const id of operations) {
    const [earlier, present] = [from, description].map((source) =>
      endpointsOf(source).find(({ spec }) => spec.operationId === id),
    );
    if (earlier === undefined) throw new Error(`${id} cannot be kept, since the earlier description lacks it`);
    if (present) delete description.paths[present.path]?.[present.verb.toLowerCase()];

    const verb = earlier.verb.toLowerCase();
    const verbs = description.paths[earlier.path] ?? {};
    const other = verbs[verb]?.operationId;
    if (other) throw new Error(`${id} cannot be kept, since its route is now ${other}. Use methodNames`);
    const spec = { ...structuredClone(earlier.spec), ...(!present && { deprecated: true }) };
    description.paths[earlier.path] = { ...verbs, [verb]: spec };
    restoreReferences(description, from, spec);
  }
}

/** Copies what `node` refers to and `description` has lost. */
function restoreReferences(description: Description, from: Description, node: object): void {
  forEachNode(node, ({ $ref }) => {
    if (typeof $ref !== "string") return;
    const [, , kind = "", name = ""] = $ref.split("/");
    if (description.components[kind]?.[name]) return;
    const lost = structuredClone(from.components[kind]?.[name] as object);
    description.components[kind] = { ...description.components[kind], [name]: lost };
    restoreReferences(description, from, lost);
  });
}
