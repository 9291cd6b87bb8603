// Calls a route as `gh api` does, so that a script can change the one for the other.
import type { Hosts } from "../../client/contracts/hosts.js";
import type { Client } from "../../index.js";
import { parseJson } from "../../support/json.js";
import { readLinkHeader } from "../../support/link-header.js";
import { isRecord } from "../../support/values.js";
import { connect } from "../connect.js";
import { usageError } from "../exit.js";
import { writeContent } from "../output/content.js";
import { tell } from "../output/stderr.js";
import { writeJson } from "../output/stdout.js";
import type { Assignment } from "./params.js";
import { pagesOf, printHead, type ResultFlags, withHeadOfFailure } from "./result.js";
import { type RequestFlags, type RouteRequest, routeRequest } from "./route-request.js";

export interface RouteFlags extends RequestFlags, ResultFlags {
  paginate?: true;
}

export async function callRoute(route: string, assignments: Assignment[], flags: RouteFlags): Promise<void> {
  const { github, hosts } = connect(flags);
  const request = await routeRequest(route, assignments, flags, hosts);
  if (!(flags.paginate || flags.limit || flags.stable)) return printReply(github, request, flags, hosts);
  if (request.method !== "GET" || request.body !== undefined) {
    throw usageError("--paginate, --limit and --stable are for a GET. Beside -f or -F, give -X GET.");
  }
  return withHeadOfFailure(printPages(github, request, flags), flags);
}

async function printReply(
  github: Client,
  { url, ...init }: RouteRequest,
  flags: RouteFlags,
  hosts: Hosts,
): Promise<void> {
  const { response, error } = await github.fetchThrough(url, init);
  const printed = printBody(response, flags);
  if (error) {
    // The refusal decides the exit code, even if nobody reads its body.
    await Promise.allSettled([printed]);
    throw error;
  }
  const data = await printed;
  if (url === hosts.graphql && isRecord(data) && Array.isArray(data.errors) && data.errors.length > 0) {
    throw new Error(`GraphQL: ${data.errors.map((entry) => entry?.message).join("; ")}`);
  }
  if (readLinkHeader(response.headers.get("link"), url).targets.has("next")) {
    tell("This is one page, and there are more. --paginate prints them all.");
  }
}

/** Gives the body's value, if it is JSON. */
async function printBody(response: Response, flags: RouteFlags): Promise<unknown> {
  if (flags.include) await printHead(response);
  if (response.body === null) return undefined;
  // A file keeps its bytes, even if it is JSON. A raw one is `application/vnd.github.raw+json`, whatever it holds.
  const { headers } = response;
  if (headers.has("content-disposition") || !/^application\/(scim\+)?json\b/.test(headers.get("content-type") ?? "")) {
    return writeContent(response.body, flags.raw === true);
  }
  const data = parseJson(await response.text());
  await writeJson(data);
  return data;
}

async function printPages(github: Client, { url, headers }: RouteRequest, flags: RouteFlags): Promise<void> {
  for await (const { data, items } of pagesOf(
    github.paginate(`GET ${url}`, {}, { headers, stable: flags.stable }),
    flags,
  )) {
    // `data` has the items that the walk met twice, and those past the limit.
    const key = isRecord(data) ? Object.keys(data).find((name) => Array.isArray(data[name])) : undefined;
    await writeJson(key === undefined ? items : { ...(data as object), [key]: items });
  }
}
