import { nearest } from "../support/nearest.js";
import { oneLine } from "../support/text.js";
import { hasFields, isRecord, tagOf } from "../support/values.js";
import { ArgumentError } from "./index.js";

/**
 * Refuses what is not an object, and any defined field that is not `known`. `what` is the word for
 * one field, such as `hook` or `retry option`.
 */
export function checkNames(value: unknown, known: readonly string[], what: string): void {
  if (!hasFields(value)) throw invalid(holderOf(what), "an object", value);
  for (const name in value) {
    if (value[name] === undefined || known.includes(name)) continue;
    const help = helpWith(name, known, what);
    throw new ArgumentError(name, `Unknown ${what} "${oneLine(name, 80)}". ${help}`);
  }
}

function holderOf(what: string): string {
  if (what.startsWith("parameter")) return "params";
  return what.includes(" ") ? what.replace(/ option$|^field of (an? )?/, "") : `${what}s`;
}

function helpWith(name: string, known: readonly string[], what: string): string {
  if (what.startsWith("parameter") && /^(signal|headers|timeout|retry|request|mediaType)$/.test(name)) {
    return "Options such as signal, headers and media go in a second argument, after the parameters.";
  }
  const guess = nearest(name, known);
  return guess ? `Did you mean "${guess}"?` : `Known: ${known.join(", ") || "none"}.`;
}

/** The error for a value of the wrong kind. It shows no string, which could be a misplaced token. */
export function invalid(name: string, expected: string, value: unknown): ArgumentError {
  return new ArgumentError(name, `"${name}" must be ${expected}, but is ${kindOf(value)}.`);
}

/** A number of at least `least`; `Infinity` means no bound. */
export function numberOption(name: string, value: unknown, fallback: number, least = 0): number {
  if (value === undefined) return fallback;
  if (typeof value !== "number" || !(value >= least)) throw invalid(name, `a number of at least ${least}`, value);
  return value;
}

/** A whole number of at least `least`; `Infinity` means no bound. */
export function countOption(name: string, value: unknown, fallback: number, least = 0): number {
  const count = numberOption(name, value, fallback, least);
  if (Math.floor(count) !== count) throw invalid(name, "a whole number", value);
  return count;
}

export function choiceOption<T extends string>(name: string, value: T, choices: readonly T[]): T {
  if (!choices.includes(value)) throw new ArgumentError(name, `"${name}" must be one of: ${choices.join(", ")}.`);
  return value;
}

export function checkFunction(name: string, value: unknown): void {
  if (value !== undefined && typeof value !== "function") throw invalid(name, "a function", value);
}

export function checkMethods(name: string, value: unknown, methods: readonly string[]): void {
  if (!isRecord(value) || methods.some((method) => typeof value[method] !== "function")) {
    throw invalid(name, `an object with the methods ${methods.join(", ")}`, value);
  }
}

export function kindOf(value: unknown): string {
  if (typeof value === "string") return value === "" ? "empty" : "a string";
  if (Array.isArray(value)) return "an array";
  if (isRecord(value)) return hasFields(value) ? "an object" : `an instance of ${tagOf(value)}`;
  return /function|symbol|bigint/.test(typeof value) ? `a ${typeof value}` : String(value);
}
