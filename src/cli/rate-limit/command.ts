import { setTimeout as sleep } from "node:timers/promises";
import type { Command } from "commander";
import { serverTime } from "../../errors/limit-headers.js";
import type { Client, RateLimitBucket } from "../../index.js";
import { hasNoLimits } from "../../resources/jobs/auth/probe.js";
import { type ConnectFlags, connect } from "../connect.js";
import { EXIT, Failure, usageError } from "../exit.js";
import { pollInterval, wholeNumber } from "../input.js";
import { write, writeJson, writeJsonLines } from "../output/stdout.js";
import { table, watchLine, when } from "./report.js";
import { Trend } from "./trend.js";

interface Flags extends ConnectFlags {
  json?: true;
  min?: number;
  resource?: string;
  watch?: true;
  interval?: number;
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
    .option("--watch", "keep asking, and show the rate of spending and when each bucket will be empty")
    .option("--interval <time>", "the time between readings of --watch (default: 10s)", pollInterval)
    .addHelpText("after", "\nExample:\n  hubwright rate-limit --min 500")
    .action(rateLimit);
}

async function rateLimit(flags: Flags): Promise<void> {
  if (flags.interval && !flags.watch) throw usageError("--interval needs --watch.");
  const { github } = connect(flags);
  const trends = new Map<string, Trend>();
  for (;;) {
    const quota = await fetchQuota(github);
    if (!quota) return flags.json ? writeJson({ resources: {} }) : write("This server has no rate limits.\n");
    const { resource } = flags;
    if (!quota.buckets.has(resource ?? "core")) {
      throw usageError(`There is no bucket "${resource ?? "core"}". Known: ${[...quota.buckets.keys()].join(", ")}.`);
    }
    const shown = [...quota.buckets].filter(([name]) => name === (resource ?? name));
    if (!flags.watch) {
      const printed = flags.json ? writeJson({ resources: Object.fromEntries(shown) }) : write(table(shown, quota.now));
      return checkMinimum(quota, flags, printed);
    }
    await checkMinimum(quota, flags, printTrends(shown, quota.now, trends, flags));
    await sleep(flags.interval ?? 10_000);
  }
}

function printTrends(
  buckets: [string, RateLimitBucket][],
  now: number,
  trends: Map<string, Trend>,
  flags: Flags,
): Promise<void> {
  const forecasts = buckets.map(([name, bucket]) => {
    const trend = trends.get(name) ?? new Trend();
    trends.set(name, trend);
    return [name, trend.add(bucket, now)] as const;
  });
  if (flags.json) return writeJsonLines([{ time: Math.round(now / 1000), resources: Object.fromEntries(forecasts) }]);
  // A dozen buckets that nobody uses would bury the others.
  const used = forecasts.filter(([name, { used }]) => used > 0 || name === (flags.resource ?? "core"));
  return write(used.map(([name, forecast]) => watchLine(name, forecast, now)).join(""));
}

async function checkMinimum(
  quota: Quota,
  { min = 0, resource: name = "core" }: Flags,
  printed: Promise<void>,
): Promise<void> {
  const bucket = quota.buckets.get(name) as RateLimitBucket;
  if (bucket.remaining >= min) return printed;

  // The shortfall decides the exit code, even if nobody reads the table.
  await Promise.allSettled([printed]);
  const outlook = min > bucket.limit ? `Its limit is ${bucket.limit}` : `Reset: ${when(bucket.reset, quota.now)}`;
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
