import { invalid } from "../../errors/arguments.js";
import { ArgumentError } from "../../errors/index.js";
import * as shapes from "../../models/shapes.js";
import { hasFields, isRecord } from "../../support/values.js";
import type { Hosts } from "../contracts/hosts.js";
import { type Operation, SEARCH_CAP } from "../contracts/operation.js";
import { redact, withoutQuery } from "../observers/redact.js";
import { type Params, pathNames } from "./url.js";

const ROUTE = /^(?:(GET|HEAD|POST|PUT|PATCH|DELETE) +)?([^\s\p{Cc}]+)$/iu;
const QUERY_PART = /\{[?&]([\w,-]+)\}/g;
/** Octokit's options, which its users put among the parameters, where they would be sent as fields. */
const MISPLACED = ["headers", "request", "mediaType"];

/**
 * The operation for a route that has no method. Parameters that the path does not take go in the
 * query of a read, and in the body of a write.
 */
export function rawOperation(route: string, params: unknown, hosts: Hosts): Operation {
  if (typeof route !== "string") throw invalid("route", 'a string such as "GET /user"', route);
  if (!hasFields(params)) throw invalid("params", "an object", params);
  const [, verb = "GET", target = ""] = ROUTE.exec(route.trim()) ?? [];
  const method = verb.toUpperCase();
  const host = (["api", "upload"] as const).find((name) => target.startsWith(`${hosts[name]}/`));
  const { template, queryNames } = expandOptionalParts(host ? target.slice(hosts[host].length) : target, params);
  checkTemplate(template, hosts);
  const inPath = pathNames(template);
  const isMisplaced = (name: string): boolean => MISPLACED.includes(name) && isRecord(params[name]);
  const rest = Object.keys(params).filter((name) => !inPath.includes(name) && !isMisplaced(name));
  const query = method === "GET" || method === "HEAD" ? rest : queryNames;
  const body = rest.filter((name) => !query.includes(name));
  return {
    id: redact(`${method} ${template}`),
    route: `${method} ${template}`,
    raw: true,
    ...(host === "upload" && { host }),
    query,
    ...(body.length > 0 && { body }),
    reply: shapes.unknown,
    mayBeEmpty: true,
  };
}

/** The operation for a list that has no method. It is taken to have pages of the usual kind. */
export function rawListOperation(route: string, params: unknown, itemsKey: unknown, hosts: Hosts): Operation {
  const operation = rawOperation(route, params, hosts);
  if (!operation.route.startsWith("GET ") || operation.host) {
    throw new ArgumentError("route", `Only a GET route under ${hosts.api} can be paginated.`);
  }
  if (itemsKey !== undefined && typeof itemsKey !== "string") throw invalid("itemsKey", "a field's name", itemsKey);
  return {
    ...operation,
    query: [...new Set([...(operation.query ?? []), "page", "per_page"])],
    ...(itemsKey && { items: itemsKey }),
    ...(operation.route.startsWith("GET /search/") && { cap: SEARCH_CAP }),
  };
}

/** The URLs in GitHub's replies are templates, with parts such as `{/number}` and `{?since,all}`. */
function expandOptionalParts(target: string, params: Params): { template: string; queryNames: string[] } {
  const queryNames = Array.from(target.matchAll(QUERY_PART), ([, names = ""]) => names.split(",")).flat();
  const template = target
    .replace(QUERY_PART, "")
    .replace(/\{\/([\w-]+)\}/g, (_, name: string) => (params[name] === undefined ? "" : `/{${name}}`))
    // GitHub answers 404 to a trailing slash.
    .replace(/^([^?]+)\/(?=\?|$)/, "$1");
  return { template, queryNames };
}

function checkTemplate(template: string, hosts: Hosts): void {
  const refuse = (problem: string): ArgumentError => new ArgumentError("route", `"route" ${problem}.`);
  if (!template.startsWith("/")) {
    throw refuse(`must be a verb and a path without spaces, such as "GET /user", or a URL under ${hosts.api}`);
  }
  const path = withoutQuery(template);
  if (template.includes("#") || /\/(\.|%2e){1,2}(\/|$)|\\/i.test(path)) {
    throw refuse('holds a dot segment, a backslash or "#". Pass values as {parameters}');
  }
  if (/[{}]/.test(path.replace(/\{\+?[\w-]+\}/g, ""))) {
    throw refuse("holds a placeholder that is none of {name}, {+name}, {/name} and {?name}");
  }
}
