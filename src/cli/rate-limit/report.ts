import type { RateLimitBucket } from "../../index.js";
import { inline } from "../output/escape.js";
import { bar, type Color, columns, duration, paint } from "../output/layout.js";
import type { Forecast } from "./trend.js";

export function table(buckets: readonly (readonly [string, RateLimitBucket])[], now: number): string {
  const rows = buckets.map(([name, bucket]) => {
    const { remaining, limit } = bucket;
    const label = inline(name).replace(/^:+/, "");
    return [label, inline(`${remaining}`), inline(`${limit}`), bar(remaining, limit, 16), when(bucket.reset, now)];
  });
  const [heading, ...lines] = columns([["BUCKET", "LEFT", "LIMIT", "", "RESETS"], ...rows], [1, 2]);
  const painted = buckets.map(([, bucket], row) =>
    lines[row]?.replace(/[█░]+/, (text) => paint(colorOf(bucket), text)),
  );
  return `${[heading, ...painted].join("\n")}\n`;
}

/** One reading of one bucket, for `--watch`. */
export function watchLine(name: string, forecast: Forecast, now: number): string {
  const { remaining, limit, reset, per_minute, empty_at } = forecast;
  const outlook = empty_at === null ? "lasts until the reset" : `empty at ${when(empty_at, now)}`;
  const parts = [
    `${new Date(now).toISOString().slice(11, 19)}Z`,
    inline(name),
    paint(colorOf(forecast), inline(`${remaining} of ${limit} left`)),
    ...(per_minute === null ? [] : [`${per_minute}/min`, remaining === 0 ? "empty" : outlook]),
    `reset at ${when(reset, now)}`,
  ];
  return `${parts.join("  ")}\n`;
}

function colorOf({ remaining, limit }: RateLimitBucket): Color {
  if (remaining > limit / 4) return "green";
  return remaining > limit / 10 ? "yellow" : "red";
}

/** A time in seconds since the epoch, such as `10:30Z, in 30 min`. */
export function when(seconds: number, now: number): string {
  const time = new Date(seconds * 1000);
  if (Number.isNaN(time.getTime())) return "unknown";
  return `${time.toISOString().slice(11, 16)}Z, in ${duration(time.getTime() - now)}`;
}
