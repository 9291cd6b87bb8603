// GitHub's search syntax.
import type { Context } from "../../server/context.js";
import { type Refusal, Unsupported, validationFailed } from "../../server/reply.js";
import { sameName } from "../../state/repository.js";
import { parsePeriod } from "./dates.js";

export type Test<T> = (item: T) => boolean;

/** Makes the test for a qualifier's value. `undefined` for a value that the fake does not know. */
export type Qualifier<T> = (value: string, context: Context) => Test<T> | undefined;

export interface Grammar<T> {
  qualifiers: Record<string, Qualifier<T>>;
  /** The fields that plain words are looked for in, by the names that `in:` has for them. */
  texts: Record<string, (item: T) => string | null | undefined>;
}

const TOKEN = /[()]|(?:"[^"]*"|[^\s()])+/g;
const TERM = /^(-?)(?:([a-z][\w-]*):)?(.+)$/is;
/** Several of these widen a search, where any other qualifier narrows it. */
const SCOPES = ["repo", "org", "user"];
const DATES = /^(created|updated|closed|merged|pushed)$|-date$/;
const MOST_OPERATORS = 5;

interface Search<T> {
  test: Test<T>;
  /** From a `sort:` qualifier, such as `created-asc`. */
  sort: string | undefined;
}

function invalidSearch(message: string): Refusal {
  return validationFailed("Search", "q", "invalid", message);
}

/** In an advanced search, a space between two scopes means "and", as between any other terms. */
export function parseSearch<T>(
  q: string,
  { qualifiers, texts }: Grammar<T>,
  context: Context,
  isAdvanced = false,
): Search<T> {
  const all = q.match(TOKEN) ?? [];
  const valuesOf = (name: string): string[] =>
    all.flatMap((token) => (token.startsWith(`${name}:`) ? token.slice(name.length + 1).split(",") : []));
  const fields = valuesOf("in");
  const unknown = fields.find((field) => !Object.hasOwn(texts, field));
  if (unknown !== undefined) throw new Unsupported(`the search qualifier "in:${unknown}"`);
  const sources = Object.entries(texts).filter(([name]) => fields.length === 0 || fields.includes(name));
  const tokens = all.filter((token) => !/^(in|sort):/.test(token));
  checkSearchable(context, q, tokens, SCOPES.flatMap(valuesOf));

  const term = (token: string): Test<T> => {
    const [, minus, name, quoted = ""] = TERM.exec(token) ?? [];
    const value = quoted.replaceAll('"', "").replace(/^@me$/, () => context.login);
    const word = spaced(value);
    const test =
      name === undefined
        ? (item: T) => word === "  " || sources.some(([, text]) => spaced(text(item) ?? "").includes(word))
        : Object.hasOwn(qualifiers, name) && qualifiers[name]?.(value, context);
    if (!test) throw new Unsupported(`the search qualifier "${token}"`);
    return minus ? (item) => !test(item) : test;
  };
  const operand = (): Test<T> => {
    const token = tokens.shift();
    if (token === undefined || token === ")") throw invalidSearch("The search query contains invalid syntax.");
    if (token !== "NOT" && token !== "(") return term(token);
    const inner = token === "(" ? alternatives() : operand();
    if (token === "NOT") return (item) => !inner(item);
    tokens.shift();
    return inner;
  };
  const conjunction = (): Test<T> => {
    const [tests, scopes, names]: [Test<T>[], Test<T>[], string[]] = [[], [], []];
    while (tokens.length > 0 && tokens[0] !== "OR" && tokens[0] !== ")") {
      if (tokens[0] === "AND") tokens.shift();
      const name = /^([\w-]+):/.exec(tokens[0] ?? "")?.[1] ?? "";
      // GitHub does not take two ranges of one kind to mean their overlap.
      if (DATES.test(name) && !name.startsWith("-") && names.includes(name))
        throw new Unsupported(`a second "${name}:" in one search`);
      names.push(name);
      (SCOPES.includes(name) && !isAdvanced ? scopes : tests).push(operand());
    }
    return (item) => (scopes.length === 0 || scopes.some((test) => test(item))) && tests.every((test) => test(item));
  };
  const alternatives = (): Test<T> => {
    const tests = [conjunction()];
    while (tokens[0] === "OR" && tokens.shift()) tests.push(conjunction());
    return (item) => tests.some((test) => test(item));
  };

  // Outside an advanced search, the qualifiers hold for every alternative.
  const shared =
    isAdvanced || tokens.includes("(") || !tokens.includes("OR") ? [] : tokens.filter((token) => TERM.exec(token)?.[2]);
  if (shared.length > 0)
    tokens.splice(0, Infinity, ...shared, "(", ...tokens.filter((token) => !shared.includes(token)), ")");
  const test = alternatives();
  if (tokens.length > 0) throw invalidSearch("The search query contains invalid syntax.");
  return { test, sort: valuesOf("sort")[0] };
}

