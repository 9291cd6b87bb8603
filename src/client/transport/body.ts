import { ResponseTooLargeError } from "../../errors/index.js";
import { decodeText, encodingOf } from "../../support/charset.js";
import { Gatherer } from "../../support/gather.js";
import { ignore } from "../../support/wait.js";
import type { ApiRequest } from "../contracts/api-request.js";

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
): Promise<Gatherer> {
  const body = new Gatherer();
  for (let chunk = await reader?.read(); chunk && !chunk.done; chunk = await reader?.read()) {
    if (body.add(chunk.value).size > limit) {
      discard(reader);
      throw new ResponseTooLargeError(
        `The reply to ${subject()} is over ${limit} bytes. Raise maxResponseBytes, or stream it as a download.`,
      );
    }
    onProgress?.();
  }
  return body;
}

const decoder = /* @__PURE__ */ new TextDecoder();

// Fresh memory for a page of a list costs as much as parsing it, so text is joined in one reused buffer.
const SCRATCH_BYTES = 2 * 1024 * 1024;
let scratch: ArrayBuffer | undefined;

export function textOf(content: Gatherer): string {
  if (content.chunks.length <= 1) return decoder.decode(content.chunks[0]);
  if (content.size > SCRATCH_BYTES) return decoder.decode(content.bytes());
  scratch ??= new ArrayBuffer(SCRATCH_BYTES);
  return decoder.decode(content.bytes(new Uint8Array(scratch, 0, content.size)));
}

export function isJson(headers: Headers): boolean {
  return /^application\/(scim\+|graphql-response\+)?json/i.test(headers.get("content-type") ?? "");
}

function charsetOf(headers: Headers): string | undefined {
  return /;\s*charset="?([\w.:-]{1,40})/i.exec(headers.get("content-type") ?? "")?.[1];
}

/** The text that `bytes` are by their byte-order mark, their charset or else as UTF-8, with U+FFFD for what is not. */
export function declaredText(bytes: Uint8Array, headers: Headers, onBadBytes: () => void = ignore): string {
  const charset = charsetOf(headers);
  const text = decodeText(bytes, charset);
  if (text !== undefined) return text;
  let lenient = decoder;
  try {
    lenient = new TextDecoder(encodingOf(bytes, charset));
  } catch {
    // The runtime does not know the encoding, and UTF-8 is the best guess.
  }
  const patched = lenient.decode(bytes);
  if (patched.includes("\ufffd")) onBadBytes();
  return patched;
}

/** Whether decoding may have dropped a byte-order mark, changed the encoding or replaced invalid bytes. */
export function mayDifferFromText({ chunks }: Gatherer, text: string, headers: Headers): boolean {
  const mayHaveMark = (chunks[0]?.[0] ?? 0) >= 0xef;
  return mayHaveMark || text.includes("\ufffd") || !/^utf-?8$/i.test(charsetOf(headers) ?? "utf-8");
}

/**
 * Whether a JSON body was cut in a way that `fetch` takes for its end: on a connection that was to
 * close anyway, or inside its compression. JSON with a cut that this misses still fails to parse.
 */
export function isCutJson(text: string, { status, headers }: Response, { method, read }: ApiRequest): boolean {
  const closer = text[0] === "{" ? "}" : text[0] === "[" ? "]" : undefined;
  // JSON cut before its first character would pass for an empty reply.
  const isUnfinished = text === "" ? status === 200 && method === "GET" : closer && !text.trimEnd().endsWith(closer);
  if (!isUnfinished || !isJson(headers)) return false;
  // What is read for `client.fetch` is never parsed here, so this is its only check.
  if (headers.has("content-encoding") || (read === "auto" && closer)) return true;
  return /close/i.test(headers.get("connection") ?? "") && !headers.has("content-length");
}
