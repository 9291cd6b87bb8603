// Files on disk as Git would commit them: by their path in the repository, with their mode.
import { existsSync, lstatSync, readFileSync, readlinkSync, realpathSync, type Stats } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { messageOf, usageError } from "../exit.js";

/** Windows has no executable bit, so there a file has no mode, and keeps the one that it has in the repository. */
export type LocalFile = { content: Uint8Array; mode?: "100644" | "100755" | "120000" };

/** By path in the repository. `null` is a file that has been deleted. */
export type LocalFiles = Map<string, LocalFile | null>;

export function readLocalFiles(args: readonly string[]): LocalFiles {
  const here = realFolder(process.cwd());
  const root = checkoutOf(here) ?? workspaceAround(here) ?? here;
  return new Map(
    args.map((argument) => {
      // A link is committed as a link, but one that stands for a folder on the way is followed.
      const folder = realFolder(dirname(resolve(argument)));
      const path = join(folder, basename(resolve(argument)));
      if (!isWithin(root, path)) throw usageError(`"${argument}" is outside the repository, which is at ${root}.`);
      const file = readLocalFile(argument, path);
      const checkout = checkoutOf(folder) ?? root;
      if (checkout !== root) throw usageError(`"${argument}" belongs to the checkout at ${checkout}. Run from there.`);
      return [relative(root, path).replaceAll(sep, "/"), file];
    }),
  );
}

function readLocalFile(argument: string, path: string): LocalFile | null {
  let stats: Stats;
  try {
    stats = lstatSync(path);
    if (stats.isSymbolicLink())
      return { content: Buffer.from(readlinkSync(path).replaceAll(sep, "/")), mode: "120000" };
    if (stats.isFile()) {
      const mode = stats.mode & 0o100 ? "100755" : "100644";
      return { content: readFileSync(path), ...(process.platform !== "win32" && { mode }) };
    }
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code !== "ENOENT" && code !== "ENOTDIR") throw usageError(`Cannot read "${argument}": ${messageOf(error)}`);
    // A shell leaves a glob as it is when nothing matches.
    if (/[*?]/.test(argument)) throw usageError(`No file is named "${argument}". Let the shell expand a glob.`);
    return null;
  }
  throw usageError(`"${argument}" is ${stats.isDirectory() ? "a folder. Name each of its files" : "not a file"}.`);
}

/** The top of the Git checkout that holds `folder`. In a work tree or a submodule, `.git` is a file. */
function checkoutOf(folder: string): string | undefined {
  if (existsSync(join(folder, ".git"))) return folder;
  return dirname(folder) === folder ? undefined : checkoutOf(dirname(folder));
}

/** In a container without Git, `actions/checkout` unpacks an archive, which has no `.git`. */
function workspaceAround(folder: string): string | undefined {
  const workspace = process.env.GITHUB_WORKSPACE && realFolder(resolve(process.env.GITHUB_WORKSPACE));
  return workspace && isWithin(workspace, folder) ? workspace : undefined;
}

/** Without links. The folder itself may have been deleted along with its files. */
function realFolder(folder: string): string {
  if (existsSync(folder)) return realpathSync.native(folder);
  return dirname(folder) === folder ? folder : join(realFolder(dirname(folder)), basename(folder));
}

function isWithin(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== ".." && !isAbsolute(way);
}
