import {
  checkFunction,
  checkMethods,
  checkNames,
  choiceOption,
  countOption,
  invalid,
  numberOption,
} from "../../errors/arguments.js";
import { ArgumentError } from "../../errors/index.js";
import type { ValidationMode } from "../../models/validation-mode.js";
import { hasFields, isRecord } from "../../support/values.js";
import type { HeaderMap } from "../contracts/api-request.js";
import type { Auth } from "../contracts/auth.js";
import type { Hooks } from "../contracts/hooks.js";
import type { KyHooks, KyOptions } from "../contracts/ky-hooks.js";
import type { ClientOptions } from "../contracts/options.js";
import type { Settings } from "../contracts/settings.js";
import { MemoryCache } from "../policies/memory-cache.js";
import { resolvePacing } from "../policies/pacing.js";
import { DEFAULT_RETRY, resolveRetry } from "../policies/retry.js";
import { toAuthenticator } from "./auth.js";
import { isHeaderValue, mergeHeaders } from "./headers.js";
import { resolveHosts } from "./hosts.js";
import { VERSION } from "./version.js";

const MEGABYTE = 1024 * 1024;

const OPTION_NAMES = [
  "auth",
  "baseUrl",
  "uploadUrl",
  "webUrl",
  "apiVersion",
  "userAgent",
  "headers",
  "fetch",
  "timeout",
  "retry",
  "rateLimit",
  "allowWrite",
  "cache",
  "cacheScope",
  "validation",
  "unknownParams",
  "perPage",
  "maxResponseBytes",
  "maxDownloadBytes",
  "hooks",
  "logger",
  "ky",
  "tracer",
] satisfies (keyof ClientOptions)[];

const HOOK_NAMES = [
  "onRequest",
  "onResponse",
  "onRetry",
  "onRateLimit",
  "onDrift",
  "onDeprecation",
] satisfies (keyof Hooks)[];

/** Reads the constructor's arguments in any of their forms. */
export function resolveSettings(
  first: Auth | ClientOptions | undefined,
  second: ClientOptions | undefined,
): Settings<unknown> {
  const options = gatherOptions(first, second);
  const { hooks = {}, logger = {}, allowWrite = true, cache = new MemoryCache(), cacheScope } = options;
  checkNames(hooks, HOOK_NAMES, "hook");
  for (const name of HOOK_NAMES) checkFunction(`hooks.${name}`, hooks[name]);
  checkFunction("fetch", options.fetch);
  if (typeof allowWrite !== "boolean" && typeof allowWrite !== "function") {
    throw invalid("allowWrite", "true, false or a function", allowWrite);
  }
  if (!isRecord(logger)) throw invalid("logger", "an object such as console", logger);
  for (const level of ["debug", "info", "warn"]) checkFunction(`logger.${level}`, logger[level]);
  if (cache !== false) checkMethods("cache", cache, ["get", "set", "delete"]);
  if (cacheScope !== undefined && (typeof cacheScope !== "string" || cacheScope === "")) {
    throw invalid("cacheScope", "a name", cacheScope);
  }
  if (options.tracer !== undefined) checkMethods("tracer", options.tracer, ["startSpan"]);
  const maxResponseBytes = numberOption("maxResponseBytes", options.maxResponseBytes, 128 * MEGABYTE, 1);
  return {
    auth: toAuthenticator(options.auth),
    hosts: resolveHosts(options),
    headers: defaultHeaders(options),
    fetch: options.fetch,
    kyHooks: kyHooks(options.ky),
    timeout: numberOption("timeout", options.timeout, 30_000, 1),
    retry: resolveRetry(options.retry, DEFAULT_RETRY),
    pacing: resolvePacing(options.rateLimit),
    allowWrite,
    cache,
    cacheScope,
    validation: validationOption(options.validation, "standard"),
    unknownParams: choiceOption("unknownParams", options.unknownParams ?? "refuse", ["refuse", "send"]),
    perPage: countOption("perPage", options.perPage, 100, 1),
    maxResponseBytes,
    maxDownloadBytes: options.maxDownloadBytes ?? maxResponseBytes,
    hooks,
    logger,
    tracer: options.tracer,
  };
}

export function validationOption(value: ValidationMode | undefined, fallback: ValidationMode): ValidationMode {
  return choiceOption("validation", value ?? fallback, ["standard", "strict", "off", "report"]);
}

function kyHooks(options: KyOptions = {}): KyHooks {
  checkNames(options, ["hooks"], "ky option");
  const { hooks = {} } = options;
  checkNames(hooks, ["beforeRequest", "afterResponse"], "ky.hooks option");
  const { beforeRequest = [], afterResponse = [] } = hooks;
  for (const [name, list] of Object.entries({ beforeRequest, afterResponse })) {
    if (!Array.isArray(list) || list.some((hook) => typeof hook !== "function")) {
      throw invalid(`ky.hooks.${name}`, "an array of functions", list);
    }
  }
  return { beforeRequest, afterResponse };
}

function gatherOptions(first: Auth | ClientOptions | undefined, second: ClientOptions | undefined): ClientOptions {
  const startsWithOptions = hasFields(first) && !("authorize" in first);
  if (startsWithOptions && second !== undefined) {
    throw new ArgumentError("options", "Give a token and options, or options alone, but not two sets of options.");
  }
  const options = startsWithOptions ? (first as ClientOptions) : (second ?? {});
  checkNames(options, OPTION_NAMES, "option");
  if (startsWithOptions || first === undefined) return options;
  if (options.auth !== undefined) {
    throw new ArgumentError("auth", 'Credentials were given twice: as the first argument and as "auth".');
  }
  return { ...options, auth: first as Auth };
}

function defaultHeaders({
  apiVersion = "2022-11-28",
  userAgent = `hubwright/${VERSION}`,
  headers,
}: ClientOptions): HeaderMap {
  for (const [name, value] of Object.entries({ apiVersion, userAgent })) {
    if (!isHeaderValue(value) || value.trim() === "") throw invalid(name, "Latin-1 text on one line", value);
  }
  const own = { accept: "application/vnd.github+json", "user-agent": userAgent, "x-github-api-version": apiVersion };
  return mergeHeaders(own, headers);
}
