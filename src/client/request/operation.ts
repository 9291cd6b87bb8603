// What can be read off an operation.
import type { Operation } from "../contracts/operation.js";
import { pathNames } from "./url.js";

const knownNames = /* @__PURE__ */ new WeakMap<Operation, string[]>();

export function splitRoute({ route }: Operation): [method: string, template: string] {
  const space = route.indexOf(" ");
  return [route.slice(0, space), route.slice(space + 1)];
}

/** Whether its verb is one that has no body. */
export function isRead({ route }: Operation): boolean {
  return /^(GET|HEAD) /.test(route);
}

/** The names that a call may give. */
export function parameterNames(operation: Operation): string[] {
  let names = knownNames.get(operation);
  if (names === undefined) {
    const { route, query = [], body = [], data, ignored = [] } = operation;
    const inQuery = query.map((name) => parameterFor(operation, name));
    names = [...pathNames(route), ...inQuery, ...body, ...(data ? ["data"] : []), ...ignored];
    knownNames.set(operation, names);
  }
  return names;
}

/** A method takes the query field `owner[]` as `owner`, but a raw route takes names as they are. */
export function parameterFor({ raw }: Operation, field: string): string {
  return !raw && field.endsWith("[]") ? field.slice(0, -2) : field;
}
