// What a release asset adds to the content of any upload: a file's path, and a stream that can be read again.
import type { Stats } from "node:fs";
import { type Content, dataContent, piecesOf } from "../../../client/request/content.js";
import { fileSystem } from "../../../client/transport/file-system.js";
import { invalid } from "../../../errors/arguments.js";
import { ArgumentError } from "../../../errors/index.js";
import { oneLine } from "../../../support/text.js";
import { ignore } from "../../../support/wait.js";
import type { AssetSource } from "./types.js";

const CHUNK = 64 * 1024;

export async function contentOf({ path, data, size }: AssetSource): Promise<Content> {
  if ((path === undefined) === (data === undefined)) {
    throw new ArgumentError("data", 'An asset needs either "path" or "data", and not both.');
  }
  const content = path === undefined ? dataContent(data, size) : await fileContent(path);
  if (size !== undefined && size !== content.size) {
    throw new ArgumentError("size", `"size" is not the content's, which is ${content.size} bytes. Leave it out.`);
  }
  return content;
}

/** A stream that keeps what it has given, so that it can be read again from its start. */
export function replayable(stream: Content): Content {
  const source = piecesOf(stream);
  // One byte more than its size is enough to show a stream that is too long.
  const kept = new Uint8Array(stream.size + 1);
  let length = 0;
  let isStarted = false;
  /** Shared, since a read that was dropped may still be waiting for it. An end or a failure stays here. */
  let next: Promise<boolean> | undefined;
  const keepMore = async (): Promise<boolean> => {
    isStarted = true;
    const { done, value } = await source.next();
    if (done || length === kept.length) return false;
    kept.set(value.subarray(0, kept.length - length), length);
    length = Math.min(length + value.length, kept.length);
    next = undefined;
    return true;
  };
  async function* read(): AsyncGenerator<Uint8Array> {
    for (let start = 0; ; ) {
      if (start === length) next ??= keepMore();
      if (start === length && !(await next)) return;
      const piece = kept.subarray(start, length);
      start = length;
      yield piece;
    }
  }
  const dispose = (): void => {
    if (!isStarted) return;
    stream.stop?.();
    source.return().catch(ignore);
  };
  return { size: stream.size, repeatable: true, read, dispose };
}

async function fileContent(path: string): Promise<Content> {
  if (typeof path !== "string" || path === "") throw invalid("path", "a file's path", path);
  const fs = fileSystem("path").promises;
  const unreadable = (cause: Error): never => {
    throw new ArgumentError("path", `Cannot read "${oneLine(path)}": ${oneLine(cause.message)}.`, { cause });
  };
  const stats = await fs.stat(path).catch(unreadable);
  if (!stats.isFile()) throw new ArgumentError("path", `"${oneLine(path)}" is not a file.`);
  // Not `access`, for which Deno wants a further permission.
  await (await fs.open(path).catch(unreadable)).close();
  const name = path.split(process.platform === "win32" ? /[\\/]/ : "/").pop();

  async function* read(): AsyncGenerator<Uint8Array> {
    const file = await fs.open(path).catch(unreadable);
    try {
      for (let left = stats.size; left > 0; ) {
        const { buffer, bytesRead } = await file.read(new Uint8Array(Math.min(CHUNK, left)));
        left -= bytesRead;
        // Checked before the last bytes leave, since GitHub keeps nothing of an upload that falls short.
        if (bytesRead === 0 || (left === 0 && !isUnchanged(stats, await file.stat()))) {
          throw new ArgumentError("path", `"${oneLine(path)}" changed during the upload. Send it once it is finished.`);
        }
        yield buffer.subarray(0, bytesRead);
      }
    } finally {
      await file.close();
    }
  }
  return { size: stats.size, repeatable: true, read, name };
}

function isUnchanged(before: Stats, after: Stats): boolean {
  return before.size === after.size && before.mtimeMs === after.mtimeMs;
}
