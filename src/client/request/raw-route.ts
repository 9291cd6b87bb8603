import { ArgumentError } from "../../errors/index.js";
import * as shapes from "../../models/shapes.js";
import { invalid } from "../arguments.js";
import type { Hosts } from "../hosts.js";
import { redact } from "../redact.js";
import type { Operation } from "./operation.js";
import { type Params, pathNames } from "./url.js";

const ROUTE = /^(?:(GET|HEAD|POST|PUT|PATCH|DELETE) +)?(\S+)$/i;

/**
 * The operation for a route that has no method. Parameters that the path does not take go in the
 * query of a read, and in the body of a write.
 */
export function rawOperation(route: string, params: Params, hosts: Hosts): Operation {
  if (typeof route !== "string") throw invalid("route", 'a string such as "GET /user"', route);
  const [, verb = "GET", target = ""] = ROUTE.exec(route.trim()) ?? [];
  const method = verb.toUpperCase();
  const host = (["api", "upload"] as const).find((name) => target.startsWith(`${hosts[name]}/`));
  const { template, queryNames } = expandOptionalParts(host ? target.slice(hosts[host].length) : target, params);
  if (!template.startsWith("/")) {
    throw new ArgumentError(
      "route",
      `"route" must be a verb and a path, such as "GET /user", or a URL under ${hosts.api}.`,
    );
  }
  if (/\/(\.|%2e){1,2}(\/|$)|[\\#]/i.test(template.replace(/\?[^#]*/, ""))) {
    throw new ArgumentError("route", '"route" holds a dot segment, a backslash or "#". Pass values as {parameters}.');
  }
  const inPath = pathNames(template);
  const rest = Object.keys(params).filter((name) => !inPath.includes(name));
  const query = method === "GET" || method === "HEAD" ? rest : queryNames;
  const body = rest.filter((name) => !query.includes(name));
  return {
    id: redact(`${method} ${template}`),
    route: `${method} ${template}`,
    ...(host === "upload" && { host }),
    query,
    ...(body.length > 0 && { body }),
    reply: shapes.unknown,
    mayBeEmpty: true,
  };
}

/** The URLs in GitHub's replies are templates, with parts such as `{/number}` and `{?since,all}`. */
function expandOptionalParts(target: string, params: Params): { template: string; queryNames: string[] } {
  const queryNames = /\{[?&]([\w,]+)\}/.exec(target)?.[1]?.split(",") ?? [];
  const template = target
    .replace(/\{[?&][\w,]+\}/, "")
    .replace(/\{\/(\w+)\}/g, (_, name: string) => (params[name] === undefined ? "" : `/{${name}}`));
  return { template, queryNames };
}
