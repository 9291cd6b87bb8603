import { ResponseTooLargeError } from "../../errors/index.js";
import { ignore } from "../wait.js";

export type Reader = ReadableStreamDefaultReader<Uint8Array>;

export function readerOf({ body }: Response): Reader | undefined {
  if (!body) return undefined;
  // Some `fetch` libraries give a Node stream.
  return (typeof body.getReader === "function" ? body : new Response(body).body)?.getReader();
}

/** Lets go of a body that will not be read, and so of its socket. */
export function discard(reader: Reader | undefined): void {
  reader?.cancel().catch(ignore);
}

/** Reads to the end, and stops as soon as there are more than `limit` bytes. */
export async function readAll(
  reader: Reader | undefined,
  limit: number,
  subject: () => string,
  onProgress?: () => void,
): Promise<Uint8Array<ArrayBuffer>> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for (let chunk = await reader?.read(); chunk && !chunk.done; chunk = await reader?.read()) {
    size += chunk.value.byteLength;
    if (size > limit) {
      discard(reader);
      throw new ResponseTooLargeError(
        `The reply to ${subject()} is over ${limit} bytes. Raise maxResponseBytes, or stream it as a download.`,
      );
    }
    chunks.push(chunk.value);
    onProgress?.();
  }
  const bytes = new Uint8Array(size);
  let offset = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, offset);
    offset += chunk.byteLength;
  }
  return bytes;
}

const decoder = /* @__PURE__ */ new TextDecoder();

export function decodeText(bytes: Uint8Array): string {
  return decoder.decode(bytes);
}

/**
 * Whether a JSON body was cut in a way that `fetch` takes for its end: on a connection that was to
 * close anyway, or inside its compression. JSON cut anywhere else fails to parse, so is no result either.
 */
export function isCutJson(text: string, headers: Headers): boolean {
  const closer = text[0] === "{" ? "}" : text[0] === "[" ? "]" : undefined;
  if (closer === undefined || text.trimEnd().endsWith(closer)) return false;
  if (!headers.get("content-type")?.startsWith("application/json")) return false;
  return headers.has("content-encoding") || (headers.get("connection") === "close" && !headers.has("content-length"));
}
