import type { Command } from "commander";
import { serverTime } from "../errors/limit-headers.js";
import type { Client, RateLimitBucket } from "../index.js";
import { hasNoLimits } from "../resources/jobs/auth/probe.js";
import { type ConnectFlags, connect } from "./connect.js";
import { EXIT, Failure, usageError } from "./exit.js";
import { wholeNumber } from "./input.js";
import { inline } from "./output/escape.js";
import { bar, type Color, columns, duration, paint } from "./output/layout.js";
import { write, writeJson } from "./output/stdout.js";

interface Flags extends ConnectFlags {
  json?: true;
  min?: number;
  resource?: string;
}

interface Quota {
  buckets: Map<string, RateLimitBucket>;
  /** GitHub's clock, since a runner's may be off. */
  now: number;
}

/** The buckets that most people look for come first. */
const FIRST = ["core", "search", "code_search", "graphql"];

export function addRateLimit(program: Command): void {
  program
    .command("rate-limit")
    .summary("show the quota that is left")
    .description("Shows the quota that is left in each bucket. Asking costs none.")
    .option("--json", "print JSON")
    .option("--min <n>", "exit with 3 if fewer requests are left in core", wholeNumber)
    .option("--resource <bucket>", "show this bucket alone, and apply --min to it")
    .addHelpText("after", "\nExample:\n  hubwright rate-limit --min 500")
    .action(rateLimit);
}

async function rateLimit(flags: Flags): Promise<void> {
  const { json, min = 0, resource } = flags;
  const quota = await fetchQuota(connect(flags).github);
  if (quota === undefined) return json ? writeJson({ resources: {} }) : write("This server has no rate limits.\n");

  const name = resource ?? "core";
  const bucket = quota.buckets.get(name);
  if (bucket === undefined)
    throw usageError(`There is no bucket "${name}". Known: ${[...quota.buckets.keys()].join(", ")}.`);
  const shown = resource === undefined ? [...quota.buckets] : [[name, bucket] as const];
  const printed = json ? writeJson({ resources: Object.fromEntries(shown) }) : write(table(shown, quota.now));
  if (bucket.remaining >= min) return printed;

  // The shortfall decides the exit code, even if nobody reads the table.
  await Promise.allSettled([printed]);
  const outlook = min > bucket.limit ? `Its limit is ${bucket.limit}` : `Reset: ${resetTime(bucket, quota.now)}`;
  throw new Failure(`The ${name} bucket has ${bucket.remaining} left, and needs ${min}. ${outlook}.`, EXIT.noQuota);
}

/** `undefined` from a server that has its limits turned off. */
async function fetchQuota(github: Client): Promise<Quota | undefined> {
  try {
    const { data, headers } = await github.rateLimit.get().withResponse();
    const rank = (name: string): number => (FIRST.includes(name) ? FIRST.indexOf(name) : FIRST.length);
    const buckets = Object.entries(data.resources).filter(([, bucket]) => typeof bucket?.remaining === "number");
    return {
      buckets: new Map(buckets.sort(([a], [b]) => rank(a) - rank(b))),
      now: serverTime(headers, Date.now()),
    };
  } catch (error) {
    if (hasNoLimits(error)) return undefined;
    throw error;
  }
}

function table(buckets: readonly (readonly [string, RateLimitBucket])[], now: number): string {
  const rows = buckets.map(([name, bucket]) => {
    const { remaining, limit } = bucket;
    const label = inline(name).replace(/^:+/, "");
    return [label, inline(`${remaining}`), inline(`${limit}`), bar(remaining, limit, 16), resetTime(bucket, now)];
  });
  const [heading, ...lines] = columns([["BUCKET", "LEFT", "LIMIT", "", "RESETS"], ...rows], [1, 2]);
  const painted = buckets.map(([, bucket], row) =>
    lines[row]?.replace(/[█░]+/, (text) => paint(colorOf(bucket), text)),
  );
  return `${[heading, ...painted].join("\n")}\n`;
}

function colorOf({ remaining, limit }: RateLimitBucket): Color {
  if (remaining > limit / 4) return "green";
  return remaining > limit / 10 ? "yellow" : "red";
}

function resetTime({ reset }: RateLimitBucket, now: number): string {
  const time = new Date(reset * 1000);
  if (Number.isNaN(time.getTime())) return "unknown";
  return `${time.toISOString().slice(11, 16)}Z, in ${duration(time.getTime() - now)}`;
}
