// Checks for the options of strategies and flows, whose values often come from files and variables.

import { copiedAlone } from "../client/config/auth.js";
import { invalid } from "../errors/arguments.js";
import { ArgumentError } from "../errors/index.js";

/** Text without the white space or byte-order mark around it. */
export function textField(name: string, value: unknown): string {
  const text = typeof value === "string" ? value.trim() : value;
  if (typeof text !== "string" || text === "") throw invalid(name, "some text", text);
  return text;
}

export function optionalText(name: string, value: unknown): string | undefined {
  return value === undefined ? undefined : textField(name, value);
}

/** A client id, a secret or another code that GitHub issued. */
export function codeField(name: string, value: unknown): string {
  return copiedAlone(textField(name, value), name, "value");
}

export function optionalCode(name: string, value: unknown): string | undefined {
  return value === undefined ? undefined : codeField(name, value);
}

/** An id, given as a number or as its digits. */
export function idField(name: string, value: unknown): number {
  const id = typeof value === "string" && /^\d+$/.test(value.trim()) ? Number(value) : value;
  if (!Number.isSafeInteger(id) || (id as number) < 1) throw invalid(name, "a whole number above 0", value);
  return id as number;
}

export function listField<T>(name: string, value: unknown, item: (name: string, value: unknown) => T): T[] | undefined {
  if (value === undefined) return undefined;
  if (!Array.isArray(value)) throw invalid(name, "an array", value);
  return value.map((entry) => item(name, entry));
}

/** Refuses more than one of `names`, and gives the one that is set. */
export function oneOf<Name extends string>(
  options: { [_ in Name]?: unknown },
  names: readonly Name[],
): Name | undefined {
  const [first, second] = names.filter((name) => options[name] !== undefined);
  if (second !== undefined) throw new ArgumentError(second, `Give "${first}" or "${second}", but not both.`);
  return first;
}
