import { checkNames, invalid, numberOption } from "../../errors/arguments.js";
import { builtin } from "../../support/builtins.js";
import type { CacheStore } from "../contracts/stores.js";
import { fileSystem } from "../transport/file-system.js";
import { FileStore } from "./file-store.js";

export interface FileCacheOptions {
  /** The most disk space to use. Each entry counts in whole blocks of 4 KB. Default: 256 MB. */
  maxBytes?: number | undefined;
}

/**
 * A cache on disk, in a private folder that it makes inside `dir`. Several processes may share it.
 *
 * ```ts
 * const github = new Client(token, { cache: fileCache(".cache"), cacheScope: "nightly-audit" });
 * ```
 */
export function fileCache(dir: string, options: FileCacheOptions = {}): CacheStore {
  if (typeof dir !== "string" || dir === "") throw invalid("dir", "the path of a folder", dir);
  checkNames(options, ["maxBytes"], "option");
  const maxBytes = numberOption("maxBytes", options.maxBytes, 256 * 1024 * 1024, 1);
  const fs = fileSystem("dir");
  return new FileStore(fs, builtin("node:path")?.resolve(dir) ?? dir, maxBytes);
}
