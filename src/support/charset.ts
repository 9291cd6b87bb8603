/** The encoding that a byte-order mark names. UTF-32's marks come first, since one starts as UTF-16's does. */
const MARKS: [encoding: string, mark: number[]][] = [
  ["utf-32le", [0xff, 0xfe, 0, 0]],
  ["utf-32be", [0, 0, 0xfe, 0xff]],
  ["utf-8", [0xef, 0xbb, 0xbf]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
];

/** The encoding of `bytes`: the one that their byte-order mark names, or else `charset`. */
export function encodingOf(bytes: Uint8Array, charset = "utf-8"): string {
  return MARKS.find(([, mark]) => mark.every((byte, index) => bytes[index] === byte))?.[0] ?? charset;
}

/** The text without its byte-order mark, or `undefined` if the bytes are not valid in {@link encodingOf} them. */
export function decodeText(bytes: Uint8Array, charset?: string): string | undefined {
  try {
    return new TextDecoder(encodingOf(bytes, charset), { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}
