// The files that a caller gives, checked, and then compared with a tree.
import { checkNames, choiceOption, invalid } from "../../../errors/arguments.js";
import { ArgumentError, PaginationError } from "../../../errors/index.js";
import { toBytes } from "../../../support/bytes.js";
import { oneLine } from "../../../support/text.js";
import { hasFields } from "../../../support/values.js";
import { DIRECTORY, readTree } from "../git/trees.js";
import type { Job } from "../job.js";
import { readPath } from "../names.js";
import { blobId } from "./blob-id.js";
import { checkFileSize } from "./file-size.js";

export const EMPTY_TREE = "4b825dc642cb6eb9a060e54bf8d69288fbee4904";
export const SUBMODULE = "160000";
const PLAIN = "100644";
const KINDS: Record<string, string> = { "040000": "directory", "120000": "symbolic link", "160000": "submodule" };

export interface Change {
  path: string;
  mode: string | undefined;
  /** The id of the new blob or of a submodule's commit, or `null` for a deletion. */
  sha: string | null;
  bytes?: Uint8Array;
}

export interface Plan {
  deletions: Change[];
  writes: Change[];
  /** Whether the deletions leave nothing of the tree. */
  isEmptied: boolean;
}

export function readChanges(files: unknown): Change[] {
  if (!hasFields(files)) throw invalid("files", "an object with a field for each path", files);
  const changes = new Map<string, Change>();
  for (const [given, file] of Object.entries(files)) {
    const path = readPath("files", given);
    // Windows and macOS take these spellings for ".git" too, so Git refuses to check them out.
    if (!path || /\/\.?$|\0|(^|\/)(\.\.|(\.git|git~1)[. ]*)(\/|$)/i.test(given)) {
      throw refuse(given, "is not a path that Git allows for a file");
    }
    if (changes.has(path)) throw refuse(path, "is given twice");
    changes.set(path, file === null ? { path, mode: undefined, sha: null } : readWrite(path, file));
  }
  for (const { path, sha } of changes.values()) {
    const parent = sha && parentsOf(path).find((name) => changes.get(name)?.sha);
    if (parent) throw refuse(parent, "is given both as a file and as a directory");
  }
  return [...changes.values()];
}

function readWrite(path: string, file: unknown): Change {
  const fields = hasFields(file) && !toBytes(file) ? file : { content: file };
  checkNames(fields, ["content", "mode"], "field of a file");
  const { content, mode } = fields as { content: unknown; mode: string | undefined };
  const bytes = toBytes(content);
  if (!bytes) throw refuse(path, "must be text, bytes, { content, mode }, or null to delete it");
  checkFileSize("files", path, bytes);
  if (mode !== undefined) choiceOption("mode", mode, [PLAIN, "100755", "120000", SUBMODULE]);
  if (mode !== SUBMODULE) return { path, mode, sha: blobId(bytes), bytes };
  if (/^[\da-f]{40}$/.test(content as string)) return { path, mode, sha: content as string };
  throw refuse(path, "is a submodule, so its content must be a commit's id");
}

/** The changes that make a difference to `tree`, each with its mode. It refuses those that would destroy something else. */
export async function planChanges(job: Job, tree: string, changes: readonly Change[]): Promise<Plan> {
  const directories = new Set(changes.flatMap(({ path }) => parentsOf(path)));
  // GitHub answers 404 for the empty tree.
  const listing = tree === EMPTY_TREE ? undefined : await readTree(job, tree, directories);
  if (listing?.incomplete)
    throw new PaginationError("GitHub cut short a directory, so its files' modes are not known.");
  const entries = new Map(listing?.items.map((entry) => [entry.path, entry]));

  const deletions: Change[] = [];
  for (const { path, sha } of changes) {
    const mode = entries.get(path)?.mode;
    if (!mode && path.includes("\\")) throw refuse(path, 'has a backslash. Separate directories with "/"');
    if (sha || !mode) continue;
    if (mode === DIRECTORY) throw refuse(path, "is a directory. To delete it, name its files");
    deletions.push({ path, mode, sha });
    entries.delete(path);
  }
  // Git keeps no empty directory. Those that hold a change have been read, so it is known which of them remain.
  const remaining = new Set<string>();
  for (const { path, mode } of entries.values()) {
    if (mode !== DIRECTORY || !directories.has(path)) for (const name of parentsOf(path)) remaining.add(name);
  }
  for (const name of directories) {
    if (entries.get(name)?.mode === DIRECTORY && !remaining.has(name)) entries.delete(name);
  }

  const writes = changes.flatMap((change) => {
    const { path, sha } = change;
    const old = entries.get(path);
    const mode = change.mode ?? old?.mode ?? PLAIN;
    if (!sha || (old?.sha === sha && old.mode === mode)) return [];
    for (const name of parentsOf(path)) {
      const found = entries.get(name)?.mode ?? DIRECTORY;
      if (found !== DIRECTORY) throw refuse(path, `lies below the ${KINDS[found] ?? "file"} "${oneLine(name)}"`);
    }
    if (old?.mode === DIRECTORY) throw refuse(path, "is a directory");
    if (!change.mode && KINDS[mode]) throw refuse(path, `is a ${KINDS[mode]}. To change or replace it, give a mode`);
    return { ...change, mode };
  });
  return { deletions, writes, isEmptied: entries.size === 0 };
}

/** `a` and `a/b`, for `a/b/c`. */
function parentsOf(path: string): string[] {
  return Array.from(path.matchAll(/\//g), ({ index }) => path.slice(0, index));
}

function refuse(path: string, reason: string): ArgumentError {
  return new ArgumentError("files", `"${oneLine(path)}" in "files" ${reason}.`);
}
