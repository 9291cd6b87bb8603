import { invalid } from "../../errors/arguments.js";
import { ArgumentError } from "../../errors/index.js";
import * as shapes from "../../models/shapes.js";
import { hasFields, isRecord, tagOf } from "../../support/values.js";
import { orAbort } from "../../support/wait.js";
import { mergeHeaders } from "../config/headers.js";
import type { Hosts } from "../contracts/hosts.js";
import { type Operation, SEARCH_CAP } from "../contracts/operation.js";
import type { RequestOptions } from "../contracts/options.js";
import { redact, withoutQuery } from "../observers/redact.js";
import { binaryBody } from "./binary-body.js";
import { isRead } from "./operation.js";
import { checkOptions } from "./prepare.js";
import { type Params, pathNames } from "./url.js";

const ROUTE = /^(?:(GET|HEAD|POST|PUT|PATCH|DELETE) +)?([^\s\p{Cc}]+)$/iu;
const VERB = /^(GET|HEAD|POST|PUT|PATCH|DELETE)$/i;
const QUERY_PART = /\{[?&]([\w,*-]+)\}/g;
/** Octokit's `:name`, where it starts a segment or a query's value. The colons of `user:branch` and `:bug:` are text. */
const COLON_PART = /(\/|\.\.\.|=):([a-z]\w*)(?=$|[/?&.{])/gi;
/** A route that ends in a name which may itself start with a colon, such as the file `pages/:id.tsx`. */
const FREE_NAME = /^[^:]*\/(contents|labels|environments)\//;
/** Octokit's options, which its users put among the parameters, where they would be sent as fields. */
const MISPLACED = ["headers", "request", "mediaType"];

/**
 * The operation for a route that has no method. Parameters that the path does not take go in the
 * query of a read, and in the body of a write. A write's lone `data` is its whole body.
 */
export function rawOperation(route: string, params: unknown, hosts: Hosts): Operation {
  if (typeof route !== "string") throw invalid("route", 'a string such as "GET /user"', route);
  if (!hasFields(params)) throw invalid("params", "an object", params);
  const [, verb, target = ""] = ROUTE.exec(route.trim()) ?? [];
  // Octokit also takes the verb as a parameter.
  const givenVerb = verb === undefined && typeof params.method === "string" && VERB.test(params.method);
  const method = (verb ?? (givenVerb ? String(params.method) : "GET")).toUpperCase();
  const host = (["api", "upload"] as const).find((name) => target.startsWith(`${hosts[name]}/`));
  const { template, queryNames } = expandTemplate(host ? target.slice(hosts[host].length) : target, params);
  checkTemplate(template, hosts);
  const operation: Operation = {
    id: redact(`${method} ${template}`),
    route: `${method} ${template}`,
    raw: true,
    ...(host === "upload" && { host }),
    ignored: givenVerb ? ["method"] : [],
    reply: shapes.unknown,
    mayBeEmpty: true,
    cuts: [{ at: "truncated", is: true }],
  };
  const taken = [...pathNames(template), ...(operation.ignored ?? [])];
  const isMisplaced = (name: string): boolean => MISPLACED.includes(name) && isRecord(params[name]);
  const rest = Object.keys(params).filter((name) => !taken.includes(name) && !isMisplaced(name));
  if (isRead(operation)) return { ...operation, query: rest };

  const body = rest.filter((name) => !queryNames.includes(name));
  const others = body.filter((name) => name !== "data" && params[name] !== undefined);
  const data = body.includes("data") ? kindOfData(params.data) : undefined;
  // Bytes cannot be a field, so what stands beside them can only be meant for the query.
  if (data === "upload" || (data && others.length === 0))
    return { ...operation, query: [...queryNames, ...others], data };
  return { ...operation, query: queryNames, ...(body.length > 0 && { body }) };
}

/** `params` with its `data` ready to be sent, where that is bytes or a stream. */
export async function withUpload({ data }: Operation, params: Params, options: RequestOptions): Promise<Params> {
  if (data !== "upload") return params;
  checkOptions(options);
  const length = mergeHeaders({}, options.headers)["content-length"];
  if (length !== undefined && !/^\d+$/.test(length))
    throw new ArgumentError("headers", '"content-length" must be a number.');
  const upload = binaryBody(params.data, length === undefined ? undefined : Number(length));
  return { ...params, data: await orAbort(upload, options.signal) };
}

function kindOfData(data: unknown): Operation["data"] {
  if (data === undefined) return undefined;
  if (typeof data === "string") return "text";
  const isBinary = /^(Blob|File|ArrayBuffer|ReadableStream)$/.test(tagOf(data)) || ArrayBuffer.isView(data);
  return isBinary || Symbol.asyncIterator in Object(data) ? "upload" : "json";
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

/** Leaves only `{name}` and `{+name}`. The URLs in GitHub's replies have parts such as `{/number}` and `{?since,all}`. */
function expandTemplate(target: string, params: Params): { template: string; queryNames: string[] } {
  const queryNames = Array.from(target.matchAll(QUERY_PART), ([, names = ""]) =>
    names.replaceAll("*", "").split(","),
  ).flat();
  const template = target
    .replace(COLON_PART, (text, before: string, name: string) => {
      const isText = before === "=" ? params[name] === undefined : !(name in params) && FREE_NAME.test(target);
      return isText ? text : `${before}{${name}}`;
    })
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
    throw refuse("holds a placeholder that is none of :name, {name}, {+name}, {/name} and {?name}");
  }
}
