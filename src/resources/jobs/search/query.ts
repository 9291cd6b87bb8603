import { ArgumentError } from "../../../errors/index.js";
import { oneLine } from "../../../support/text.js";
import { ALL_TIME, formatSpan, intersect, parseSpan, type Span } from "./span.js";

/** A caller's query, taken apart so that it can be asked of any span of time. */
export interface Query {
  /** The caller's own date range. */
  span: Span;
  /** Whether an `OR` may bind more loosely than the date that is added. */
  hasLooseOr: boolean;
  within(span: Span): string;
}

interface Term {
  text: string;
  /** The white space before it, kept so that the rest of the query reaches GitHub as it was written. */
  gap: string;
  /** How many parentheses it is inside. */
  depth: number;
}

const TERM = /(\s*)([()]|(?:"(?:\\.|[^"\\])*"|[^\s()])+)/g;

/**
 * Takes the caller's qualifiers on `field` out of `q`, since GitHub does not intersect two of a kind.
 * Its advanced syntax does, but lets `OR` join qualifiers: there such a query is bracketed whole.
 */
export function parseQuery(q: string, field: string, syntax: "classic" | "advanced" | "either"): Query {
  const terms = termsOf(q);
  const sort = terms.find(({ text }) => /^sort:/i.test(text));
  if (sort) throw new ArgumentError("q", `"q" has ${oneLine(sort.text, 80)}, but a complete search is sorted by date.`);
  const hasOr = terms.some(({ text, depth }) => text === "OR" && depth === 0);
  // The parenthesis of `panic()` is part of a word, and opens no group.
  const hasGroup = terms.some(({ text, gap }, index) => text === "(" && (index === 0 || gap !== ""));
  const isAdvanced = syntax === "advanced" || (syntax === "either" && hasGroup);
  if (isAdvanced && hasOr) return withDate(`(${q.trim()})`, field, ALL_TIME, false);

  let span = ALL_TIME;
  const kept: Term[] = [];
  for (const [index, term] of terms.entries()) {
    const isDate = term.text.toLowerCase().startsWith(`${field}:`) && !(isAdvanced && term.depth > 0);
    if (!isDate || terms[index - 1]?.text === "NOT") {
      // An AND goes with the date that stood before it.
      if (term.text !== "AND" || kept.length > 0) kept.push(term);
      continue;
    }
    if (syntax !== "classic" && [terms[index - 1]?.text, terms[index + 1]?.text].includes("OR")) {
      throw new ArgumentError("q", `"q" joins a date with OR, which needs advanced_search: "true".`);
    }
    span = intersect(span, spanIn(term.text, field));
    if (kept.at(-1)?.text === "AND") kept.pop();
  }
  const rest = kept.map(({ gap, text }) => gap + text).join("");
  return withDate(rest.trim(), field, span, hasOr && syntax === "either");
}

function withDate(rest: string, field: string, span: Span, hasLooseOr: boolean): Query {
  const within = (part: Span): string => {
    const dates = formatSpan(part);
    return dates ? `${rest} ${field}:${dates}`.trim() : rest;
  };
  return { span, hasLooseOr, within };
}

function spanIn(qualifier: string, field: string): Span {
  const span = parseSpan(qualifier.slice(field.length + 1).replaceAll('"', ""), new Date());
  if (span) return span;
  throw new ArgumentError(
    "q",
    `"q" has ${oneLine(qualifier, 80)}, which is not a date or a range such as ${field}:2024-01-01..2024-06-30.`,
  );
}

function termsOf(q: string): Term[] {
  let depth = 0;
  return Array.from(q.matchAll(TERM), ([, gap = "", text = ""]) => {
    if (text === "(") depth++;
    if (text === ")" && depth > 0) depth--;
    return { text, gap, depth };
  });
}
