import { type Command, Option } from "commander";
import { ArgumentError } from "../../index.js";
import { workflowCommit } from "../actions.js";
import { connect, WITH_WARNINGS } from "../connect.js";
import { usageError } from "../exit.js";
import { nonEmpty, readText } from "../input.js";
import { inline } from "../output/escape.js";
import { clearStatus } from "../output/stderr.js";
import { write } from "../output/stdout.js";
import { repoOption, requireRepository } from "../repository.js";
import { progressReporter } from "./progress.js";

interface Flags {
  title?: string;
  notes?: string;
  notesFile?: string;
  generateNotes?: true;
  target?: string;
  draft?: true;
  prerelease?: true;
  replace?: true;
  repo?: string;
}

export function addRelease(program: Command): void {
  program
    .command("release")
    .summary("publish a release with its files")
    .description("Publishes a release once all its files are uploaded, and prints its URL. It is safe to run again.")
    .argument("<tag>", "the release's tag", nonEmpty)
    .argument("[file...]", "the files to attach")
    .option("--title <text>", "the release's name")
    .option("--notes <text>", "the release's notes")
    .addOption(new Option("--notes-file <file>", "read the notes from a file; - is stdin").conflicts("notes"))
    .option("--generate-notes", "add the notes that GitHub writes")
    .option("--target <ref>", "where a new tag goes (default in Actions: the workflow's commit)", nonEmpty)
    .option("--draft", "leave it as a draft")
    .option("--prerelease", "mark it as a prerelease")
    .option("--replace", "let a changed file replace that of a published release")
    .addOption(repoOption())
    .addHelpText("after", "\nExample:\n  hubwright release v1.2.0 dist/*.tar.gz --generate-notes")
    .action(release);
}

async function release(tag: string, files: string[], flags: Flags): Promise<void> {
  const { github, hosts } = connect(WITH_WARNINGS);
  const repo = requireRepository(flags.repo, hosts);
  const { html_url } = await github.releases
    .publish({
      repo,
      tag_name: tag,
      // GitHub would tag the default branch, which may have moved on since these files were built.
      target_commitish: flags.target ?? workflowCommit(repo, hosts),
      name: flags.title,
      body: flags.notesFile === undefined ? flags.notes : await readText(flags.notesFile),
      generate_release_notes: flags.generateNotes,
      draft: flags.draft,
      prerelease: flags.prerelease,
      assets: files,
      replace: flags.replace,
      onProgress: progressReporter(),
    })
    .catch(inFlagTerms);
  clearStatus();
  await write(`${inline(html_url)}\n`);
}

/** The library's advice names its parameters. */
function inFlagTerms(error: unknown): never {
  if (!(error instanceof ArgumentError)) throw error;
  throw usageError(error.message.replace("replace: true", "--replace").replace('another "name"', "another name"));
}
