import { createReadStream, createWriteStream } from "node:fs";
import { join } from "node:path";
import { Readable, Writable } from "node:stream";
import { ZipWriter } from "@zip.js/zip.js";
import { digestOf } from "./server.js";

const HALF = 2 ** 29;

/** 1 GiB in all. Noise makes the download large, and zeros inflate faster than a disk can take them. */
function entriesOf(noise: string): Record<string, () => Readable> {
  return {
    "noise.bin": () => createReadStream(noise, { end: HALF - 1 }),
    "zeros.bin": () => Readable.from(new Array(512).fill(Buffer.alloc(HALF / 512))),
  };
}

export async function writeArtifact(noise: string, path: string): Promise<void> {
  const zip = new ZipWriter(Writable.toWeb(createWriteStream(path)), { useWebWorkers: false });
  for (const [name, read] of Object.entries(entriesOf(noise))) {
    await zip.add(name, Readable.toWeb(read()) as ReadableStream);
  }
  await zip.close();
}

export async function checkUnpacked(noise: string, folder: string): Promise<void> {
  for (const [name, read] of Object.entries(entriesOf(noise))) {
    const arrived = await digestOf(createReadStream(join(folder, name)));
    if (arrived !== (await digestOf(read()))) throw new Error(`Other bytes were unpacked than were packed in ${name}`);
  }
}
