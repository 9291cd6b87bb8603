import type { BigIntStats } from "node:fs";
import { fileSystem } from "../../client/transport/file-system.js";
import { ignore } from "../../support/wait.js";
import { ArtifactError, quote } from "./error.js";
import { hasCode, nodePath, resolveInside } from "./paths.js";
import type { StagedFile, Staging } from "./staging.js";

interface Move extends StagedFile {
  entry: string;
  destination: string;
}

type Undo = () => Promise<void>;

/** Moves the staged entries into `root`, which is a real path. If one fails, those before it are undone. */
export async function install(root: string, staging: Staging, signal: AbortSignal | undefined): Promise<void> {
  const { folders, moves } = await plan(root, staging, signal);
  const undos: Undo[] = [];
  const moveAll = async (some: Move[]): Promise<void> => {
    for (const move of some) {
      signal?.throwIfAborted();
      undos.push(await replace(move));
    }
  };
  try {
    // Folders come first. A rename cannot replace one, so no link can then take the place of a parent.
    for (const [entry, folder] of folders) undos.push(await makeFolder(entry, folder));
    const links = moves.filter(({ target }) => target !== undefined);
    await moveAll(links);
    // Where a chain of old and new links ends shows only when they are all in place.
    for (const { entry, destination } of links) await resolveInside(root, destination, entry);
    await moveAll(moves.filter(({ target }) => target === undefined));
  } catch (error) {
    for (const undo of undos.reverse()) await undo().catch(ignore);
    throw error;
  }
}

/** Finds the real place of every entry, and refuses what it can before anything is changed. */
async function plan(
  root: string,
  staging: Staging,
  signal: AbortSignal | undefined,
): Promise<{ folders: Map<string, string>; moves: Move[] }> {
  const { join, posix, resolve } = nodePath();
  const folders = new Map<string, string>();
  const parentOf = (entry: string): string => folders.get(posix.dirname(entry)) ?? root;
  const placeOf = (entry: string): string => join(parentOf(entry), posix.basename(entry));

  for (const entry of staging.folders) {
    signal?.throwIfAborted();
    // Its parent is a real path inside `root` already, so only a link can lead elsewhere.
    const place = placeOf(entry);
    const folder = (await look(place))?.isSymbolicLink() ? await resolveInside(root, place, entry) : place;
    if ((await look(folder))?.isDirectory() === false) throw conflict(entry, "folder");
    folders.set(entry, folder);
  }
  const moves: Move[] = [];
  for (const [entry, file] of staging.files) {
    signal?.throwIfAborted();
    const destination = placeOf(entry);
    if ((await replaceable(entry, destination))?.isSymbolicLink()) await resolveInside(root, destination, entry);
    if (file.target !== undefined) await resolveInside(root, resolve(parentOf(entry), file.target), entry);
    moves.push({ ...file, entry, destination });
  }
  return { folders, moves };
}

async function makeFolder(entry: string, path: string): Promise<Undo> {
  const fs = fileSystem("to").promises;
  try {
    await fs.mkdir(path);
    return () => fs.rmdir(path);
  } catch (error) {
    if (!hasCode(error, "EEXIST")) throw error;
    if (!(await look(path))?.isDirectory()) throw conflict(entry, "folder");
    return async () => {};
  }
}

/** One rename, so a reader or another run finds the old file or the new one, and never a part or none. */
async function replace({ entry, source, destination }: Move): Promise<Undo> {
  const fs = fileSystem("to").promises;
  const backup = `${source}.old`;
  const [old, ours] = await Promise.all([replaceable(entry, destination), look(source)]);
  if (old?.isSymbolicLink()) await fs.symlink(await fs.readlink(destination), backup);
  // Some file systems have no hard links.
  else if (old) await fs.link(destination, backup).catch(() => fs.copyFile(destination, backup));
  await fs.rename(source, destination);
  const inode = ours?.ino;
  const hasBackup = old !== undefined;
  return async () => {
    // Another run may have put its own file there since.
    if ((await look(destination))?.ino !== inode) return;
    await (hasBackup ? fs.rename(backup, destination) : fs.unlink(destination));
  };
}

/** The file or link that is at `path` now, if any. */
async function replaceable(entry: string, path: string): Promise<BigIntStats | undefined> {
  const present = await look(path);
  if (present && !present.isFile() && !present.isSymbolicLink()) throw conflict(entry, "file");
  return present;
}

async function look(path: string): Promise<BigIntStats | undefined> {
  try {
    return await fileSystem("to").promises.lstat(path, { bigint: true });
  } catch (error) {
    if (hasCode(error, "ENOENT")) return undefined;
    throw error;
  }
}

function conflict(entry: string, kind: "file" | "folder"): ArtifactError {
  return new ArtifactError("conflict", `${quote(entry)} is a ${kind} in the artifact, but something else in "to".`);
}
