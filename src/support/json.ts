// Sixteen digits where a value begins. They come first and are spelled out, because only then does V8 skip ahead.
const LONG_NUMBER = /\d\d\d\d\d\d\d\d\d\d\d\d\d\d\d\d(?<=(?:^|[:,[])\s*-?\d{16})/;
/** Converting digits to a bigint takes more than linear time. */
const MOST_DIGITS = 1000;

/** As `JSON.parse`, but an integer beyond 2^53 becomes a `bigint`. */
export function parseJson(text: string): unknown {
  const rounded: unknown = JSON.parse(text);
  if (!LONG_NUMBER.test(text)) return rounded;
  const quoted = quoteUnsafeIntegers(text);
  return quoted.length === text.length ? rounded : restoreIntegers(rounded, JSON.parse(quoted));
}

/** `text` must be valid JSON. */
function quoteUnsafeIntegers(text: string): string {
  const token = /\\.|"|-?\d[\d.eE+-]*/g;
  const parts: string[] = [];
  let inString = false;
  let copied = 0;
  for (let match = token.exec(text); match; match = token.exec(text)) {
    const [found] = match;
    if (found === '"') inString = !inString;
    if (inString || !/^-?\d{16,}$/.test(found) || Number.isSafeInteger(Number(found))) continue;
    if (found.length > MOST_DIGITS) throw new SyntaxError(`An integer has over ${MOST_DIGITS} digits`);
    parts.push(text.slice(copied, match.index), `"${found}"`);
    copied = token.lastIndex;
  }
  return parts.join("") + text.slice(copied);
}

/** Walks both parses side by side, without recursion, since a reply can nest to any depth. */
function restoreIntegers(rounded: unknown, quoted: unknown): unknown {
  type Holder = Record<string, unknown>;
  const root: Holder = { value: rounded };
  const pending: [Holder, Holder][] = [[root, { value: quoted }]];
  for (let pair = pending.pop(); pair; pair = pending.pop()) {
    const [target, source] = pair;
    for (const [key, value] of Object.entries(target)) {
      const exact = source[key];
      if (typeof value === "number" && typeof exact === "string") target[key] = BigInt(exact);
      else if (typeof value === "object" && value !== null) pending.push([value as Holder, exact as Holder]);
    }
  }
  return root.value;
}
