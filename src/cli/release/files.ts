// The file arguments of `release`: a path or a glob, and after it perhaps `#label`.
import { stat } from "node:fs/promises";
import { resolve } from "node:path";
import type { AssetSource } from "../../index.js";
import { usageError } from "../exit.js";

interface Reading {
  pattern: string;
  label: string | undefined;
}

/** The assets in the order given, and each glob's files by name. A file that is named twice is one asset. */
export async function assetsFrom(args: readonly string[]): Promise<AssetSource[]> {
  const assets = new Map<string, AssetSource>();
  for (const argument of args) {
    for (const { path, label } of await expand(argument)) {
      const key = resolve(path);
      assets.set(key, { path, label: label ?? assets.get(key)?.label });
    }
  }
  return [...assets.values()];
}

export async function namesAFile(argument: string): Promise<boolean> {
  const found = await Promise.all(readings(argument).map(({ pattern }) => isFile(pattern)));
  return found.includes(true);
}

/** A file's own name may hold `#`, `*` or `[`, so a file that exists comes before a label, and a label before a glob. */
async function expand(argument: string): Promise<{ path: string; label: string | undefined }[]> {
  const all = readings(argument);
  for (const { pattern, label } of all) if (await isFile(pattern)) return [{ path: pattern, label }];
  const globs = all.filter(({ pattern }) => /[*?[{]/.test(pattern));
  for (const { pattern, label } of globs) {
    const paths = await filesMatching(pattern);
    if (label !== undefined && paths.length > 1) {
      throw usageError(`"${pattern}" matches ${paths.length} files, which cannot all be shown as "${label}".`);
    }
    if (paths.length > 0) return paths.map((path) => ({ path, label }));
  }
  if (globs.length > 0) throw usageError(`Cannot read "${argument}": no file matches it.`);
  // `publish` says what is wrong with it.
  return [{ path: argument, label: undefined }];
}

/** The argument as a whole, and then cut at each `#`, from the last to the first. */
function readings(argument: string): Reading[] {
  const cuts = [...argument.matchAll(/(?<=.)#/gs)].map(({ index }) => ({
    pattern: argument.slice(0, index),
    label: argument.slice(index + 1) || undefined,
  }));
  return [{ pattern: argument, label: undefined }, ...cuts.reverse()];
}

async function filesMatching(pattern: string): Promise<string[]> {
  const { glob } = await import("tinyglobby");
  // On Windows a backslash separates folders, and elsewhere it escapes a character.
  const portable = process.platform === "win32" ? pattern.replaceAll("\\", "/") : pattern;
  return (await glob(portable, { expandDirectories: false })).sort();
}

async function isFile(path: string): Promise<boolean> {
  return (await stat(path).catch(() => undefined))?.isFile() === true;
}
