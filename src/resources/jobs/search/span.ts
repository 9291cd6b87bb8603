// Time as search knows it: whole seconds since 1970, in spans that include both ends.

export interface Span {
  from: number;
  to: number;
}

/** The end of a span that has none. Unlike `Infinity`, it survives JSON. */
const OPEN = 9_007_199_254_740_991;
export const ALL_TIME: Span = { from: -9_007_199_254_740_991, to: OPEN };

const MOMENT =
  /^(\d{4})(?:-(\d\d?)(?:-(\d\d?)(?:T(\d\d)(?::(\d\d)(?::(\d\d)(?:\.\d+)?)?)?(Z|[+-]\d\d(?::?\d\d)?)?)?)?)?$/i;
const RELATIVE = /^@today(?:([+-]\d{1,5})([dwmy])?)?$/i;
const DAY = 86_400;

export function toSeconds(time: string | undefined): number | undefined {
  const ms = Date.parse(time ?? "");
  return Number.isNaN(ms) ? undefined : Math.floor(ms / 1000);
}

/** Whether these are the ends of a span, in order, and each open or a time that a `Date` can hold. */
export function isSpan(from: unknown, to: unknown): boolean {
  const isTime = (time: unknown): boolean => typeof time === "number" && Math.abs(time) < 1e12;
  return (from === -OPEN || isTime(from)) && (to === OPEN || isTime(to)) && Number(from) <= Number(to);
}

export function intersect(a: Span, b: Span): Span {
  return { from: Math.max(a.from, b.from), to: Math.min(a.to, b.to) };
}

/** A date qualifier's value, or `undefined` for all time. */
export function formatSpan({ from, to }: Span): string | undefined {
  const format = (seconds: number): string => new Date(seconds * 1000).toISOString().replace(".000", "");
  if (from === -OPEN) return to === OPEN ? undefined : `<=${format(to)}`;
  return to === OPEN ? `>=${format(from)}` : `${format(from)}..${format(to)}`;
}

/** The span that a date qualifier's value stands for, or `undefined` if it is no date. */
export function parseSpan(value: string, now: Date): Span | undefined {
  const ends = value.split(/ *\.\. */);
  if (ends.length === 2) {
    const [first, last] = ends.map((end) => (end === "*" ? ALL_TIME : parseMoment(end, now)));
    return first && last && { from: first.from, to: last.to };
  }
  const [operator = ""] = /^[<>]=?/.exec(value) ?? [];
  const moment = parseMoment(value.slice(operator.length), now);
  if (!moment || operator === "") return moment;
  if (operator[0] === ">") return { from: operator === ">" ? moment.to + 1 : moment.from, to: OPEN };
  return { from: -OPEN, to: operator === "<" ? moment.from - 1 : moment.to };
}

/** A year, a month, a day or a time, each as long as its last part: `2024-03` is all of March. */
function parseMoment(text: string, now: Date): Span | undefined {
  const relative = RELATIVE.exec(text);
  if (relative) return dayFrom(now, Number(relative[1] ?? 0), relative[2]?.toLowerCase());
  const match = MOMENT.exec(text);
  if (!match) return undefined;
  const parts = match.slice(1, 7).filter(Boolean).map(Number);
  const start = utc(parts);
  const readBack = start.toISOString().split(/\D/).map(Number);
  if (parts.some((part, index) => part !== readBack[index])) return undefined;
  const end = utc([...parts.slice(0, -1), (parts.at(-1) as number) + 1]);
  const offset = offsetOf(match[7] ?? "Z");
  return { from: start.getTime() / 1000 - offset, to: end.getTime() / 1000 - offset - 1 };
}

function utc([year = 0, month = 1, day = 1, hour = 0, minute = 0, second = 0]: number[]): Date {
  return new Date(Date.UTC(year, month - 1, day, hour, minute, second));
}

function offsetOf(zone: string): number {
  const digits = zone.replace(/\D/g, "").padEnd(4, "0");
  return (zone[0] === "-" ? -60 : 60) * (Number(digits.slice(0, 2)) * 60 + Number(digits.slice(2)));
}

function dayFrom(now: Date, count: number, unit = "d"): Span {
  const by = (name: string): number => (unit === name ? count : 0);
  const day = [
    now.getUTCFullYear() + by("y"),
    now.getUTCMonth() + 1 + by("m"),
    now.getUTCDate() + by("d") + 7 * by("w"),
  ];
  const from = utc(day).getTime() / 1000;
  return { from, to: from + DAY - 1 };
}
