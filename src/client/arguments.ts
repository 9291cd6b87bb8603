import { ArgumentError } from "../errors/index.js";
import { isRecord } from "../errors/is-record.js";
import { oneLine } from "../errors/text.js";

/** Refuses what is not an object, and any defined field that is not `known`. */
export function checkNames(value: unknown, known: readonly string[], what: string): void {
  if (!isRecord(value))
    throw new ArgumentError(what, `Expected an object with each ${what}, but got ${kindOf(value)}.`);
  for (const name in value) {
    if (value[name] === undefined || known.includes(name)) continue;
    const guess = nearest(name, known);
    const help = guess ? `Did you mean "${guess}"?` : `Known: ${known.join(", ") || "none"}.`;
    throw new ArgumentError(name, `Unknown ${what} "${oneLine(name, 80)}". ${help}`);
  }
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

function kindOf(value: unknown): string {
  if (typeof value === "string") return value === "" ? "empty" : "a string";
  if (Array.isArray(value)) return "an array";
  if (isRecord(value)) return "an object";
  return typeof value === "function" ? "a function" : String(value);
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
