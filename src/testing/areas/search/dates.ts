// The values of a date qualifier. The client has a parser too, and this one shares no code with it, so each checks the other.

/** From the first millisecond, up to but not including the second. */
type Period = [start: number, end: number];

const FOREVER: Period = [Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY];
/** The fields of a time, in the order that they are written. */
const FIELDS = ["FullYear", "Month", "Date", "Hours", "Minutes", "Seconds"] as const;
const STEPS = { d: ["Date", 1], w: ["Date", 7], m: ["Month", 1], y: ["FullYear", 1] } as const;

/** A date, a comparison such as `>=2024-03`, or a range such as `2023..*`. `undefined` for anything else. */
export function parsePeriod(value: string, now: number): Period | undefined {
  const [, first, last] = /^(.+?)\.\.(.+)$/.exec(value) ?? [];
  if (first && last) {
    const [from, to] = [first, last].map((text) => (text === "*" ? FOREVER : periodOf(text, now)));
    return from && to && [from[0], to[1]];
  }
  const [, operator = "", text = ""] = /^([<>]=?)?(.*)$/.exec(value) ?? [];
  const period = periodOf(text, now);
  if (!period) return undefined;
  const [start, end] = period;
  const compared: Record<string, Period> = {
    "<": [FOREVER[0], start],
    "<=": [FOREVER[0], end],
    ">": [end, FOREVER[1]],
    ">=": [start, FOREVER[1]],
  };
  return compared[operator] ?? period;
}

/** A date lasts as long as its last field: `2024-03` is all of March. */
function periodOf(text: string, now: number): Period | undefined {
  const [isRelative, count = 0, unit = "d"] = /^@today(?:([+-]\d{1,5})([dwmy])?)?$/.exec(text.toLowerCase()) ?? [];
  if (isRelative) {
    const [field, size] = STEPS[unit as keyof typeof STEPS];
    const day = moved(new Date(now).setUTCHours(0, 0, 0, 0), field, Number(count) * size);
    return [day, moved(day, "Date", 1)];
  }

  const [, clock = text, sign, hours = 0, minutes = 0] =
    /^(.+T[\d:]+)(?:\.\d+)?(?:Z|([+-])(\d\d):?(\d\d)?)?$/i.exec(text) ?? [];
  const given = clock.toUpperCase().replace(/-(\d)(?!\d)/g, "-0$1");
  const field = FIELDS[given.split(/\D/).length - 1];
  const whole = given + "0000-01-01T00:00:00.000Z".slice(given.length);
  const time = Date.parse(whole);
  // `Date` would take the 30th of February for a day in March.
  if (!field || !/^\d{4}(\D\d\d)*$/.test(given) || new Date(time).toJSON() !== whole) return undefined;
  const offset = (sign === "-" ? -60_000 : 60_000) * (Number(hours) * 60 + Number(minutes));
  return [time - offset, moved(time, field, 1) - offset];
}

function moved(time: number, field: (typeof FIELDS)[number], by: number): number {
  const date = new Date(time);
  return date[`setUTC${field}`](date[`getUTC${field}`]() + by);
}
