import { type Command, Option } from "commander";
import type { Client, Release, RequestEvent, UploadProgress } from "../../index.js";
import { workflowCommit } from "../actions.js";
import { type ConnectFlags, connect } from "../connect.js";
import { dryRunOption } from "../dry-run.js";
import { messageOf, usageError } from "../exit.js";
import { collect, nonEmpty, notAFlag, readText } from "../input.js";
import { showTransfer, sizeOf } from "../output/progress.js";
import { reportResult } from "../output/result.js";
import { clearStatus, tell } from "../output/stderr.js";
import { repoOption, requireRepository } from "../repository.js";
import { assetsFrom, namesAFile } from "./files.js";

interface Flags extends ConnectFlags {
  title?: string;
  notes?: string;
  notesFile?: string;
  generateNotes?: true;
  target?: string;
  draft?: true;
  prerelease?: true;
  latest?: "true" | "false" | "legacy";
  replace?: true;
  repo?: string;
}

export function addRelease(program: Command): void {
  program
    .command("release")
    .summary("publish a release with its files")
    .description("Publishes a release once all its files are uploaded, and prints its URL. It is safe to run again.")
    .argument("<tag>", "the release's tag", nonEmpty)
    .argument("[file...]", "the files to attach: each a path or a glob, with an optional #label", collect)
    .option("--title <text>", "the release's name", notAFlag)
    .option("--notes <text>", "the release's notes", notAFlag)
    .addOption(new Option("--notes-file <file>", "read the notes from a file; - is stdin").conflicts("notes"))
    .option("--generate-notes", "add the notes that GitHub writes")
    .option("--target <ref>", "where a new tag goes (default in Actions: the workflow's commit)", nonEmpty)
    .option("--draft", "leave it as a draft")
    .option("--prerelease", "mark it as a prerelease")
    .addOption(
      new Option("--latest [choice]", "whether it becomes the latest release, as in --latest=false")
        .choices(["true", "false", "legacy"])
        .preset("true"),
    )
    .option("--replace", "let a changed file replace that of a published release")
    .addOption(repoOption())
    .addOption(dryRunOption())
    .addHelpText("after", "\nExample:\n  hubwright release v1.2.0 dist/*.tar.gz --generate-notes")
    .action(release);
}

async function release(tag: string, files: string[], flags: Flags): Promise<void> {
  // What `release $UNSET dist/*` looks like from here. A release is announced at once, and cannot be taken back.
  if (await namesAFile(tag)) throw usageError(`"${tag}" is a file. Give the tag first.`);
  let wasWritten = false;
  const onRequest = ({ operation }: RequestEvent): void => {
    wasWritten ||= operation === "repos/create-release" || operation === "repos/update-release";
  };
  const { github, hosts } = connect(flags, { hooks: { onRequest } });
  const repo = requireRepository(flags.repo, hosts);
  const body = flags.notesFile === undefined ? flags.notes : await readText(flags.notesFile);
  const published = await github.releases.publish({
    repo,
    tag_name: tag,
    // GitHub would tag the default branch, which may have moved on since these files were built.
    target_commitish: flags.target ?? workflowCommit(repo, hosts),
    name: flags.title,
    body,
    generate_release_notes: flags.generateNotes,
    draft: flags.draft,
    prerelease: flags.prerelease,
    make_latest: flags.latest,
    assets: await assetsFrom(files),
    replace: flags.replace,
    onProgress: progressReporter(),
  });
  clearStatus();
  const unmet = unmetWishes(published, flags, wasWritten, body);
  if (unmet.length > 0) tell(`${published.tag_name} was already published, so ${unmet.join(", ")} had no effect.`);
  const sha = process.env.GITHUB_OUTPUT ? await commitOf(github, repo, published) : undefined;
  await reportResult({ id: published.id, url: published.html_url, sha });
}

/** The tag's commit, or where a draft will put its tag. The release is out by now, so a failure is only told. */
async function commitOf(github: Client, repo: string, release: Release): Promise<string | undefined> {
  const shaOf = async (ref: string): Promise<string> => (await github.repos.getCommit({ repo, ref, per_page: 1 })).sha;
  const tag = `tags/${release.tag_name}`;
  try {
    // GitHub ignores the target of a release whose tag was there before it.
    const tags = release.draft ? await github.git.listMatchingRefs({ repo, ref: tag }).all() : undefined;
    return await shaOf(tags?.every(({ ref }) => ref !== `refs/${tag}`) ? release.target_commitish : tag);
  } catch (error) {
    tell(`The step gets no output "sha": ${messageOf(error)}`);
    return undefined;
  }
}

/** Tells of each file once it is sent; on a terminal, a bar shows the one under way. */
function progressReporter(): (progress: UploadProgress) => void {
  const done = new Set<string>();
  return ({ name, sent, total }) => {
    if (sent < total) showTransfer(name, sent, total);
    else if (!done.has(name)) {
      done.add(name);
      tell(`Sent ${name} (${sizeOf(total)}).`);
    }
  };
}

/** A published release takes files, and nothing else. */
function unmetWishes(published: Release, flags: Flags, wasWritten: boolean, notes = ""): string[] {
  const words = (text: string | null | undefined): string => (text ?? "").replace(/\s+/g, " ").trim();
  return [
    flags.title && words(published.name) !== words(flags.title) && "--title",
    !words(published.body).includes(words(notes)) && (flags.notesFile ? "--notes-file" : "--notes"),
    flags.generateNotes && !wasWritten && "--generate-notes",
    flags.draft && !published.draft && "--draft",
    flags.prerelease && !published.prerelease && "--prerelease",
    flags.latest && !wasWritten && "--latest",
  ].filter((flag): flag is string => Boolean(flag));
}
