import { type Command, InvalidArgumentError } from "commander";
import { withEnvironment } from "../client/config/environment.js";
import { resolveHosts } from "../client/config/hosts.js";
import type { Hosts } from "../client/contracts/hosts.js";
import { Client, fileCache, type Hooks, type RateLimitEvent } from "../index.js";
import { nonEmpty } from "./input.js";
import { duration } from "./output/layout.js";
import { showCountdown } from "./output/progress.js";
import { tell } from "./output/stderr.js";
import { tellUsage } from "./output/usage.js";

export interface ConnectFlags {
  cache?: string;
  usage?: true;
  dryRun?: true;
}

/** Adds the flags of every subcommand that calls GitHub. */
export function addConnectOptions(command: Command): void {
  command
    .option("--cache <dir>", "keep replies in this folder, so that a later run pays only for changes", cacheFolder)
    .option("--usage", "say on stderr where the quota went");
}

/**
 * A client for the environment's host and token, and where that host answers.
 * Without `--cache`, only a command that polls keeps replies, since no other reads the same thing twice.
 */
export function connect(
  flags: ConnectFlags,
  { hooks, polls = false }: { hooks?: Hooks; polls?: boolean } = {},
): { github: Client; hosts: Hosts } {
  // The library logs each rate limit right after it has called the hook, which has then said all there is to say.
  let isTold = false;
  const onRateLimit = (limit: RateLimitEvent): void => {
    isTold = true;
    // Otherwise the error that follows says the same, and a failure is one line.
    if (limit.willWait) announceWait(limit);
  };
  const warn = (message: string): void => {
    if (!isTold) tell(message.replace(/^hubwright: /, ""));
    isTold = false;
  };
  const options = withEnvironment({
    logger: { warn },
    hooks: { ...hooks, onRateLimit },
    ...(!polls && { cache: false }),
    ...(flags.cache !== undefined && { cache: fileCache(flags.cache), cacheScope: cacheScope() }),
    ...(flags.dryRun && { allowWrite: false }),
  });
  const github = new Client(options);
  if (flags.usage) process.once("exit", () => tellUsage(github.rateLimit.usage()));
  return { github, hosts: resolveHosts(options) };
}

/**
 * Whoever names one folder twice says that the two tokens are one caller. But a runner's folder can outlive a job,
 * and the next job's token may be another repository's. Stored entries are found by this name, so it must stay.
 */
function cacheScope(): string {
  return `hubwright-command:${process.env.GITHUB_REPOSITORY ?? ""}`;
}

function cacheFolder(value: string): string {
  // gh's flag of this name takes a time, and private replies would land in a folder that nobody expects.
  if (/^(\d+[smh])+$/.test(value)) throw new InvalidArgumentError(`It must be a folder, such as ./${value}.`);
  return nonEmpty(value);
}

function announceWait({ method, url, resource, secondary, retryAfter }: RateLimitEvent): void {
  const limit = `the ${secondary ? "secondary" : resource} rate limit`;
  tell(`${method} ${url} met ${limit}; waiting ${duration(retryAfter)}`);
  showCountdown(`Waiting for ${limit}`, retryAfter);
}
