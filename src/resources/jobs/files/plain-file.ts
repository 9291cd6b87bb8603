// GitHub reads through a symbolic link and calls it a file, but writes to the link itself. Only a tree has the modes.
import { ArgumentError, ConflictError, NotFoundError, PaginationError } from "../../../errors/index.js";
import type { ContentFile, GitTree } from "../../../models/generated/types/index.js";
import { fromBase64 } from "../../../support/bytes.js";
import { oneLine } from "../../../support/text.js";
import type { Job } from "../job.js";
import { GET_BLOB, GET_TREE } from "../narrow-operations.js";
import { blobId } from "./blob-id.js";
import { inlineContent } from "./read.js";

type Entry = GitTree["tree"][number];

/**
 * Refuses a path that is a symbolic link or a submodule, or is below one of those or a file.
 * `file` is what the contents route gave for the path. Where that settles it, no request is sent.
 */
export async function checkPlainFile(
  job: Job,
  path: string,
  ref: string | undefined,
  file: ContentFile | undefined,
): Promise<void> {
  const segments = path.split("/");
  if (file ? !mayBeLink(file, path) : segments.length === 1) return;
  // A file that is not there has no entry of its own to read.
  const depth = file ? segments.length : segments.length - 1;
  let tree_sha = ref ?? "HEAD";
  for (const [index, name] of segments.slice(0, depth).entries()) {
    const entry = await entryIn(job, tree_sha, name);
    if (!entry) return;
    const isLast = index === segments.length - 1;
    if (!entry.mode.startsWith(isLast ? "100" : "040")) {
      const found = `"${oneLine(segments.slice(0, index + 1).join("/"))}" is ${await describeEntry(job, entry)}`;
      throw new ArgumentError(
        "path",
        isLast ? `${found}, and not a file.` : `${found}, so "${oneLine(path)}" cannot be written.`,
      );
    }
    tree_sha = entry.sha;
  }
}

/**
 * A link comes with its own blob id but its target's content, so the two do not match. They do not match for a large
 * or a transcoded file either.
 */
function mayBeLink(file: ContentFile, path: string): boolean {
  if (!/^[\da-f]{40}$/.test(file.sha)) return false;
  const bytes = inlineContent(file);
  return !bytes || blobId(bytes) !== file.sha || (file.path ?? path) !== path;
}

async function entryIn(job: Job, tree_sha: string, name: string): Promise<Entry | undefined> {
  try {
    const { tree, truncated } = await job.call<GitTree>(GET_TREE, { tree_sha });
    const entry = tree.find(({ path }) => path === name);
    if (entry || !truncated) return entry;
    throw new PaginationError(
      `GitHub cut short the tree that would show whether "${oneLine(name)}" is a symbolic link.`,
    );
  } catch (error) {
    // An empty repository has no tree, and a missing branch is for the write to report.
    if (error instanceof ConflictError || error instanceof NotFoundError) return undefined;
    throw error;
  }
}

async function describeEntry(job: Job, { mode, sha }: Entry): Promise<string> {
  if (mode === "160000") return `a submodule at commit ${oneLine(sha)}`;
  if (mode !== "120000") return mode === "040000" ? "a directory" : "a file";
  const { content } = await job.call<{ content: string }>(GET_BLOB, { file_sha: sha });
  return `a symbolic link to "${oneLine(new TextDecoder().decode(fromBase64(content)))}"`;
}