function checkSearchable(context: Context, q: string, tokens: string[], scopes: string[]): void {
  if (q.trim() === "") throw validationFailed("Search", "q", "missing");
  const operators = tokens.filter((token) => /^(AND|OR|NOT)$/.test(token));
  const words = tokens.filter((token) => !TERM.exec(token)?.[2] && !operators.includes(token));
  if (words.join(" ").length > 256) throw invalidSearch("The search is longer than 256 characters.");
  if (operators.length > MOST_OPERATORS) throw invalidSearch("More than five AND / OR / NOT operators were used.");
  const exists = (name: string): boolean =>
    name === "@me" ||
    context.world.accounts.has(name.toLowerCase()) ||
    context.visibleRepos.some((repo) => sameName(repo.fullName, name));
  if (scopes.length === 0 || scopes.some((name) => exists(name.replaceAll('"', "")))) return;
  throw invalidSearch(
    "The listed users and repositories cannot be searched either because the resources do not exist or you do not have permission to view them.",
  );
}

/** Text as its words, each between spaces, so that only whole words match. */
function spaced(text: string): string {
  return ` ${
    text
      .toLowerCase()
      .match(/[\p{L}\p{N}]+/gu)
      ?.join(" ") ?? ""
  } `;
}

export function named<T>(namesOf: (item: T) => readonly (string | null | undefined)[]): Qualifier<T> {
  return (value) => (item) => namesOf(item).some((name) => name && sameName(name, value));
}

export function oneOf<T>(tests: Record<string, Test<T>>): Qualifier<T> {
  return (value) => (Object.hasOwn(tests, value) ? tests[value] : undefined);
}

export function dated<T>(timeOf: (item: T) => string | undefined): Qualifier<T> {
  return (value, { now }) => {
    const period = parsePeriod(value, new Date(now).getTime());
    if (!period) throw validationFailed("Search", "q", "invalid", `"${value}" is not a recognized date/time format.`);
    return (item) => {
      const time = Date.parse(timeOf(item) ?? "");
      return time >= period[0] && time < period[1];
    };
  };
}

export function flag<T>(test: Test<T>): Qualifier<T> {
  return oneOf({ true: test, false: (item) => !test(item) });
}

/** A number, a comparison such as `>=5`, or a range such as `1..10` or `5..*`. */
export function counted<T>(countOf: (item: T) => number): Qualifier<T> {
  return (value) => {
    const [, operator = "", first = "", last] = /^([<>]=?)?(\d+|\*)(?:\.\.(\d+|\*))?$/.exec(value) ?? [];
    if (first === "") throw invalidSearch(`"${value}" is not a numeric value.`);
    const bound = (text: string, open: number): number => (text === "*" ? open : Number(text));
    const from = operator.startsWith("<") ? 0 : bound(first, 0) + Number(operator === ">");
    const to = operator.startsWith(">") ? Infinity : bound(last ?? first, Infinity) - Number(operator === "<");
    return (item) => countOf(item) >= from && countOf(item) <= to;
  };
}
