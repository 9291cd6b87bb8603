import { validationOption } from "../client/config/settings.js";
import { checkFunction, checkNames, invalid } from "../errors/arguments.js";
import { ArgumentError, ResponseValidationError, type ValidationIssue } from "../errors/index.js";
import { judge } from "../models/policy.js";
import type { ValidationMode } from "../models/validation-mode.js";
import { abridge, oneLine } from "../support/text.js";
import { isRecord } from "../support/values.js";
import type { WebhookName, WebhookPayload } from "./event-types.js";
import { EVENTS } from "./generated/events.js";

export interface ParseEventOptions {
  /** Default: `standard`. */
  validation?: ValidationMode | undefined;
  /** Called for each difference from its type that a payload is let through with. */
  onDrift?: ((drift: ValidationIssue & { event: string }) => unknown) | undefined;
}

/**
 * Checks a payload against the model of its event, and gives it back unchanged, with its type.
 * An event or an action that is newer than this package passes.
 *
 * @param name An event, such as `issues`, or one of its actions, such as `issues.opened`.
 * @throws ResponseValidationError if the payload is not what its type promises.
 */
export function parseEvent<Name extends WebhookName | (string & Record<never, never>)>(
  name: Name,
  payload: unknown,
  options?: ParseEventOptions,
): Name extends WebhookName ? WebhookPayload<Name> : Record<string, unknown>;
export function parseEvent(name: string, payload: unknown, options: ParseEventOptions = {}): unknown {
  checkNames(options, ["validation", "onDrift"], "option");
  checkFunction("onDrift", options.onDrift);
  const [event, action] = splitName(name);
  const checked = checkPayload(event, payload, validationOption(options.validation, "standard"), options.onDrift);
  if (action !== undefined && checked.action !== action) {
    throw new ArgumentError(
      "name",
      `The payload's action is not that of "${oneLine(name, 80)}". Pass "${event}" for any action.`,
    );
  }
  return checked;
}

export function checkPayload(
  event: string,
  payload: unknown,
  validation: ValidationMode,
  onDrift: ParseEventOptions["onDrift"],
): Record<string, unknown> {
  if (!isRecord(payload)) throw invalid("payload", "an object, as JSON.parse gives it", payload);
  const known = knownEvent(event);
  if (known === undefined || validation === "off") return payload;
  const isNewAction = typeof payload.action === "string" && !isKnownName(event, payload.action);
  // A new action may lack what all the known ones have, so only a wrong type counts against it.
  const { faults, drift } = judge(
    known.model,
    payload,
    isNewAction && validation === "strict" ? "standard" : validation,
  );
  const issues = isNewAction ? faults.filter(({ kind }) => kind === "wrong-type") : faults;
  if (issues.length > 0) {
    const shown = abridge(issues.map(({ path, message }) => `${path || "it"} ${message}`)).join("; ");
    throw new ResponseValidationError(
      `The payload of this ${event} event is not what its type promises: ${shown}. The error's "data" holds it.`,
      { status: 0, issues, data: payload, writeSucceeded: false },
    );
  }
  for (const issue of drift) onDrift?.({ ...issue, event });
  return payload;
}

/** The event and the action in a name. A `repository_dispatch` may have dots in its action. */
export function splitName(name: string): [event: string, action: string | undefined] {
  const parts = typeof name === "string" ? /^(\w+)(?:\.(.+))?$/s.exec(name) : null;
  if (parts === null)
    throw invalid("name", 'an event such as "pull_request", or an action such as "issues.opened"', name);
  return [parts[1] as string, parts[2]];
}

export function isKnownName(event: string, action: string | undefined): boolean {
  const actions = knownEvent(event)?.actions;
  return actions !== undefined && (action === undefined || event === "repository_dispatch" || actions.includes(action));
}

function knownEvent(event: string): (typeof EVENTS)[string] | undefined {
  return Object.hasOwn(EVENTS, event) ? EVENTS[event] : undefined;
}
