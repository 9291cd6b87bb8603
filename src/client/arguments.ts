import { ArgumentError } from "../errors/index.js";
import { isRecord } from "../errors/is-record.js";
import { oneLine } from "../errors/text.js";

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

/** False for a Promise, a Map, a URL and the like, which would read as an object without fields. */
export function hasFields(value: unknown): value is Record<string, unknown> {
  const tag = tagOf(value);
  return tag === "Object" || tag === "Module";
}

/** A value's built-in class. Unlike `instanceof`, it is right under fake timers and in a sandbox too. */
export function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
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

/** The candidate that `name` is most likely a slip for. */
export function nearest(name: string, candidates: readonly string[]): string | undefined {
  const plain = (text: string): string => text.slice(0, 80).toLowerCase().replace(/[_-]/g, "");
  const wanted = plain(name);
  let best: string | undefined;
  let least = Math.max(2, Math.floor(wanted.length / 3)) + 1;
  for (const candidate of candidates) {
    const distance = editDistance(wanted, plain(candidate));
    if (distance < least) [best, least] = [candidate, distance];
  }
  return best ?? candidates.find((candidate) => wanted.length > 1 && plain(candidate).endsWith(wanted));
}

function editDistance(from: string, to: string): number {
  let row = Array.from({ length: to.length + 1 }, (_, index) => index);
  for (let i = 0; i < from.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < to.length; j++) {
      const replace = (row[j] as number) + (from[i] === to[j] ? 0 : 1);
      next.push(Math.min(replace, (row[j + 1] as number) + 1, (next[j] as number) + 1));
    }
    row = next;
  }
  return row[to.length] as number;
}
