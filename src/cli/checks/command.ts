import { type Command, Option } from "commander";
import type { Hosts } from "../../client/contracts/hosts.js";
import { ChecksFailedError, type Client, type CommitCheck, NotReadyError } from "../../index.js";
import { isWorkflowRepository, workflowCommit } from "../actions.js";
import { type ConnectFlags, connect } from "../connect.js";
import { eventDefaults } from "../event.js";
import { EXIT, Failure, messageOf, usageError } from "../exit.js";
import { collect, issueNumber, milliseconds, nonEmpty, pollInterval } from "../input.js";
import { duration } from "../output/layout.js";
import { showWait } from "../output/progress.js";
import { write, writeJsonLines } from "../output/stdout.js";
import { repoOption, requireRepository } from "../repository.js";
import { ownCheckNames } from "./own-job.js";
import { checksTable, waitLine } from "./report.js";

interface Flags extends ConnectFlags {
  ref?: string;
  number?: number;
  only?: string[];
  requiredBy?: string;
  ignore?: string[];
  timeout: number;
  interval: number;
  json?: true;
  repo?: string;
}

const FOOTER = `
In Actions, the job that runs this command is not waited for.

Exit codes:
  0  all have passed
  1  one has failed
  4  some were still running at --timeout

Example:
  hubwright checks --only test --only lint --timeout 15m`;

export function addChecks(program: Command): void {
  program
    .command("checks")
    .summary("wait for a commit's checks")
    .description(
      "Waits until a commit's workflow runs, check runs and statuses have passed, or one has failed, and lists them.",
    )
    .option("--ref <ref>", "the commit, branch or tag (default in Actions: the event's commit)", nonEmpty)
    .addOption(
      new Option("--number <n>", "a pull request, for its head commit").argParser(issueNumber).conflicts("ref"),
    )
    .option("--only <check>", "a check that must appear and pass; repeat it for more", collect)
    .addOption(
      new Option("--required-by <branch>", "wait for the checks that this branch requires")
        .argParser(nonEmpty)
        .conflicts("only"),
    )
    .option("--ignore <check>", "a check that does not count; repeat it for more", collect)
    .addOption(new Option("--timeout <time>", "how long to wait").argParser(milliseconds).default(30 * 60_000, "30m"))
    .addOption(new Option("--interval <time>", "the time between looks").argParser(pollInterval).default(5000, "5s"))
    .option("--json", "print JSON Lines")
    .addOption(repoOption())
    .addHelpText("after", FOOTER)
    .action(checks);
}

async function checks(flags: Flags): Promise<void> {
  const { ignore = [], requiredBy, timeout, interval } = flags;
  const only = flags.only?.filter((name) => !ignore.includes(name));
  if (only?.length === 0) throw usageError("--ignore leaves none of the checks that --only names.");
  const { github, hosts } = connect(flags, { polls: true });
  const repo = requireRepository(flags.repo, hosts);
  const ref = flags.ref ?? (await findCommit(github, repo, hosts, flags.number));
  const own = isWorkflowRepository(repo, hosts) ? ownCheck(await ownCheckNames(github, repo, ref), flags) : [];

  let latest: CommitCheck[] = [];
  const startedAt = performance.now();
  const display = showWait(() => waitLine(latest, only ?? [], performance.now() - startedAt));
  const onProgress = (now: CommitCheck[]): void => {
    latest = now;
    display.redraw();
  };
  const print = (): Promise<void> => (flags.json ? writeJsonLines(latest) : write(checksTable(latest)));
  try {
    await github.repos
      .waitForChecks(
        { repo, ref, only, requiredBy, ignore: [...ignore, ...own], onProgress },
        { maxWait: timeout, interval },
      )
      .finally(display.end);
  } catch (error) {
    if (!(error instanceof ChecksFailedError || error instanceof NotReadyError)) throw error;
    // The checks decide the exit code, even if nobody reads the table.
    await Promise.allSettled([print()]);
    if (error instanceof ChecksFailedError) throw error;
    throw new Failure(`Gave up after ${duration(timeout)} (--timeout). ${messageOf(error)}`, EXIT.timedOut);
  }
  await print();
}

async function findCommit(github: Client, repo: string, hosts: Hosts, number: number | undefined): Promise<string> {
  const headOf = async (pull_number: number): Promise<string> =>
    (await github.pulls.get({ repo, pull_number })).head.sha;
  if (number !== undefined) return headOf(number);
  const event = eventDefaults(repo, hosts);
  if (event.head) return event.head;
  // A comment's event has its pull request's number alone, and there GITHUB_SHA is on the default branch.
  if (event.isPullRequest && event.number) return headOf(event.number);
  const commit = workflowCommit(repo, hosts);
  if (commit === undefined) throw usageError(`Give --ref or --number: the environment names no commit of ${repo}.`);
  return commit;
}

/** The name of this job's check, out of those that it may have. None if `--only` or `--ignore` names it. */
function ownCheck(names: string[], { only, requiredBy, ignore = [] }: Flags): string[] {
  if (names.some((name) => ignore.includes(name) || only?.includes(name))) return [];
  if (names.length <= 1) return names;
  // Where the checks are named, the job does not need to know its own.
  if (only || requiredBy) return [];
  throw usageError(
    `Cannot tell which of these checks is this job: ${names.join(", ")}. Name it with --ignore, or give the job the permission actions: read.`,
  );
}
