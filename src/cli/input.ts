import { readFile } from "node:fs/promises";
import { InvalidArgumentError } from "commander";
import { decodeText, encodingOf } from "../support/charset.js";
import { gather } from "../support/gather.js";
import { messageOf, usageError } from "./exit.js";

const TIME_UNITS = { ms: 1, s: 1000, m: 60_000, min: 60_000, h: 3_600_000 };

/**
 * The arguments without the carriage return that a script or a variable with CRLF line ends leaves at their end.
 * Those after `--` are another program's, and stay as they are.
 */
export function withoutCarriageReturns(args: readonly string[]): string[] {
  const end = args.includes("--") ? args.indexOf("--") : args.length;
  // After a space at the line's end, the carriage return is an argument of its own.
  const ours = args.slice(0, end).filter((argument, index) => argument !== "\r" || index < args.length - 1);
  return [...ours.map((argument) => argument.replace(/\r$/, "")), ...args.slice(end)];
}

/** Parses a flag's value. After `--title $UNSET --draft`, the parser would take `--draft` for the title. */
export function notAFlag(value: string): string {
  if (/^(--([a-z][\w-]*(=.*)?)?|-[a-z])$/is.test(value))
    throw new InvalidArgumentError("Its value seems to be missing.");
  return value;
}

/** Parses a name, without line ends around it. An unset shell variable must not turn it into its default. */
export function nonEmpty(value: string): string {
  if (value.trim() === "") throw new InvalidArgumentError("It is empty.");
  return notAFlag(value.replace(/^[\r\n]+|[\r\n]+$/g, ""));
}

/** Parses one of an argument's many values. */
export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, nonEmpty(value)];
}

export function wholeNumber(value: string): number {
  if (!/^\d+$/.test(value)) throw new InvalidArgumentError("It must be a whole number.");
  return Number(value);
}

/** Parses the number of an issue or a pull request, as `12` or `#12`. */
export function issueNumber(value: string): number {
  const number = Number(/^#?(\d{1,15})$/.exec(value.trim())?.[1]);
  if (!(number > 0)) throw new InvalidArgumentError("It must be a number, such as 12.");
  return number;
}

/** Parses a length of time into milliseconds. As for `sleep` and `timeout`, a number alone is seconds. */
export function milliseconds(value: string): number {
  const [, amount, unit = "s"] = /^(\d+(?:\.\d+)?) ?(ms|s|m|min|h)?$/.exec(value.trim()) ?? [];
  if (amount === undefined) throw new InvalidArgumentError("It must be a time such as 90s, 10m or 1h.");
  return Math.round(Number(amount) * TIME_UNITS[unit as keyof typeof TIME_UNITS]);
}

/** Parses the time between two polls. */
export function pollInterval(value: string): number {
  const time = milliseconds(value);
  if (time === 0) throw new InvalidArgumentError("It must be above 0.");
  return time;
}

/** A file's bytes; `-` is stdin. */
export async function readBytes(path: string): Promise<Uint8Array<ArrayBuffer>> {
  try {
    return (await (path === "-" ? gather(process.stdin) : readFile(path))) as Uint8Array<ArrayBuffer>;
  } catch (error) {
    throw usageError(`Cannot read "${path}": ${messageOf(error)}`);
  }
}

/** A file's text, from UTF-8 or from UTF-16 with a byte-order mark; `-` is stdin. Other encodings are not guessed. */
export async function readText(path: string): Promise<string> {
  // Without its mark, UTF-16 can pass for UTF-8 with a zero byte beside each letter.
  return textOf(path, await readBytes(path), /^(?:[^\0]\0){2}|^(?:\0[^\0]){2}/);
}

/** The text of the file at `path`. `unmarkedUtf16` matches what cannot be this kind of file in UTF-8. */
export function textOf(path: string, bytes: Uint8Array, unmarkedUtf16: RegExp): string {
  const text = decodeText(bytes);
  const encoding = encodingOf(bytes).toUpperCase();
  if (text === undefined) {
    const problem = encoding.startsWith("UTF-32") ? `is ${encoding}` : `is not ${encoding}`;
    throw usageError(`"${path}" ${problem} text. Save it as UTF-8.`);
  }
  if (encoding === "UTF-8" && unmarkedUtf16.test(text)) {
    throw usageError(`"${path}" seems to be UTF-16 without a byte-order mark. Save it as UTF-8.`);
  }
  return text;
}
