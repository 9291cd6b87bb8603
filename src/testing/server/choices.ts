import { pathNames } from "../../client/request/url.js";
import type { CatalogEntry } from "../../resources/catalog-entry.js";
import type { OperationName } from "../operations.js";
import { checkChoice } from "./reply.js";
import { ENTRIES } from "./router.js";
/** Refuses a value that is not among those which the description lists for an operation's parameter. */
export function checkChoices(operation: OperationName, params: object): void {
  for (const [path, choices] of Object.entries(ENTRIES.get(operation)?.values ?? {})) {
    const [name = "", field] = path.split(/[[\]]/);
    for (const value of [Reflect.get(params, name)].flat())
      checkChoice(field ?? name, field ? value?.[field] : value, choices);
  }
}

/** The query and body fields of an operation, for one that stores them all. */
export function fieldsOf(operation: OperationName): string[] {
  const { params, route: path } = ENTRIES.get(operation) as CatalogEntry;
  return Object.keys(params).filter((name) => !pathNames(path).includes(name));
}
