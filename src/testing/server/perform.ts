import { pathNames } from "../../client/request/url.js";
import { ROUTES } from "../routes/index.js";
import type { Context } from "./context.js";
import { checkTypes, type Params } from "./params.js";
import { Refusal, type Reply, Unsupported } from "./reply.js";
import type { Match } from "./router.js";

/** Runs one of the operations that the fake knows. */
export function perform({ name, entry }: Pick<Match, "name" | "entry">, context: Context, params: Params): Reply {
  const route = ROUTES[name];
  if (!route) throw new Unsupported(name);
  const isWrite = !entry.route.startsWith("GET ");
  if (isWrite && context.caller === undefined) throw new Refusal(401, "Requires authentication");
  const repo = entry.route.includes("{repo}") ? context.repo : undefined;
  const isAllowedInArchive = name === "repos.delete" || (name === "repos.update" && params.archived === false);
  if (isWrite && repo?.settings.archived && !isAllowedInArchive) {
    throw new Refusal(403, "Repository was archived so is read-only.");
  }

  const known = [...pathNames(entry.route), ...route.knows, ...(isWrite ? [] : ["page", "per_page"])];
  const unknown = Object.keys(params).find((field) => params[field] !== undefined && !known.includes(field));
  if (unknown !== undefined) throw new Unsupported(`the parameter "${unknown}" of ${name}`);
  // Where nothing else is said, `raw` is the usual JSON.
  const isServed = entry.extra || ["json", "raw", ...(route.media ?? [])].includes(context.media);
  if (!isServed) throw new Unsupported(`the media type "${context.media}" of ${name}`);
  checkTypes(params, entry);
  const { owner, repo: _, ...sent } = params;
  return route.run(context, sent as never);
}
