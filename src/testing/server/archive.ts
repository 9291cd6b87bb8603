// Zip and gzipped tar archives. Nothing is compressed, since a route cannot wait for a stream.

import { utf8 } from "../../support/bytes.js";
import { Unsupported } from "./reply.js";

export interface ArchiveEntry {
  /** A directory's ends in a slash. */
  path: string;
  /** For a symbolic link, where it leads. */
  bytes: Uint8Array;
  /** Unix's, with the file's type. Default: that of an ordinary file. */
  mode?: number;
}

const FILE = 0o100644;
const LINK = 0o120000;
const BLOCK = 512;
const LARGEST_STORED_BLOCK = 0xffff;

function crc32(bytes: Uint8Array): number {
  let crc = -1;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (-(crc & 1) & 0xedb88320);
  }
  return ~crc >>> 0;
}

/** Little-endian numbers of `width` bytes each. */
function numbers(width: 2 | 4, ...values: number[]): Uint8Array {
  return Uint8Array.from(
    { length: width * values.length },
    (_, at) => (values[Math.floor(at / width)] as number) >>> (8 * (at % width)),
  );
}

function join(parts: readonly Uint8Array[]): Uint8Array {
  const all = new Uint8Array(parts.reduce((size, { length }) => size + length, 0));
  parts.reduce((at, part) => {
    all.set(part, at);
    return at + part.length;
  }, 0);
  return all;
}

export function zipOf(entries: readonly ArchiveEntry[]): Uint8Array {
  if (entries.length >= 0xffff) throw new Unsupported("a zip of 65,535 entries or more");
  const [files, directory]: [Uint8Array[], Uint8Array[]] = [[], []];
  let offset = 0;
  for (const { path, bytes, mode = FILE } of entries) {
    const name = utf8(path);
    // Version 2.0, names in UTF-8, no compression, and the first day of 1980.
    const common = join([
      numbers(2, 20, 0x800, 0, 0, 0x21),
      numbers(4, crc32(bytes), bytes.length, bytes.length),
      numbers(2, name.length, 0),
    ]);
    const file = join([numbers(4, 0x04034b50), common, name, bytes]);
    directory.push(
      numbers(4, 0x02014b50),
      numbers(2, 0x314),
      common,
      numbers(2, 0, 0, 0),
      numbers(4, mode << 16, offset),
      name,
    );
    files.push(file);
    offset += file.length;
  }
  const listing = join(directory);
  const end = [
    numbers(4, 0x06054b50),
    numbers(2, 0, 0, entries.length, entries.length),
    numbers(4, listing.length, offset),
    numbers(2, 0),
  ];
  return join([...files, listing, ...end]);
}

function tarRecord(type: string, name: string, mode: number, bytes: Uint8Array, link = ""): Uint8Array {
  const record = new Uint8Array(BLOCK + Math.ceil(bytes.length / BLOCK) * BLOCK);
  const write = (at: number, text: string): void => record.set(utf8(text).subarray(0, 100), at);
  const octal = (value: number, digits: number): string => `${value.toString(8).padStart(digits, "0")}\0`;
  write(0, name);
  write(
    100,
    `${octal(mode & 0o777, 7)}${octal(0, 7).repeat(2)}${octal(bytes.length, 11)}${octal(0, 11)}${" ".repeat(8)}${type}`,
  );
  write(157, link);
  write(257, "ustar\u000000");
  write(
    148,
    octal(
      record.reduce((sum, byte) => sum + byte, 0),
      6,
    ),
  );
  record.set(bytes, BLOCK);
  return record;
}

/** A line of a pax header starts with its own length, those digits included. */
function paxLine(name: string, value: string): string {
  const rest = ` ${name}=${value}\n`;
  const size = utf8(rest).length;
  return `${size + String(size + String(size).length).length}${rest}`;
}

export function tarGzOf(entries: readonly ArchiveEntry[]): Uint8Array {
  const records = entries.flatMap(({ path, bytes, mode = FILE }) => {
    const link = (mode & 0o170000) === LINK ? new TextDecoder().decode(bytes) : "";
    const own = tarRecord(
      link ? "2" : path.endsWith("/") ? "5" : "0",
      path,
      mode,
      link ? new Uint8Array() : bytes,
      link,
    );
    if ([path, link].every((text) => utf8(text).length <= 100)) return own;
    return [tarRecord("x", "pax", FILE, utf8(paxLine("path", path) + (link && paxLine("linkpath", link)))), own];
  });
  const tar = join([...records, new Uint8Array(2 * BLOCK)]);
  const parts: Uint8Array[] = [Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 3)];
  for (let at = 0; at < tar.length; at += LARGEST_STORED_BLOCK) {
    const block = tar.subarray(at, at + LARGEST_STORED_BLOCK);
    parts.push(Uint8Array.of(Number(at + block.length === tar.length)), numbers(2, block.length, ~block.length), block);
  }
  return join([...parts, numbers(4, crc32(tar), tar.length)]);
}
