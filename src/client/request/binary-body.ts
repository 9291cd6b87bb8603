import { toBytes } from "../../support/bytes.js";
import { tagOf } from "../../support/values.js";
import type { Upload } from "../contracts/api-request.js";

/** Each chunk that leaves counts as progress, so a large body is not given as one. */
const CHUNK = 256 * 1024;
const BINARY = "application/octet-stream";

/**
 * Any body that `fetch` takes, as an upload. GitHub needs the length first, so a stream is sent as it
 * is read only if its `size` is known. Any other stream is read into memory.
 */
export async function binaryBody(body: unknown, size: number | undefined): Promise<Upload> {
  const bytes = toBytes(body);
  if (bytes) return inChunks(bytes.byteLength, BINARY, (start) => bytes.subarray(start, start + CHUNK));
  const isBlob = /^(Blob|File)$/.test(tagOf(body));
  // A Response turns a form into bytes and a Node stream into a web stream.
  const source = isBlob ? undefined : new Response(body as BodyInit);
  const contentType = source?.headers.get("content-type") ?? ((body as Blob).type || BINARY);
  const stream = source?.body;
  if (stream && size !== undefined) return { size, contentType, open: () => stream, repeatable: false };
  const blob = (await source?.blob()) ?? (body as Blob);
  return inChunks(
    blob.size,
    contentType,
    async (start) => new Uint8Array(await blob.slice(start, start + CHUNK).arrayBuffer()),
  );
}

function inChunks(
  size: number,
  contentType: string,
  read: (start: number) => Uint8Array | Promise<Uint8Array>,
): Upload {
  const open = (): ReadableStream<Uint8Array> => {
    let start = 0;
    return new ReadableStream({
      async pull(controller) {
        if (start < size) controller.enqueue(await read(start));
        else controller.close();
        start += CHUNK;
      },
    });
  };
  return { size, contentType, open, repeatable: true };
}
