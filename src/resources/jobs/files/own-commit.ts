import type { Commit, FileCommit, ReposGetContentResult } from "../../../models/generated/types/index.js";
import { operations } from "../../generated/operations/repos.js";
import { Author } from "../author.js";
import { ifFound, type Job } from "../job.js";
import { getContent } from "./read.js";
import type { ReposWriteFileParams } from "./types.js";

/** A write that got no answer. */
interface LostWrite extends Pick<ReposWriteFileParams, "path" | "message" | "author" | "committer"> {
  ref: string | undefined;
  /** The file's blob id before the write, as written, and now. */
  before: string | undefined;
  written: string;
  present: string | undefined;
}

const MOST_COMMITS = 20;

/**
 * The commit that the write made, among those that changed the file since. Another writer can commit the same
 * bytes, so the message and the writer must be ours too. `null` if there are too many commits to tell.
 */
export async function findOwnCommit(job: Job, write: LostWrite): Promise<FileCommit["commit"] | undefined | null> {
  const { path, ref, before, written, present } = write;
  const { items, next } = await job.firstPage<Commit>(operations().listCommits, { path, sha: ref }, MOST_COMMITS);
  const author = new Author(job);
  for (const candidate of items) {
    // The list may be newer than `present`, unless the file has had no other commit.
    const id = items.length === 1 ? present : await idAt(job, path, candidate.sha);
    if (id === before) return undefined;
    if (id !== written || !(await isOwn(candidate, write, author))) continue;
    const { sha, node_id, html_url, parents, commit } = candidate;
    return { sha, node_id, html_url, parents, url: commit.url, message: commit.message, tree: commit.tree };
  }
  return next === undefined ? undefined : null;
}

async function idAt(job: Job, path: string, ref: string): Promise<string | undefined> {
  const content = await ifFound(job.call<ReposGetContentResult>(getContent(), { path, ref }));
  return Array.isArray(content) ? undefined : content?.sha;
}

async function isOwn({ commit, author: account }: Commit, write: LostWrite, own: Author): Promise<boolean> {
  // Git tidies a message's white space.
  const words = (text: string): string => text.replace(/\s+/g, " ").trim();
  if (words(commit.message) !== words(write.message)) return false;
  const author = write.author ?? write.committer;
  if (!author) return !account?.login || own.is(account as { login: string; type: string });
  const matches = (given: LostWrite["author"], found: Commit["commit"]["author"]): boolean =>
    !given || (given.name === found?.name && given.email.toLowerCase() === found.email?.toLowerCase());
  return matches(author, commit.author) && matches(write.committer, commit.committer);
}
