const COLORS = { red: 31, green: 32, yellow: 33 };

export type Color = keyof typeof COLORS;

/** `text` in colour, if stdout is a terminal that wants it. */
export function paint(color: Color, text: string): string {
  const { NO_COLOR, TERM } = process.env;
  return process.stdout.isTTY && !NO_COLOR && TERM !== "dumb" ? `\x1b[${COLORS[color]}m${text}\x1b[39m` : text;
}

/** A bar that is empty only at nothing, and full only at everything. */
export function bar(part: number, whole: number, width = 20): string {
  const between = Math.min(Math.max(Math.round((part / whole) * width), 1), width - 1);
  const filled = part <= 0 ? 0 : part >= whole ? width : between;
  return "█".repeat(filled) + "░".repeat(width - filled);
}

/** Rows as lines, with their cells lined up. `right` holds the columns that are aligned to the right. */
export function columns(rows: readonly string[][], right: readonly number[] = []): string[] {
  const widths = (rows[0] ?? []).map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0)));
  const pad = (cell: string, column: number): string =>
    right.includes(column) ? cell.padStart(widths[column] ?? 0) : cell.padEnd(widths[column] ?? 0);
  return rows.map((row) => row.map(pad).join("  ").trimEnd());
}

/** A wait, such as `42 s` or `59 min`, rounded up. */
export function duration(milliseconds: number): string {
  const seconds = Math.max(0, Math.ceil(milliseconds / 1000));
  return seconds < 120 ? `${seconds} s` : `${Math.ceil(seconds / 60)} min`;
}
