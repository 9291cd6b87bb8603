/** Makes outside text fit for a message or a log line: one line, bounded, no control characters. */
export function oneLine(text: string, maxLength = 500): string {
  const line = text
    .slice(0, maxLength * 4)
    .replace(/[\p{Cc}\s\u202a-\u202e\u2066-\u2069]+/gu, " ")
    .trim();
  return line.length > maxLength ? `${line.slice(0, maxLength)}…` : line;
}

/** Ends `text` with a full stop, unless it has its own closing mark or ends in a URL. */
export function sentence(text: string): string {
  return /[.!?\u2026]$|:\/\/\S+$/.test(text) ? text : `${text}.`;
}

/** The first few `clauses`, and a count of the rest. */
export function abridge(clauses: string[], most = 5): string[] {
  return clauses.length > most ? [...clauses.slice(0, most), `and ${clauses.length - most} more`] : clauses;
}
