// Packed text has a short code for each of the commonest words. gzip alone spends more on a word,
// and forgets it after 32 KB. A code that follows a lower-case letter stands for `_` and its word.
//
//   A to Z                            the first 26 words
//   a prefix, and then 0-9 or a-z     36 more words for each prefix
//   ` and any character               that character
import { compareNames } from "../../generator/names.js";
import { expand, PREFIXES } from "./unpack.js";

/** Makes packed text shorter. */
export type Shorten = (text: string) => string;

const WORD = /[a-z]{2,}/g;

/** Every bundle carries the whole list. With more words, a single resource would lose more than a `Client` gains. */
const MOST_WORDS = 26 + 36 * PREFIXES.length;

/** The words that the most of `texts` have. */
export function commonWords(texts: string[]): string[] {
  const counts = new Map<string, number>();
  for (const text of texts) for (const word of new Set(text.match(WORD))) counts.set(word, (counts.get(word) ?? 0) + 1);
  const ranked = [...counts].sort(([a, first], [b, second]) => second - first || compareNames(a, b));
  return ranked.slice(0, MOST_WORDS).map(([word]) => word);
}

export function shortener(words: string[]): Shorten {
  const codeOf = (index: number): string =>
    index < 26
      ? String.fromCharCode(65 + index)
      : PREFIXES.charAt(Math.floor((index - 26) / 36)) + ((index - 26) % 36).toString(36);
  const codes = new Map(words.map((word, index) => [word, codeOf(index)]));
  return (text) => {
    const short = text.replace(/(?:(?<=[a-z])_)?([a-z]{2,})|./gs, (whole, word?: string) => {
      if (word !== undefined) return codes.get(word) ?? whole;
      return /[A-Z`]/.test(whole) || PREFIXES.includes(whole) ? `\`${whole}` : whole;
    });
    if (expand(short, words) !== text) throw new Error(`The build cannot shorten ${text}`);
    return short;
  };
}
