// Bytes, text, a Blob or a stream, as a size and a way to read it.
import type { Readable } from "node:stream";
import { invalid } from "../../errors/arguments.js";
import { ArgumentError } from "../../errors/index.js";
import { toBytes } from "../../support/bytes.js";
import { chunksOf } from "../../support/gather.js";
import { ignore } from "../../support/wait.js";
import { discard, type Reader } from "../transport/body.js";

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

/** Progress, and so the timeout, is counted in pieces no larger than this. */
const LARGEST_PIECE = 256 * 1024;

/** `size` is needed only for a stream. */
export function dataContent(data: unknown, size: unknown): Content {
  const bytes = toBytes(data);
  if (bytes) return { size: bytes.byteLength, repeatable: true, read: () => [bytes] };
  const file = data as File | null;
  if (typeof file?.stream === "function" && typeof file.size === "number") {
    const read: Content["read"] = () => streamContent(file.stream(), file.size).read();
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

/** Reads the content from its start. */
export async function* piecesOf(content: Content): AsyncGenerator<Uint8Array, void> {
  for await (const chunk of content.read()) {
    const bytes = toBytes(chunk);
    if (!bytes) throw invalid("data", "a stream whose every chunk is bytes", chunk);
    for (let start = 0; start < bytes.length; start += LARGEST_PIECE) {
      yield bytes.subarray(start, start + LARGEST_PIECE);
    }
  }
}
