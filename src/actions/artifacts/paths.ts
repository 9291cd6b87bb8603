import { fileSystem } from "../../client/transport/file-system.js";
import { builtin } from "../../support/builtins.js";
import { ArtifactError, quote } from "./error.js";

const MAX_PATH_LENGTH = 4096;
const MAX_LINK_HOPS = 40;
/** What Windows reads as a device, a hidden stream, or another name than the one written. */
const SPECIAL_ON_WINDOWS = /:|[. ]$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;

/** Every runtime that has a file system has this module. */
export function nodePath(): typeof import("node:path") {
  return builtin("node:path") as typeof import("node:path");
}

export function hasCode(error: unknown, ...codes: string[]): boolean {
  return codes.includes((error as { code?: string } | undefined)?.code ?? "");
}

/** The names in a relative path, or `undefined` if it is not one. Zips from Windows may use backslashes. */
function split(path: string): string[] | undefined {
  if (path.length > MAX_PATH_LENGTH || /^[/\\]|^[a-z]:|\0/i.test(path)) return undefined;
  const parts = path.split(/[/\\]/).filter((part) => part !== "" && part !== ".");
  const isSpecial = (part: string): boolean => part !== ".." && SPECIAL_ON_WINDOWS.test(part);
  return process.platform === "win32" && parts.some(isSpecial) ? undefined : parts;
}

/** An entry's path below `to`, with `/` between its names. It is empty for `to` itself. */
export function entryPath(name: string): string {
  const parts = split(name);
  if (parts && !parts.includes("..")) return parts.join("/");
  throw new ArtifactError("unsafe_path", `The artifact's entry ${quote(name)} is not a plain path inside "to".`);
}

/**
 * A link's target, which may climb only at its start. After a name, `..` would leave wherever that name
 * leads, and a later artifact could change that.
 */
export function linkTarget(name: string, target: string): string {
  const parts = target === "" ? undefined : split(target);
  if (parts?.every((part, index) => part !== ".." || index === 0 || parts[index - 1] === "..")) {
    return parts.join("/") || ".";
  }
  throw new ArtifactError("unsafe_path", `The artifact's link ${quote(name)} has the unsafe target ${quote(target)}.`);
}

/** Where `path` leads once every link is followed. It must be inside `root`, and need not exist. */
export async function resolveInside(root: string, path: string, entry: string): Promise<string> {
  const real = await follow(path, 0);
  const { sep } = nodePath();
  if (real !== undefined && (real + sep).startsWith(root.endsWith(sep) ? root : root + sep)) return real;
  const where = real === undefined ? "into a loop of links" : 'outside "to" through a link';
  throw new ArtifactError("unsafe_path", `The artifact's entry ${quote(entry)} leads ${where}.`);
}

async function follow(path: string, hops: number): Promise<string | undefined> {
  const fs = fileSystem("to").promises;
  const { basename, dirname, join, resolve } = nodePath();
  try {
    return await fs.realpath(path);
  } catch (error) {
    if (hasCode(error, "ELOOP") || hops > MAX_LINK_HOPS) return undefined;
    if (!hasCode(error, "ENOENT", "ENOTDIR") || dirname(path) === path) throw error;
  }
  const parent = await follow(dirname(path), hops);
  if (parent === undefined) return undefined;
  const here = join(parent, basename(path));
  const target = await fs.readlink(here).catch(() => undefined);
  return target === undefined ? here : follow(resolve(parent, target), hops + 1);
}
