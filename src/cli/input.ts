import { readFile } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import { InvalidArgumentError } from "commander";
import { messageOf, usageError } from "./exit.js";

/** Parses a flag's value. After `--title $UNSET --draft`, the parser would take `--draft` for the title. */
export function notAFlag(value: string): string {
  if (/^(--([a-z][\w-]*(=.*)?)?|-[a-z])$/is.test(value))
    throw new InvalidArgumentError("Its value seems to be missing.");
  return value;
}

/** Parses an argument that an unset shell variable, in quotes or not, must not turn into its default. */
export function nonEmpty(value: string): string {
  if (value.trim() === "") throw new InvalidArgumentError("It is empty.");
  return notAFlag(value);
}

/** Parses one of an argument's many values. */
export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, nonEmpty(value)];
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
