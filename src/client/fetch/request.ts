// The arguments of a standard `fetch`, as a request of ours.
import { invalid } from "../../errors/arguments.js";
import { ArgumentError } from "../../errors/index.js";
import { parseUrl } from "../../support/url.js";
import { isRecord, tagOf } from "../../support/values.js";
import { orAbort } from "../../support/wait.js";
import { mergeHeaders } from "../config/headers.js";
import type { ApiRequest, HeaderMap } from "../contracts/api-request.js";
import { type Hosts, isOwnOrigin } from "../contracts/hosts.js";
import type { Operation } from "../contracts/operation.js";
import type { RequestHeaders } from "../contracts/options.js";
import type { Settings } from "../contracts/settings.js";
import { graphqlOperation } from "../graphql/send.js";
import { redact, secretFields } from "../observers/redact.js";
import { routeOf } from "../policies/routes.js";
import { binaryBody } from "../request/binary-body.js";
import { onlyReads, operationsIn, tokensOf } from "../request/graphql-document.js";
import { isSafePost } from "../request/safe-post.js";
import { isJson } from "../transport/body.js";

/** `route` is the path's template, such as `/repos/{owner}/{repo}`, where the caller knows it. */
export async function fetchRequest(
  input: string | URL | Request,
  init: RequestInit | undefined,
  settings: Settings,
  route?: string,
): Promise<ApiRequest> {
  const base = tagOf(input) === "Request" ? (input as Request) : undefined;
  const url = resolveUrl(base?.url ?? input, settings.hosts);
  const foreign = !isOwnOrigin(url, settings.hosts);
  const method = (init?.method ?? base?.method ?? "GET").toUpperCase();
  const isRead = method === "GET" || method === "HEAD";
  const signal = (init?.signal === undefined ? base?.signal : init.signal) ?? undefined;
  // The client's own headers may hold a gateway's key.
  const headers = mergeHeaders(foreign ? {} : settings.headers, asText(init?.headers ?? base?.headers ?? {}));

  const content = init?.body ?? (base?.body && isJson(base.headers) ? await orAbort(base.text(), signal) : base?.body);
  if (isRead && content !== undefined && content !== null) throw new ArgumentError("body", `A ${method} has no body.`);
  const body = await orAbort(bodyOf(content, headers), signal);
  const fields = typeof body === "string" ? parsed(body) : undefined;

  const id = redact(`${method} ${foreign ? url.origin : (route ?? routeOf(pathOf(url, settings.hosts)))}`);
  const isGraphql = method === "POST" && url.origin + url.pathname === settings.hosts.graphql;
  const operation = isGraphql
    ? operationOfDocument(isRecord(fields) ? fields : {})
    : { id, route: id, raw: true as const };
  return {
    operation,
    method,
    url: url.href,
    headers,
    body,
    secrets: secretFields(fields),
    isWrite: !isRead && !operation.safe && !isSafePost(method, url.href, settings.hosts),
    read: "auto",
    foreign,
    redirect: init?.redirect ?? base?.redirect,
    signal,
    timeout: settings.timeout,
    retry: settings.retry,
    validation: "off",
  };
}

/** `fetch` takes a header's value as text, whatever it is, and drops the white space around it. */
function asText(headers: HeadersInit): RequestHeaders {
  const entries = Symbol.iterator in headers ? [...(headers as Headers)] : Object.entries(headers);
  return Object.fromEntries(entries.map(([name, value]) => [name, value?.toString().trim()]));
}

function resolveUrl(input: unknown, { api }: Hosts): URL {
  if (typeof input !== "string" && tagOf(input) !== "URL") throw invalid("input", "a path, a URL or a Request", input);
  const text = String(input);
  const url = parseUrl(/^[a-z][a-z\d+.-]*:/i.test(text) ? text : `${api}/${text.replace(/^\//, "")}`);
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password) {
    throw new ArgumentError("input", '"input" must be a path, or an http or https URL without a password.');
  }
  url.hash = "";
  return url;
}

/** Adds the body's content type to `headers`, if they have none. */
async function bodyOf(content: unknown, headers: HeaderMap): Promise<ApiRequest["body"]> {
  if (content === undefined || content === null) return undefined;
  if (typeof content === "string") return content;
  if (tagOf(content) === "Object" && !(Symbol.asyncIterator in (content as object))) {
    throw invalid("body", "text, bytes, a form or a stream, so use JSON.stringify", content);
  }
  const length = headers["content-length"];
  const upload = await binaryBody(content, length === undefined ? undefined : Number(length));
  headers["content-type"] ??= upload.contentType;
  return upload;
}

export function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function operationOfDocument(body: Record<string, unknown>): Operation {
  const { query, operationName } = body;
  const tokens = typeof query === "string" ? tokensOf(query) : [];
  return graphqlOperation(body, tokens, !onlyReads(operationsIn(tokens, operationName as string | undefined)));
}

function pathOf({ origin, pathname }: URL, { api }: Hosts): string {
  const address = origin + pathname;
  return address.startsWith(`${api}/`) ? address.slice(api.length) : pathname;
}
