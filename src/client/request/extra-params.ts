import { oneLine } from "../../support/text.js";
import { isDate } from "../../support/values.js";
import type { Operation } from "../contracts/operation.js";
import type { Settings } from "../contracts/settings.js";
import type { Reporter } from "../observers/reporter.js";
import { isRead, parameterNames } from "./operation.js";
import type { Params } from "./url.js";

/** Octokit's options, and ours. Sent as fields, they could put a credential in a URL. */
const OPTIONS = ["headers", "request", "mediaType", "signal"];

/**
 * The operation with a place for the parameters that it does not list: those that GitHub is known to take,
 * and under `unknownParams: "send"` any other. What is left over is refused later.
 */
export function withExtraParams(
  operation: Operation,
  params: Params,
  settings: Settings,
  reporter: Reporter,
): Operation {
  const { id, unlisted = [], query = [], body = [], data } = operation;
  const sendsUnknown = settings.unknownParams === "send";
  if (unlisted.length === 0 && !sendsUnknown) return operation;
  const known = parameterNames(operation);
  const extra = Object.keys(params).filter((name) => params[name] !== undefined && !known.includes(name));
  const unknown = extra.filter((name) => sendsUnknown && !unlisted.includes(name) && !OPTIONS.includes(name));
  const hasJsonBody = !isRead(operation) && (data === undefined || data === "json");
  // An object that was spread in by accident has no form in a query.
  const ignored = unknown.filter((name) => !hasJsonBody && [params[name]].flat().some(isObject));
  const sent = unknown.filter((name) => !ignored.includes(name));
  for (const name of unknown.filter((name) => reporter.isNew(`unknown ${id} ${name}`))) {
    const outcome = ignored.includes(name) ? "left out, since a query cannot carry it" : "sent as it is";
    reporter.log("warn", () => `${id} has no parameter "${oneLine(name, 80)}", which is ${outcome}`);
  }
  return {
    ...operation,
    query: [...query, ...extra.filter((name) => unlisted.includes(name)), ...(hasJsonBody ? [] : sent)],
    ...(hasJsonBody && sent.length > 0 && { body: [...body, ...sent] }),
    ignored: [...(operation.ignored ?? []), ...ignored],
  };
}

function isObject(value: unknown): boolean {
  return Object(value) === value && !isDate(value);
}
