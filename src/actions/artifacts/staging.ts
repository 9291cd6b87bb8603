import { fileSystem } from "../../client/transport/file-system.js";
import { ArtifactError, quote } from "./error.js";
import type { Limits } from "./params.js";
import { entryPath, linkTarget, nodePath } from "./paths.js";

/** Hands a file's content to `write`, chunk by chunk. */
type Content = (write: (chunk: Uint8Array) => Promise<void>) => Promise<void>;

export interface StagedFile {
  /** Where it waits. */
  source: string;
  /** What it points to, if it is a link. */
  target?: string;
}

/**
 * Holds an artifact's entries until all have been checked. They wait under numbers in one flat folder,
 * so nothing that the artifact says decides where a byte is written.
 */
export class Staging {
  /** By path below `to`. Of two entries with one path, the later wins. */
  readonly files = new Map<string, StagedFile>();
  /** Paths below `to`, each after its parent. */
  readonly folders = new Set<string>();
  readonly #folder: string;
  readonly #limits: Limits;
  readonly #signal: AbortSignal | undefined;
  #count = 0;
  #bytes = 0;

  constructor(folder: string, limits: Limits, signal: AbortSignal | undefined) {
    this.#folder = folder;
    this.#limits = limits;
    this.#signal = signal;
  }

  addFolder(name: string): void {
    let path = "";
    for (const part of entryPath(name).split("/").filter(Boolean)) {
      path += path ? `/${part}` : part;
      if (this.files.has(path)) throw bothKinds(path);
      if (this.folders.add(path).size > this.#limits.maxFolders) {
        throw new ArtifactError("too_many_files", `The artifact has more than ${this.#limits.maxFolders} folders.`);
      }
    }
  }

  /** Keeps the permissions of `mode`, less the umask. The owner can always read and write. */
  async addFile(name: string, mode: number | undefined, content: Content): Promise<void> {
    const { maxBytes } = this.#limits;
    await writeNewFile(this.#add(name).source, ((mode || 0o666) & 0o777) | 0o600, (write) =>
      content((chunk) => {
        this.#signal?.throwIfAborted();
        this.#bytes += chunk.length;
        if (this.#bytes > maxBytes) throw tooLarge(maxBytes);
        return write(chunk);
      }),
    );
  }

  async addLink(name: string, given: string): Promise<void> {
    const target = linkTarget(name, given);
    const file = this.#add(name);
    file.target = target;
    await fileSystem("to").promises.symlink(target, file.source);
  }

  #add(name: string): StagedFile {
    const path = entryPath(name);
    if (path === "" || this.folders.has(path)) throw bothKinds(name);
    const { maxFiles } = this.#limits;
    if (++this.#count > maxFiles) throw tooManyFiles(maxFiles);
    this.addFolder(nodePath().posix.dirname(path));
    const file = { source: nodePath().join(this.#folder, String(this.#count)) };
    this.files.set(path, file);
    return file;
  }
}

export async function writeNewFile(path: string, mode: number, content: Content): Promise<void> {
  const file = await fileSystem("to").promises.open(path, "wx", mode);
  try {
    await content((chunk) => file.appendFile(chunk));
  } finally {
    await file.close();
  }
}

export function tooLarge(maxBytes: number): ArtifactError {
  return new ArtifactError("too_large", `The artifact holds more bytes than "maxBytes" (${maxBytes}).`);
}

export function tooManyFiles(maxFiles: number): ArtifactError {
  return new ArtifactError("too_many_files", `The artifact has more files than "maxFiles" (${maxFiles}).`);
}

function bothKinds(path: string): ArtifactError {
  return new ArtifactError("corrupt", `The artifact has ${quote(path)} both as a file and as a folder.`);
}
