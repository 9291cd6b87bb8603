import { checkNames, choiceOption, invalid, numberOption } from "../../errors/arguments.js";
import { ArgumentError } from "../../errors/index.js";
import { hasFields } from "../../support/values.js";
import { mergeHeaders } from "../config/headers.js";
import { validationOption } from "../config/settings.js";
import type { ApiRequest, Upload } from "../contracts/api-request.js";
import type { Operation } from "../contracts/operation.js";
import type { RequestOptions, StarMediaOptions } from "../contracts/options.js";
import type { Settings } from "../contracts/settings.js";
import { secretFields } from "../observers/redact.js";
import { resolveRetry } from "../policies/retry.js";
import { applyFormats, needsOwner, withSafeFilters } from "./formats.js";
import { stringifyJson } from "./json.js";
import { isRead, parameterFor, parameterNames, splitRoute } from "./operation.js";
import { resolveRepository } from "./repository.js";
import { isSafePost } from "./safe-post.js";
import { buildQuery, fillPath, type Params, withQuery } from "./url.js";

export type CallOptions = RequestOptions | StarMediaOptions;

export const CALL_OPTION_NAMES = [
  "signal",
  "headers",
  "timeout",
  "retry",
  "validation",
  "media",
  "query",
  "body",
  "stable",
] satisfies (keyof RequestOptions)[];

const REPOSITORY = "/{owner}/{repo}";
const BY_NAME = `/repos${REPOSITORY}`;

/** Checks a call's arguments and builds its request. It throws `ArgumentError`, and sends nothing. */
export function prepareRequest(
  operation: Operation,
  given: Params,
  options: CallOptions,
  settings: Settings,
): ApiRequest {
  const [method, template] = splitRoute(operation);
  checkNames(given, parameterNames(operation), `parameter of ${operation.name ?? operation.id}`);
  checkOptions(options);
  const { hosts } = settings;
  const repository = template.includes(REPOSITORY) ? resolveRepository(given.owner, given.repo, hosts) : undefined;
  const params = applyFormats(operation, given, typeof repository === "object" ? repository.owner : undefined);
  const path =
    typeof repository === "number"
      ? fillPath(template.replace(BY_NAME, `/repositories/${repository}`), params)
      : fillPath(template, { ...params, ...repository });
  const body = buildBody(operation, method, params, options.body);
  const media = options.media && `application/vnd.github.${options.media}+json`;
  const headers = { ...settings.headers };
  if (operation.anonymous) delete headers.authorization;
  const accept = operation.accept ?? media;
  if (accept) headers.accept = accept;
  if (body) headers["content-type"] = body.type;
  const urlOf = (fields: Params): string =>
    withQuery(hosts[operation.host ?? "api"] + path, queryOf(operation, fields, options.query));
  const sent = withSafeFilters(operation, params);
  const url = urlOf(sent);
  return {
    operation,
    method,
    url,
    givenUrl: sent === params ? undefined : urlOf(params),
    headers: options.headers === undefined ? headers : mergeHeaders(headers, options.headers),
    body: body?.content,
    secrets: secretFields({ ...params, ...options.query, ...options.body }),
    isWrite: !isRead(operation) && !operation.safe && !isSafePost(method, url, hosts),
    read: "text",
    urgent: options.urgent,
    signal: options.signal,
    timeout: numberOption("timeout", options.timeout, settings.timeout, 1),
    retry: resolveRetry(options.retry, settings.retry),
    validation: validationOption(options.validation, settings.validation),
  };
}

/** A copy of a method's first argument as an object; a repository alone stands for `{ repo }`. */
export function toParams(operation: Operation, params: unknown): Params {
  if (hasFields(params)) return { ...params };
  if (params === undefined) return {};
  if (typeof params !== "object" && operation.route.includes(REPOSITORY)) return { repo: params };
  throw invalid("params", "an object", params);
}

/** The repository's id, if the call gives one where its name is needed, as on a route that GitHub serves only by name. */
export function idNeedingName(operation: Operation, params: Params): number | undefined {
  const { route } = operation;
  const { owner, repo } = params;
  if (typeof repo !== "number" || owner !== undefined || !route.includes(REPOSITORY)) return undefined;
  return !route.includes(` ${BY_NAME}`) || needsOwner(operation, params) ? repo : undefined;
}

export function checkOptions(options: CallOptions): void {
  // `urgent` is internal, so an error does not name it among the known options.
  checkNames(options?.urgent ? { ...options, urgent: undefined } : options, CALL_OPTION_NAMES, "option");
  const { signal, media, query, body, stable } = options;
  if (signal !== undefined && typeof signal?.throwIfAborted !== "function")
    throw invalid("signal", "an AbortSignal", signal);
  if (media !== undefined) choiceOption("media", media, ["full", "text-match", "star"]);
  if (stable !== undefined && typeof stable !== "boolean") throw invalid("stable", "true or false", stable);
  if (query !== undefined && !hasFields(query)) throw invalid("query", "an object", query);
  if (body !== undefined && !hasFields(body)) throw invalid("body", "an object", body);
}

function queryOf(operation: Operation, params: Params, extra: Params | undefined): string {
  const fields: Record<string, unknown> = {};
  for (const name of operation.query ?? []) fields[name] = params[parameterFor(operation, name)];
  for (const name in extra) if (extra[name] !== undefined) fields[name] = extra[name];
  return buildQuery(fields);
}

interface Body {
  content: string | Upload;
  type: string;
}

function buildBody(operation: Operation, method: string, params: Params, extra: Params | undefined): Body | undefined {
  const isWhole = operation.data !== undefined && !(operation.data === "json" && hasFields(params.data));
  if (extra !== undefined && (isWhole || isRead(operation))) {
    throw new ArgumentError("body", 'This call sends no JSON body, so the option "body" has no place.');
  }
  if (operation.data === "upload") {
    const upload = params.data as Upload;
    return { content: upload, type: upload.contentType };
  }
  if (operation.data === "text") {
    if (typeof params.data !== "string") throw invalid("data", "a string", params.data);
    return { content: params.data, type: "text/plain; charset=utf-8" };
  }
  if (isWhole) {
    if (!operation.raw) throw invalid("data", "an object", params.data);
    return { content: stringifyJson(params.data, "data"), type: "application/json" };
  }

  const named = (operation.body ?? []).map((name) => [operation.renamed?.[name] ?? name, params[name]] as const);
  const whole = operation.data ? Object.entries(params.data as Params) : [];
  const fields = [...named, ...whole, ...Object.entries(extra ?? {})].filter(([, value]) => value !== undefined);
  const takesBody = operation.data !== undefined || (operation.body !== undefined && method !== "DELETE");
  if (fields.length === 0 && !takesBody) return undefined;
  return { content: stringifyJson(Object.fromEntries(fields)), type: "application/json" };
}
