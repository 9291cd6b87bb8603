import { pathNames } from "../../client/request/url.js";
import type { CatalogEntry } from "../../resources/catalog-entry.js";
import type { OperationName } from "../operations.js";
import { Context, type Registry, type Route, requested } from "./context.js";
import { checkTypes, type Params } from "./params.js";
import { Refusal, type Reply, Unsupported } from "./reply.js";
import { ENTRIES, type Match } from "./router.js";
/** The fields that GitHub would pass over, since the operation does not have them. */
export function ignoredFields(
  { name, entry }: Pick<Match, "name" | "entry">,
  { routes }: Registry,
  params: Params,
): string[] {
  const known = [...pathNames(entry.route), ...(routes[name]?.knows ?? [])];
  return Object.keys(params).filter((field) => !Object.hasOwn(entry.params, field) && !known.includes(field));
}

/** Runs one of the operations that the fake knows. */
export function perform(match: Pick<Match, "name" | "entry">, context: Context, given: Params): Reply {
  const { name, entry } = match;
  const route = context.registry.routes[name];
  if (!route) throw new Unsupported(name);
  const isWrite = !entry.route.startsWith("GET ");
  if (isWrite && context.caller === undefined) throw new Refusal(401, "Requires authentication");
  context.fire(requested, { name, isWrite });
  const repo = entry.route.includes("{repo}") ? context.repo : undefined;
  const isAllowedInArchive =
    ["repos.delete", "repos.createFork", "repos.transfer"].includes(name) ||
    !entry.route.includes(" /repos/") ||
    (name === "repos.update" && given.archived === false);
  if (isWrite && repo?.settings.archived && !isAllowedInArchive) {
    throw new Refusal(403, "Repository was archived so is read-only.");
  }

  const ignored = ignoredFields(match, context.registry, given);
  const params = Object.fromEntries(Object.entries(given).filter(([field]) => !ignored.includes(field)));
  const unheeded = unheededParams(entry, route).find((field) => params[field] !== undefined);
  if (unheeded !== undefined) throw new Unsupported(`the parameter "${unheeded}" of ${name}`);
  // Where nothing else is said, `raw` is the usual JSON.
  const isServed = entry.extra || ["json", "raw", ...(route.media ?? [])].includes(context.media);
  if (!isServed) throw new Unsupported(`the media type "${context.media}" of ${name}`);
  checkTypes(params, entry, route.optional);
  const { owner, repo: _, ...sent } = params;
  return route.run(context, (repo ? sent : params) as never);
}

/** The documented parameters that a route does nothing with. */
export function unheededParams(entry: CatalogEntry, { knows }: Route): string[] {
  const heeded = [...pathNames(entry.route), ...knows, "page", "per_page"];
  return Object.keys(entry.params).filter((name) => !heeded.includes(name));
}

/** Runs an operation from inside the fake, in the context's repository. */
export function call(context: Context, name: OperationName, params: object): Reply {
  const entry = ENTRIES.get(name) as CatalogEntry;
  return perform({ name, entry }, new Context({ ...context, isInner: true }), {
    ...params,
    ...(entry.route.includes("{repo}") && { repo: "" }),
  });
}
