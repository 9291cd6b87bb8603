import type { Command } from "commander";
import { type BodyFlags, bodyFileOption, bodyOption, readBody } from "./body.js";
import { type ConnectFlags, connect } from "./connect.js";
import { dryRunOption } from "./dry-run.js";
import { eventDefaults } from "./event.js";
import { usageError } from "./exit.js";
import { issueNumber, nonEmpty } from "./input.js";
import { reportResult } from "./output/result.js";
import { repoOption, requireRepository } from "./repository.js";

interface Flags extends BodyFlags, ConnectFlags {
  number?: number;
  marker: string;
  author?: string;
  repo?: string;
}

/** It is stored in comments, so it must never change. */
const DEFAULT_MARKER = "default";

export function addComment(program: Command): void {
  program
    .command("comment")
    .summary("keep one comment on an issue or a pull request")
    .description("Makes a comment, or edits the one that an earlier run made, and prints its URL.")
    .addOption(bodyOption("the comment, in Markdown"))
    .addOption(bodyFileOption())
    .option("--marker <name>", "names the comment; each name keeps one of its own", nonEmpty, DEFAULT_MARKER)
    .option("--number <n>", "the issue or pull request (default in Actions: the event's)", issueNumber)
    .option("--author <login>", "the login that the token comments as (default: asked of GitHub)", nonEmpty)
    .addOption(repoOption())
    .addOption(dryRunOption())
    .addHelpText("after", "\nExample:\n  hubwright comment --marker coverage --body-file coverage.md")
    .action(comment);
}

async function comment(flags: Flags): Promise<void> {
  const { github, hosts } = connect(flags);
  const repo = requireRepository(flags.repo, hosts);
  const issue_number = flags.number ?? eventDefaults(repo, hosts).number;
  if (issue_number === undefined) {
    throw usageError(`Give --number: the environment names no issue or pull request of ${repo}.`);
  }
  const body = await readBody(flags);
  if (body === undefined) throw usageError("Give the comment with --body or --body-file.");
  // The step that was to write the text has probably failed, and the last report is worth more than none.
  if (body.trim() === "") throw usageError("The comment is empty.");
  const kept = await github.issues.upsertComment({
    repo,
    issue_number,
    body,
    marker: flags.marker,
    author: flags.author,
  });
  await reportResult({ id: kept.id, number: issue_number, url: kept.html_url });
}
