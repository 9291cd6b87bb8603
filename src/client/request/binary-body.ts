import { toBytes } from "../../support/bytes.js";
import { gather } from "../../support/gather.js";
import { tagOf } from "../../support/values.js";
import type { Upload } from "../contracts/api-request.js";
import { type Content, dataContent, piecesOf } from "./content.js";

/**
 * Any body that `fetch` takes, as an upload. GitHub needs the length first, so a stream is sent as it
 * is read only if its `size` is known. Any other stream is read into memory.
 */
export async function binaryBody(body: unknown, size: number | undefined): Promise<Upload> {
  // A Response turns a form into a stream, and refuses a stream that has been read from.
  const encoded = toBytes(body) || /^(Blob|File)$/.test(tagOf(body)) ? undefined : new Response(body as BodyInit);
  const stream = encoded?.body;
  const content = dataContent(stream && size === undefined ? await gather(stream) : (stream ?? body), size);
  return {
    size: content.size,
    repeatable: content.repeatable,
    contentType: encoded?.headers.get("content-type") ?? (content.type || "application/octet-stream"),
    open: () => streamOf(content),
  };
}

function streamOf(content: Content): ReadableStream<Uint8Array> {
  const pieces = piecesOf(content);
  return new ReadableStream({
    async pull(controller) {
      const { done, value } = await pieces.next();
      if (done) controller.close();
      else controller.enqueue(value);
    },
    async cancel() {
      content.stop?.();
      await pieces.return();
    },
  });
}
