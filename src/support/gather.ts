import { ignore } from "./wait.js";

/** Each chunk costs about 200 bytes however small it is, so every so many are joined into one. */
const CHUNKS_PER_JOIN = 1024;

/** Collects a body, in memory near its size even if the sender gives it one byte at a time. */
export class Gatherer {
  readonly chunks: Uint8Array[] = [];
  size = 0;
  #unjoined = 0;

  add(chunk: Uint8Array): this {
    this.chunks.push(chunk);
    this.size += chunk.byteLength;
    if (++this.#unjoined === CHUNKS_PER_JOIN) {
      this.chunks.push(join(this.chunks.splice(-CHUNKS_PER_JOIN)));
      this.#unjoined = 0;
    }
    return this;
  }

  /** The whole body, in `target` if one is given. */
  bytes(target?: Uint8Array<ArrayBuffer>): Uint8Array<ArrayBuffer> {
    return join(this.chunks, target);
  }
}

/** All the bytes of a Node stream or a web stream. */
export async function gather(
  stream: AsyncIterable<Uint8Array> | ReadableStream<Uint8Array>,
): Promise<Uint8Array<ArrayBuffer>> {
  const body = new Gatherer();
  for await (const chunk of "getReader" in stream ? chunksOf(stream.getReader()) : stream) body.add(chunk);
  return body.bytes();
}

/** Not every browser can iterate a stream. */
export async function* chunksOf(reader: ReadableStreamDefaultReader<Uint8Array>): AsyncGenerator<Uint8Array> {
  try {
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) yield chunk.value;
  } finally {
    reader.cancel().catch(ignore);
  }
}

function join(
  chunks: Uint8Array[],
  target = new Uint8Array(chunks.reduce((size, { byteLength }) => size + byteLength, 0)),
): Uint8Array<ArrayBuffer> {
  let offset = 0;
  for (const chunk of chunks) {
    // `set` would take text for zeros.
    if (!ArrayBuffer.isView(chunk)) throw new TypeError("A stream's every chunk must be bytes.");
    target.set(chunk, offset);
    offset += chunk.byteLength;
  }
  return target;
}
