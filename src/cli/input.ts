import { readFile } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import { InvalidArgumentError } from "commander";
import { messageOf, usageError } from "./exit.js";

/** Parses an argument that an unset shell variable must not turn into its default. */
export function nonEmpty(value: string): string {
  if (value.trim() === "") throw new InvalidArgumentError("It is empty.");
  return value;
}

/** A file's bytes; `-` is stdin. */
export async function readBytes(path: string): Promise<Uint8Array<ArrayBuffer>> {
  try {
    return (await (path === "-" ? buffer(process.stdin) : readFile(path))) as Uint8Array<ArrayBuffer>;
  } catch (error) {
    throw usageError(`Cannot read "${path}": ${messageOf(error)}`);
  }
}

/** A file's text; `-` is stdin. Bytes that are not UTF-8 are refused, where decoding would lose them. */
export async function readText(path: string): Promise<string> {
  const bytes = await readBytes(path);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    throw usageError(`"${path}" is not UTF-8 text.`);
  }
}
