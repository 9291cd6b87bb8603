// The names that `--files-from` reads: parted by NULs if there are any, and otherwise by line ends.
import { lstatSync } from "node:fs";
import { usageError } from "../exit.js";
import { readBytes, textOf } from "../input.js";

/** UTF-16 without its mark has a zero byte beside each letter, and beside each line end. */
const UNMARKED_UTF16 = /^\0[^\0]\0|^(?:[^\0]\0){2}.*\0\r?\n\0/s;
const GIT_ESCAPES: Record<string, string> = { a: "\x07", b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" };

export async function readFileList(path: string): Promise<string[]> {
  const text = textOf(path, await readBytes(path), UNMARKED_UTF16);
  const names = text.includes("\0") ? text.replace(/\0\r?\n$/, "").split("\0") : text.split(/[\r\n]/).map(nameIn);
  return names.filter((name) => name !== "");
}

/** A name that is not on disk means a deletion, so spaces and quotes count only where a file's name has them. */
function nameIn(line: string): string {
  const name = line.trim();
  const quoted = /^"(.*)"$/s.exec(name)?.[1];
  if ((name === line && quoted === undefined) || isOnDisk(line)) return line;
  return quoted === undefined ? name : unquote(quoted);
}

/** Without `-z`, Git quotes a name that is not plain ASCII, and writes its bytes in octal. */
function unquote(quoted: string): string {
  const bytes = Buffer.from(quoted)
    .toString("latin1")
    .replace(/\\(?:([0-3][0-7]{2})|([abfnrtv"\\]))/g, (_, octal: string | undefined, letter: string) =>
      octal ? String.fromCharCode(Number.parseInt(octal, 8)) : (GIT_ESCAPES[letter] ?? letter),
    );
  const name = Buffer.from(bytes, "latin1").toString();
  if (name.includes("\ufffd")) throw usageError(`The name "${quoted}" is not UTF-8.`);
  return name;
}

function isOnDisk(name: string): boolean {
  try {
    return Boolean(lstatSync(name));
  } catch {
    return false;
  }
}
