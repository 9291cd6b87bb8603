// Every kind of thing that can be uploaded, as a size and a way to read it.
import type { Stats } from "node:fs";
import type { Readable } from "node:stream";
import { discard, type Reader } from "../../../client/transport/body.js";
import { fileSystem } from "../../../client/transport/file-system.js";
import { invalid } from "../../../errors/arguments.js";
import { ArgumentError } from "../../../errors/index.js";
import { toBytes } from "../../../support/bytes.js";
import { oneLine } from "../../../support/text.js";
import { ignore } from "../../../support/wait.js";
import type { AssetSource } from "./types.js";

export interface Content {
  size: number;
  /** False for a stream. */
  repeatable: boolean;
  read(): AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
  /** Ends a stream even while a read of it is waiting, which leaving the loop cannot do. */
  stop?(): void;
  /** Ends a stream that `stop` leaves open for another read. */
  dispose?(): void;
  name?: string | undefined;
  type?: string | undefined;
}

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

function dataContent(data: unknown, size: unknown): Content {
  const bytes = toBytes(data);
  if (bytes) return { size: bytes.byteLength, repeatable: true, read: () => [bytes] };
  const file = data as File | null;
  if (typeof file?.stream === "function" && typeof file.size === "number") {
    const read = (): AsyncIterable<Uint8Array> => chunksOf(file.stream().getReader());
    return { size: file.size, repeatable: true, read, name: file.name, type: file.type };
  }
  return streamContent(data, size);
}

function streamContent(data: unknown, size: unknown): Content {
  const stream = Object(data) as ReadableStream<Uint8Array> & Partial<Pick<Readable, "on" | "destroy">>;
  const isWebStream = typeof stream.getReader === "function";
  if (!isWebStream && !(Symbol.asyncIterator in stream)) {
    throw invalid("data", "a Blob, bytes, a string or a stream", data);
  }
  // A Node stream that fails before its turn would end the process. Reading it throws the same error.
  stream.on?.("error", ignore);
  if (stream.locked) throw new ArgumentError("data", '"data" is a stream that something else is reading.');
  if (typeof size !== "number" || !Number.isSafeInteger(size) || size < 0) {
    throw invalid("size", "the stream's length in bytes, which GitHub needs beforehand", size);
  }
  if (!isWebStream) return { size, repeatable: false, read: () => stream, stop: () => stream.destroy?.() };
  let reader: Reader | undefined;
  const read = (): AsyncIterable<Uint8Array> => {
    reader = stream.getReader();
    return chunksOf(reader);
  };
  return { size, repeatable: false, read, stop: () => discard(reader) };
}

/** A stream that keeps what it has given, so that it can be read again from its start. */
export function replayable(stream: Content): Content {
  const source = (async function* () {
    // A copy, since a stream may fill the same buffer again.
    for await (const chunk of stream.read()) {
      const bytes = toBytes(chunk);
      yield bytes ? new Uint8Array(bytes) : chunk;
    }
  })();
  const chunks: Promise<IteratorResult<Uint8Array>>[] = [];
  async function* read(): AsyncGenerator<Uint8Array> {
    for (let index = 0; ; index++) {
      chunks[index] ??= source.next();
      const { done, value } = await (chunks[index] as Promise<IteratorResult<Uint8Array>>);
      if (done) return;
      yield value;
    }
  }
  const dispose = (): void => {
    if (chunks.length === 0) return;
    stream.stop?.();
    source.return().catch(ignore);
  };
  return { size: stream.size, repeatable: true, read, dispose };
}

/** Not every browser can iterate a stream. */
export async function* chunksOf(reader: Reader): AsyncGenerator<Uint8Array> {
  try {
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) yield chunk.value;
  } finally {
    discard(reader);
  }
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
