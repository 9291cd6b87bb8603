import type { Command } from "commander";
import type { Hosts } from "../../client/contracts/hosts.js";
import type { Client } from "../../index.js";
import { blobId } from "../../resources/jobs/files/blob-id.js";
import { branchName } from "../../resources/jobs/names.js";
import { abridge } from "../../support/text.js";
import { workflowBranch } from "../actions.js";
import { type BodyFlags, bodyFileOption, bodyOption, readBody } from "../body.js";
import { type ConnectFlags, connect } from "../connect.js";
import { dryRunOption } from "../dry-run.js";
import { eventDefaults } from "../event.js";
import { usageError } from "../exit.js";
import { collect, nonEmpty } from "../input.js";
import { showWait } from "../output/progress.js";
import { reportResult } from "../output/result.js";
import { tell } from "../output/stderr.js";
import { repoOption, requireRepository } from "../repository.js";
import { readFileList } from "./file-list.js";
import { type LocalFiles, readLocalFiles } from "./files.js";

interface Flags extends BodyFlags, ConnectFlags {
  filesFrom?: string[];
  branch: string;
  title: string;
  base?: string;
  message?: string;
  draft?: true;
  force?: true;
  repo?: string;
}

export function addPr(program: Command): void {
  program
    .command("pr")
    .summary("commit files to a branch, and keep its pull request")
    .description(
      "Commits files to a branch, opens or updates its pull request, and prints its URL. It is safe to run again.",
    )
    .argument("[file...]", "the files to commit; one that is not on disk is deleted", collect)
    .option("--files-from <file>", "read more files' names, parted by NULs or line ends; - is stdin", collect)
    .requiredOption("--branch <name>", "the branch that gets the commit", branchFlag)
    .requiredOption("--title <text>", "the pull request's title", nonEmpty)
    .addOption(bodyOption("the pull request's description"))
    .addOption(bodyFileOption())
    .option("--base <name>", "the branch to merge into (default in Actions: the workflow's)", branchFlag)
    .option("--message <text>", "the commit's message (default: the title)", nonEmpty)
    .option("--draft", "open it as a draft")
    .option("--force", "rebuild the branch on its base, dropping its other commits")
    .addOption(repoOption())
    .addOption(dryRunOption())
    .addHelpText(
      "after",
      '\nExample:\n  hubwright pr package.json package-lock.json --branch deps --title "Update dependencies"',
    )
    .action(pr);
}

async function pr(args: string[], flags: Flags): Promise<void> {
  const { branch, title, force } = flags;
  const { github, hosts } = connect(flags);
  const repo = requireRepository(flags.repo, hosts);
  const lists = flags.filesFrom ?? [];
  if ([...lists, flags.bodyFile].filter((path) => path === "-").length > 1) {
    throw usageError("Only one flag can read stdin.");
  }
  const files = readLocalFiles([args, ...(await Promise.all(lists.map(readFileList)))].flat());
  const body = await readBody(flags);
  const { base, from, isOpen } = await findTarget(github, repo, hosts, flags);
  if (base === branch) throw usageError(`--branch and the base are both ${base}. Give the commit a branch of its own.`);

  // A scheduled job mostly finds nothing new. It must then leave no branch, nor propose again what has been merged.
  const isNeedless = (force || !isOpen) && (await isAllIn(github, repo, from, files));
  if (isNeedless && !isOpen) {
    tellOfMissing(files, []);
    return tell(`No file differs from ${base}, so no pull request is needed.`);
  }
  const display = showWait(() => `Committing to ${branch}`);
  const { sha, commit, changed } = await github.repos
    .commitFiles({ repo, branch, from, message: flags.message ?? title, files: Object.fromEntries(files), force })
    .finally(display.end);
  if (isNeedless)
    return tell(`No file differs from ${base}, so ${branch} is reset to it, which closes its pull request.`);
  tellOfMissing(files, changed);
  tell(
    commit
      ? `Committed ${commit.sha.slice(0, 7)} to ${branch}: ${listed(files, changed)}.`
      : `${branch} is up to date.`,
  );

  // Whoever has marked it ready for review is not overruled.
  const pull = await github.pulls.upsert({
    repo,
    head: branch,
    base,
    title,
    body,
    draft: isOpen ? undefined : flags.draft,
  });
  await reportResult({ id: pull.id, number: pull.number, url: pull.html_url, sha });
}

/** The branch to merge into, where a new branch starts, and whether that pull request is open already. */
async function findTarget(
  github: Client,
  repo: string,
  hosts: Hosts,
  flags: Flags,
): Promise<{ base: string; from: string; isOpen: boolean }> {
  const workflow = workflowBranch(repo, hosts);
  const named = flags.base ?? eventDefaults(repo, hosts).base ?? workflow?.name;
  const open = await github.pulls.list({ repo, head: flags.branch, base: named }).all();
  const bases = open.map((pull) => pull.base.ref);
  const base = named ?? (bases.length === 1 ? bases[0] : undefined) ?? (await github.repos.get(repo)).default_branch;
  // The files were made from the workflow's commit. On a later one they would undo what has changed since.
  const from = (base === workflow?.name && workflow.sha) || `refs/heads/${base}`;
  return { base, from, isOpen: bases.includes(base) };
}

/** Whether the commit `from` has every file just as it is on disk. */
async function isAllIn(github: Client, repo: string, from: string, files: LocalFiles): Promise<boolean> {
  if (files.size === 0) return true;
  const entries = new Map(
    (await github.git.listTree({ repo, tree_sha: from }).all()).map((entry) => [entry.path, entry]),
  );
  return [...files].every(([path, file]) => {
    const entry = entries.get(path);
    if (!file || !entry) return !file && !entry;
    return entry.sha === blobId(file.content) && entry.mode === (file.mode ?? entry.mode);
  });
}

/** A file that is nowhere may have been deleted by an earlier run, or its name may be mistyped. */
function tellOfMissing(files: LocalFiles, changed: readonly string[]): void {
  const missing = [...files].filter(([path, file]) => !file && !changed.includes(path)).map(([path]) => path);
  if (missing.length > 0) tell(`Neither on disk nor on the branch: ${abridge(missing).join(", ")}.`);
}

function listed(files: LocalFiles, paths: readonly string[]): string {
  return abridge(paths.map((path) => (files.get(path) ? path : `${path} (deleted)`))).join(", ");
}

function branchFlag(value: string): string {
  return branchName(nonEmpty(value).trim());
}
