// Tells which of the SDK's methods a request is, for every operation and not only those that the fake knows.

import { ArgumentError } from "../../errors/index.js";
import type { CatalogEntry } from "../../resources/catalog-entry.js";
import { catalog } from "../../resources/generated/catalog/index.js";
import { nearest } from "../../support/nearest.js";

export interface Match {
  /** Such as `issues.create`. */
  name: string;
  entry: CatalogEntry;
  pathParams: Record<string, string>;
}

/** The path's parameters, if a request such as `GET /user` is on the route. */
export type RouteTest = (request: string) => Record<string, string> | undefined;

const PLACEHOLDER = /\{(\+?)([\w-]+)\}/g;
const ROUTE = /^(GET|POST|PUT|PATCH|DELETE) \/[^\s?]*$/;

/** Methods whose requests may be those of another. */
const ALSO_SENDS: Record<string, string> = {
  "issues.list": "issues.listForRepo",
  "repos.compareCommitsWithBasehead": "repos.compareCommits",
};

/** Ids whose requests the fake knows by other ids. */
const SAME_REQUESTS = new Map([
  ["repos/compare-commits-with-basehead", ["repos/compare-commits"]],
  ["apps/find-installation", ["apps/get-repo-installation", "apps/get-org-installation", "apps/get-user-installation"]],
]);

/** The ids that hooks give for requests that have no method. */
const ROUTES_BY_ID = new Map([
  ["graphql", "POST /graphql"],
  ["oauth/create-device-code", "POST /login/device/code"],
  ["oauth/exchange-code", "POST /login/oauth/access_token"],
  ["oauth/exchange-device-code", "POST /login/oauth/access_token"],
  ["oauth/refresh-token", "POST /login/oauth/access_token"],
]);

export const ENTRIES: ReadonlyMap<string, CatalogEntry> = new Map(
  Object.entries(catalog).flatMap(([resource, methods]) =>
    Object.entries(methods).map(([method, entry]) => [`${resource}.${method}`, entry] as const),
  ),
);

let table: { name: string; entry: CatalogEntry; test: RouteTest; section: string | undefined }[] | undefined;

export function findOperation(request: string, accept: string): Match | undefined {
  table ??= [...ENTRIES]
    .filter(([, entry]) => !entry.extra)
    .map(([name, entry]) => ({
      name,
      entry,
      test: compile(entry.route),
      rank: rankOf(entry.route),
      section: sectionOf(entry.route),
    }))
    .sort((a, b) => (a.rank < b.rank ? -1 : Number(a.rank > b.rank)));
  const wanted = sectionOf(request);
  const main = table.find(({ section = wanted, test }) => section === wanted && test(request));
  // GitHub takes POST in place of PATCH, for clients that cannot send that.
  if (!main) return request.startsWith("POST ") ? findOperation(request.replace("POST", "PATCH"), accept) : undefined;
  const media = mediaOf(accept);
  const isAsked = ({ id, accept: own = "" }: CatalogEntry): boolean => id === main.entry.id && mediaOf(own) === media;
  const extra = media === "json" ? undefined : [...ENTRIES].find(([, other]) => isAsked(other));
  const [name, entry] = extra ?? [main.name, main.entry];
  return { name, entry, pathParams: main.test(request) ?? {} };
}

/** The word after a repository's name, such as `issues`. Comparing it first spares hundreds of routes their test. */
function sectionOf(line: string): string | undefined {
  return /^\w+ \/repos\/[^/]+\/[^/]+\/([\w-]+)(?:\/|$)/.exec(line)?.[1];
}

/** The word that tells one of GitHub's media types from another, such as `raw` or `diff`. */
export function mediaOf(accept: string): string {
  if (accept.includes("application/octet-stream")) return "octet-stream";
  const word = /application\/vnd\.github(?:\.v3)?\.(?!v3\b)([\w-]+)/.exec(accept)?.[1];
  return word === undefined || word.endsWith("-preview") ? "json" : word;
}

/** Of two routes that fit, the one with a fixed word earlier wins, and then the longer. */
function rankOf(route: string): string {
  const ranks = route.split("/").map((part) => (!part.includes("{") ? 0 : /^\{[^}]*\}$/.test(part) ? 2 : 1));
  return `${ranks.join("")}3`;
}

export function compile(route: string): RouteTest {
  const names = Array.from(route.matchAll(PLACEHOLDER), (match) => match[2] as string);
  const start = route.split(/\/?\{/)[0] as string;
  const source = route
    .replace(/[.*?^$()|[\]\\]/g, "\\$&")
    // An empty path is the repository's root. An empty ref is the start of every ref, or an archive's default branch.
    .replace(/\/\{\+path\}$|(?<=^GET .*(?:refs|ball))\/\{\+ref\}$/, "(?:/(.*))?")
    .replace(PLACEHOLDER, (_, many) => (many ? "(.+)" : "([^/]+)"));
  let pattern: RegExp | undefined;
  return (request) => {
    if (!request.startsWith(start)) return undefined;
    pattern ??= new RegExp(`^${source}$`);
    const values = pattern.exec(request)?.slice(1);
    return values && Object.fromEntries(names.map((name, index) => [name, decode(values[index] ?? "")]));
  };
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** Picks out requests, and gives their path's parameters. */
export type Selector = (request: string, match: Match | undefined) => Record<string, string> | undefined;

/** The id that hooks give for a request. */
export function operationIdOf(request: string, match: Match | undefined): string | undefined {
  return request === ROUTES_BY_ID.get("graphql") ? "graphql" : match?.entry.id;
}

/** The method of an operation's id, such as `pulls.get` for `pulls/get`. */
export function methodWithId(id: string): string | undefined {
  return [...ENTRIES].find(([, entry]) => entry.id === id && !entry.extra)?.[0];
}

/** The requests that a method's name, an operation's id or a route stands for. */
export function select(target: string): Selector {
  const route = ROUTES_BY_ID.get(target) ?? target;
  if (ROUTE.test(route)) return compile(route);
  const ids = SAME_REQUESTS.get(target) ?? (methodWithId(target) ? [target] : undefined);
  if (ids) return (_, match) => (match && ids.includes(match.entry.id) ? match.pathParams : undefined);
  const entry = ENTRIES.get(target);
  if (!entry) {
    const known = Array.from(ENTRIES, ([name, { id }]) => (String(target).includes("/") ? id : name));
    const guess = nearest(String(target), known);
    throw new ArgumentError(
      "operation",
      `"${target}" is not a method that sends one request of its own, nor an operation's id, nor a route such as "POST /graphql".${guess ? ` Did you mean "${guess}"?` : ""}`,
    );
  }
  if (entry.extra && mediaOf(entry.accept ?? "") === "json") {
    throw new ArgumentError(
      "operation",
      `"${target}" sends the requests of "${methodWithId(entry.id)}". Name that instead.`,
    );
  }
  const names = [target, ALSO_SENDS[target]];
  return (_, match) => (match && names.includes(match.name) ? match.pathParams : undefined);
}
