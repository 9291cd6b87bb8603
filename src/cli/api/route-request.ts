// The request that a route and gh's flags describe.
import { isUtf8 } from "node:buffer";
import type { Hosts } from "../../client/contracts/hosts.js";
import { fillPath, pathNames, withQuery } from "../../client/request/url.js";
import { nearest } from "../../support/nearest.js";
import { isRecord } from "../../support/values.js";
import type { ConnectFlags } from "../connect.js";
import { usageError } from "../exit.js";
import { readBytes, readText } from "../input.js";
import { stringify } from "../output/stdout.js";
import { requireRepository } from "../repository.js";
import { allMethods } from "./methods.js";
import { type Assignment, checkOneStdin, type Params, parseAssignments, place } from "./params.js";
import { jsonValue } from "./values.js";

export interface RequestFlags extends ConnectFlags {
  repo?: string;
  method?: string;
  rawField?: string[];
  field?: string[];
  header?: string[];
  input?: string;
}

export interface RouteRequest {
  method: string;
  url: string;
  headers: Record<string, string>;
  body?: string | Uint8Array<ArrayBuffer>;
}

const VERB = /^(GET|HEAD|POST|PUT|PATCH|DELETE)$/;
/** As with `repos.delete` and `repos.transfer`, the environment must not choose the repository of these. */
const IRREVERSIBLE =
  /^(DELETE \S*?\/?repos\/\{owner\}\/\{repo\}|POST \S*?\/?repos\/\{owner\}\/\{repo\}\/transfer)\/?(\?|$)/;

export async function routeRequest(
  route: string,
  assignments: Assignment[],
  flags: RequestFlags,
  hosts: Hosts,
): Promise<RouteRequest> {
  const [, verb, target = ""] = /^(?:([a-z]+) +)?(.*)$/is.exec(route.trim()) ?? [];
  const template = target.replace(/(?<=\/):(owner|repo|branch)\b/g, "{$1}");
  const slots = pathNames(template);
  const inPath = assignments.filter(({ name }) => slots.includes(name));
  const others = assignments.filter((assignment) => !inPath.includes(assignment));
  const method = chooseVerb(verb, target, others.length > 0, flags);

  const given = await valuesOf(inPath);
  const repository = (): Params => {
    if (flags.repo === undefined && IRREVERSIBLE.test(`${method} ${template}`)) {
      throw usageError("This route does not take its repository from the environment. Give --repo.");
    }
    const [owner, repo] = requireRepository(flags.repo, hosts).split("/");
    return { owner, repo };
  };
  const url = urlOf(fillPath(template, pathValues(slots, given, flags, repository)), hosts);

  const typed = (flags.field ?? []).map((field) => typedField(field, repository));
  const all = [...others, ...(flags.rawField ?? []).map(rawField), ...typed];
  checkOneStdin([...inPath, ...all], flags.input);
  const fields = await valuesOf(all);
  const headers = Object.fromEntries((flags.header ?? []).map(header));
  const asJson = { "content-type": "application/json; charset=utf-8", ...headers };
  if (flags.input !== undefined) {
    const bytes = await readBytes(flags.input);
    const body = /json/.test(asJson["content-type"]) ? asText(bytes) : bytes;
    return { method, url: withQuery(url, queryOf(fields)), headers: asJson, body };
  }
  if (all.length === 0) return { method, url, headers };
  if (method === "GET" || method === "HEAD") return { method, url: withQuery(url, queryOf(fields)), headers };
  const { query, operationName, ...variables } = fields;
  const body = url === hosts.graphql ? { query, operationName, variables } : fields;
  return { method, url, headers: asJson, body: stringify(body, 0) };
}

function chooseVerb(verb: string | undefined, target: string, hasValues: boolean, flags: RequestFlags): string {
  const named = [...new Set([verb, flags.method].flatMap((name) => name?.toUpperCase() ?? []))];
  const [first] = named;
  if (named.length > 1) throw usageError(`The verb is both ${named.join(" and ")}.`);
  if (first !== undefined && !VERB.test(first)) throw usageError(`"${first}" is not a verb of GitHub's API.`);
  if (first !== undefined) return first;
  if (flags.rawField || flags.field || flags.input || target === "graphql") return "POST";
  if (!hasValues) return "GET";
  // Taken for a write, a filter could create something. Taken for a read, a write would seem to have worked.
  const id = nearest(
    target,
    allMethods().flatMap((method) => method.id ?? []),
  );
  const hint = id && /^[\w-]+\/[\w-]+$/.test(target) ? ` Or did you mean "${id}"?` : "";
  throw usageError(`With name=value, a route needs its verb, as in "GET ${target}" or "POST ${target}".${hint}`);
}

