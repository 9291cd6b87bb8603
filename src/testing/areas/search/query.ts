import { parseSpan } from "../../../resources/jobs/search/span.js";
import type { Context } from "../../server/context.js";
import { Unsupported, validationFailed } from "../../server/reply.js";
import { sameName } from "../../state/repository.js";

export type Test<T> = (item: T) => boolean;

/** Makes the test for a qualifier's value. `undefined` for a value that the fake does not know. */
export type Qualifier<T> = (value: string, context: Context) => Test<T> | undefined;

export interface Grammar<T> {
  qualifiers: Record<string, Qualifier<T>>;
  /** The fields that plain words are looked for in, by the names that `in:` has for them. */
  texts: Record<string, (item: T) => string | null | undefined>;
}

const TERM = /(-?)(?:([a-z][\w-]*):)?((?:"[^"]*"|\S)+)/gi;
/** Several of these widen a search, where any other qualifier narrows it. */
const SCOPES = ["repo", "org", "user"];
const DATES = /^(created|updated|closed|merged|pushed)$|-date$/;

export function parseSearch<T>(q: string, { qualifiers, texts }: Grammar<T>, context: Context): Test<T> {
  const tests: Test<T>[] = [];
  const scopes: Test<T>[] = [];
  const scopeNames: string[] = [];
  const words: string[] = [];
  const fields: string[] = [];
  const ranges = new Set<string>();
  for (const [term, minus, name, quoted = ""] of q.matchAll(TERM)) {
    if (/^(AND|OR|NOT)$|^\(|\)$/.test(term) || (minus && !name))
      throw new Unsupported(`the search operator in "${term}"`);
    const value = quoted.replaceAll('"', "").replace(/^@me$/, () => context.login);
    if (name === undefined) {
      words.push(value);
    } else if (name === "in" && value.split(",").every((field) => Object.hasOwn(texts, field))) {
      fields.push(...value.split(","));
    } else {
      const test = Object.hasOwn(qualifiers, name) ? qualifiers[name]?.(value, context) : undefined;
      if (!test) throw new Unsupported(`the search qualifier "${term}"`);
      // GitHub does not take two ranges of one kind to mean their overlap.
      if (!minus && ranges.has(name)) throw new Unsupported(`a second "${name}:" in one search`);
      if (!minus && DATES.test(name)) ranges.add(name);
      if (!minus && SCOPES.includes(name)) {
        scopes.push(test);
        scopeNames.push(value);
      } else tests.push(minus ? (item) => !test(item) : test);
    }
  }
  if (scopes.length > 1 && context.url.searchParams.get("advanced_search") === "true") {
    throw new Unsupported("an advanced search with several of repo:, org: and user:");
  }
  checkSearchable(context, q, words, scopeNames);

  const sources = Object.entries(texts).filter(([name]) => fields.length === 0 || fields.includes(name));
  for (const word of words.map(spaced))
    tests.push((item) => sources.some(([, text]) => spaced(text(item) ?? "").includes(word)));
  return (item) => (scopes.length === 0 || scopes.some((test) => test(item))) && tests.every((test) => test(item));
}

function checkSearchable(context: Context, q: string, words: string[], scopes: string[]): void {
  if (q.trim() === "") throw validationFailed("Search", "q", "missing");
  if (words.join(" ").length > 256)
    throw validationFailed("Search", "q", "invalid", "The search is longer than 256 characters.");
  const exists = (name: string): boolean =>
    context.world.accounts.has(name.toLowerCase()) ||
    context.visibleRepos.some((repo) => sameName(repo.fullName, name));
  if (scopes.length === 0 || scopes.some(exists)) return;
  const message =
    "The listed users and repositories cannot be searched either because the resources do not exist or you do not have permission to view them.";
  throw validationFailed("Search", "q", "invalid", message);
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
    const span = parseSpan(value, new Date(now));
    if (!span) throw validationFailed("Search", "q", "invalid", `"${value}" is not a recognized date/time format.`);
    return (item) => {
      const time = Date.parse(timeOf(item) ?? "") / 1000;
      return time >= span.from && time <= span.to;
    };
  };
}
