import type { Connection } from "../../../client/connection.js";
import type { Operation } from "../../../client/contracts/operation.js";
import type { RequestOptions } from "../../../client/contracts/options.js";
import type { ApiResponse } from "../../../client/contracts/results.js";
import { ArgumentError, TooLargeContentError } from "../../../errors/index.js";
import type { ContentFile, ReposGetContentResult } from "../../../models/generated/types/index.js";
import { fromBase64 } from "../../../support/bytes.js";
import { decodeText, encodingOf } from "../../../support/charset.js";
import { oneLine } from "../../../support/text.js";
import { operations } from "../../generated/operations/repos.js";
import { checkParams } from "../job.js";
import { readOptionalName, readPath } from "../names.js";
import type { ReposReadFileParams } from "./types.js";

/** The contents route without its warning of a cut reply, since each method here gets the rest or does not need it. */
export function getContent(): Operation {
  return { ...operations().getContent, cuts: undefined };
}

export async function readFile(
  connection: Connection,
  params: ReposReadFileParams,
  options: RequestOptions | undefined,
  method = "repos.readFile",
): Promise<ApiResponse<Uint8Array>> {
  checkParams(method, params, ["path", "ref"]);
  const given = { ...params, path: readPath("path", params.path), ref: readOptionalName("ref", params.ref) };
  try {
    // The first request is not for raw bytes, since a directory answers that with JSON which would pass for a file's
    // content.
    const reply = await connection.call<ReposGetContentResult>(getContent(), given, options).withResponse();
    const data = inlineContent(expectFile(reply.data, given.path));
    if (data) return { ...reply, data };
  } catch (error) {
    // Older servers refuse a file over 1 MB, where newer ones leave its content out.
    if (!(error instanceof TooLargeContentError)) throw error;
  }
  const raw = { ...getContent(), accept: "application/vnd.github.raw+json" };
  return connection.bytes(raw, given, options).withResponse();
}

export async function readText(
  connection: Connection,
  params: ReposReadFileParams,
  options: RequestOptions | undefined,
): Promise<ApiResponse<string>> {
  const reply = await readFile(connection, params, options, "repos.readText");
  const text = decodeText(reply.data);
  if (text === undefined) {
    const encoding = encodingOf(reply.data).toUpperCase();
    const problem = encoding.startsWith("UTF-32") ? `is ${encoding}` : `is not ${encoding}`;
    throw new ArgumentError("path", `"${oneLine(params.path)}" ${problem} text. Use repos.readFile.`);
  }
  // UTF-8 keeps its mark, so that text which is written back is the same file. JSON allows no mark.
  const keepsMark = [0xef, 0xbb, 0xbf].every((byte, index) => reply.data[index] === byte) && !isJson(text);
  return { ...reply, data: keepsMark ? `\ufeff${text}` : text };
}

function isJson(text: string): boolean {
  try {
    return typeof JSON.parse(text) === "object";
  } catch {
    return false;
  }
}

export function expectFile(content: ReposGetContentResult, path: string): ContentFile {
  if (!Array.isArray(content) && content.type === "file") return content;
  throw new ArgumentError("path", `"${oneLine(path)}" is ${describeContent(content)}, and not a file.`);
}

export function describeContent(content: ReposGetContentResult): string {
  if (Array.isArray(content)) return "a directory";
  if (content.type === "symlink") return `a symbolic link to "${oneLine(content.target)}"`;
  return content.type === "submodule" ? `a submodule at commit ${oneLine(content.sha)}` : "a file";
}

/** The content that came with the file's description, if that is all of it and untouched. */
export function inlineContent({ encoding, content, size }: ContentFile): Uint8Array | undefined {
  if (encoding !== "base64") return undefined;
  try {
    const bytes = fromBase64(content);
    return mayDiffer(bytes.length, size) ? undefined : bytes;
  } catch {
    return undefined;
  }
}

/**
 * GitHub leaves out content over 1 MB, and turns text in other encodings into UTF-8, which changes its length
 * fourfold at most. Any other `size` is not this content's: that of a file in LFS, say, or a mock's leftover.
 */
function mayDiffer(length: number, size: number): boolean {
  return size !== length && (length === 0 || size > 1e6 || size <= 4 * (length + 1));
}