function pathValues(slots: string[], given: Params, flags: RequestFlags, repository: () => Params): Params {
  const isNamed = "owner" in given || "repo" in given;
  const isWanted = slots.includes("owner") || slots.includes("repo");
  if (flags.repo !== undefined && (isNamed || !(isWanted || flags.field))) {
    throw usageError(isNamed ? "Give either --repo or repo=." : "The route has no {owner} or {repo} to fill.");
  }
  if (!isNamed) return isWanted ? { ...repository(), ...given } : given;
  const [, owner, repo] = /^([^/]+)\/([^/]+)$/.exec(`${given.repo}`) ?? [];
  return owner && !("owner" in given) ? { ...given, owner, repo } : given;
}

function urlOf(path: string, { api, upload, graphql }: Hosts): string {
  if (path === "graphql" || path === "/graphql" || path === graphql) return graphql;
  const isWhole = /^https?:\/\//i.test(path);
  if (isWhole && ![api, upload].some((root) => path.startsWith(`${root}/`))) {
    throw usageError(`A URL must be under ${api}. Set GH_HOST for another server.`);
  }
  // A URL would drop all that follows a "#", and a DELETE would then reach something else.
  return new URL((isWhole ? path : `${api}/${path.replace(/^\//, "")}`).replaceAll("#", "%23")).href;
}

/** `-f name=text`. `name[]` alone is an empty list. */
function rawField(field: string): Assignment {
  const isEmptyList = /^[^=]+\[\]$/.test(field);
  return parseAssignments([isEmptyList ? `${field.slice(0, -2)}:=[]` : field])[0] as Assignment;
}

/** `-F name=value`, whose type follows from its text. */
function typedField(field: string, repository: () => Params): Assignment {
  const assignment = rawField(field);
  const { text, operator } = assignment;
  if (operator !== "=") return assignment;
  if (text.startsWith("@")) return { ...assignment, operator: "@=", text: text.slice(1) };
  if (/^[+-]?\d+$/.test(text)) return { ...assignment, operator: ":=", text: `${BigInt(text)}` };
  if (/^(true|false|null)$/.test(text)) return { ...assignment, operator: ":=" };
  if (text.includes("{branch}")) throw usageError("Git is not read, so write the branch's name in place of {branch}.");
  return { ...assignment, text: text.replace(/\{(owner|repo)\}/g, (_, name: string) => `${repository()[name]}`) };
}

/** Nothing is known of a route's types, so a value is text unless it is given as JSON. */
async function valuesOf(assignments: readonly Assignment[]): Promise<Params> {
  const values: Params = Object.create(null);
  for (const { name, keys, operator, text } of assignments) {
    const value = operator === ":=" ? jsonValue(name, text) : operator === "@=" ? await readText(text) : text;
    values[name] = place(values[name], keys, value, name);
  }
  return values;
}

function queryOf(fields: Params): string {
  const pairs = (name: string, value: unknown): string[][] => {
    if (Array.isArray(value)) return value.flatMap((item) => pairs(`${name}[]`, item));
    if (isRecord(value)) return Object.entries(value).flatMap(([key, field]) => pairs(`${name}[${key}]`, field));
    return [[name, `${value ?? ""}`]];
  };
  return new URLSearchParams(Object.entries(fields).flatMap(([name, value]) => pairs(name, value))).toString();
}

function header(line: string): [string, string] {
  const [, name, value = ""] = /^([\w-]+):(.*)$/.exec(line) ?? [];
  // The line is not quoted, since it may hold a secret.
  if (name === undefined) throw usageError('A header must be one line, such as "Accept: text/plain".');
  return [name.toLowerCase(), value.trim()];
}

/** As text, a GraphQL query is known for a read, and a dry run can show the body. */
function asText(bytes: Uint8Array<ArrayBuffer>): string | Uint8Array<ArrayBuffer> {
  return isUtf8(bytes) ? Buffer.from(bytes).toString() : bytes;
}
