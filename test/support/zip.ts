// Writes zips byte by byte, so that tests can make the ones that a library refuses to write.
import { crc32, deflateRawSync } from "node:zlib";

export interface ZipEntry {
  name: string;
  data?: string | Buffer;
  /** The Unix type and permissions. */
  mode?: number;
  stored?: boolean;
  /** What the headers claim, in place of the truth. */
  claims?: { size?: number; crc?: number };
}

export const link = (name: string, target: string): ZipEntry => ({ name, data: target, mode: 0o120777 });

function fields(...values: [bytes: number, value: number][]): Buffer {
  return Buffer.concat(
    values.map(([bytes, value]) => {
      const field = Buffer.alloc(bytes);
      field.writeUIntLE(value, 0, bytes);
      return field;
    }),
  );
}

export function zip(...entries: ZipEntry[]): Buffer {
  const body: Buffer[] = [];
  const index: Buffer[] = [];
  let offset = 0;
  for (const { name, data = "", mode = 0, stored, claims } of entries) {
    const [path, content] = [Buffer.from(name), Buffer.from(data)];
    const packed = stored ? content : deflateRawSync(content);
    const header = Buffer.concat([
      fields([2, 20], [2, 0x800], [2, stored ? 0 : 8], [4, 0x210000], [4, claims?.crc ?? crc32(content)]),
      fields([4, packed.length], [4, claims?.size ?? content.length], [2, path.length], [2, 0]),
    ]);
    body.push(fields([4, 0x04034b50]), header, path, packed);
    index.push(fields([4, 0x02014b50], [2, 0x314]), header, fields([6, 0], [4, mode * 0x10000], [4, offset]), path);
    offset += 30 + path.length + packed.length;
  }
  const [list, count] = [Buffer.concat(index), entries.length];
  const end = fields([4, 0x06054b50], [4, 0], [2, count], [2, count], [4, list.length], [4, offset], [2, 0]);
  return Buffer.concat([...body, list, end]);
}
