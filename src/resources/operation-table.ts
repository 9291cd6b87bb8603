import type { Operation } from "../client/contracts/operation.js";
import { once } from "../models/once.js";

/** A resource's operations, by the names of their methods. It is built on first use. */
export function operationTable<Table extends Record<string, Operation>>(
  resource: string,
  build: () => Table,
): () => Table {
  return once(() => {
    const table = build();
    for (const [method, operation] of Object.entries(table)) operation.name = `${resource}.${method}`;
    return table;
  });
}
