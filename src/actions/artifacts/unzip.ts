import type { FileHandle } from "node:fs/promises";
import type { Entry, FileEntry, Reader } from "@zip.js/zip.js";
import { fileSystem } from "../../client/transport/file-system.js";
import { GitHubError } from "../../errors/index.js";
import { oneLine, sentence } from "../../support/text.js";
import { ArtifactError, quote } from "./error.js";
import type { Limits } from "./params.js";
import { type Staging, tooLarge, tooManyFiles } from "./staging.js";

/** A chunk can inflate a thousandfold, and some runtimes do that in one step. */
const CHUNK_BYTES = 32_768;
const MAX_LINK_BYTES = 4096;

/** Unpacks the zip at `path` into the staging folder, one entry at a time. */
export async function unzip(
  path: string,
  staging: Staging,
  limits: Limits,
  signal: AbortSignal | undefined,
): Promise<void> {
  const { ZipReader } = await import("./zip-library.js");
  const file = await fileSystem("to").promises.open(path);
  let subject = "The artifact's zip";
  try {
    const source = await randomAccess(file, limits);
    // Names are judged by `Staging`, which also sees those of bare files.
    const zip = new ZipReader(source, {
      useWebWorkers: false,
      checkCrc32: true,
      filenameValidation: "tolerant",
    });
    await checkIndex(zip.getEntriesGenerator(), limits);
    for await (const entry of zip.getEntriesGenerator()) {
      signal?.throwIfAborted();
      subject = `The artifact's entry ${quote(entry.filename)}`;
      if (!isFile(entry)) staging.addFolder(entry.filename);
      else if (entry.symlink) await staging.addLink(entry.filename, await readLink(entry));
      else await staging.addFile(entry.filename, entry.unixMode, (write) => readEntry(entry, write));
    }
  } catch (error) {
    signal?.throwIfAborted();
    // A full disk is no fault of the archive.
    if (error instanceof GitHubError || Object.hasOwn(Object(error), "syscall")) throw error;
    const reason = sentence(oneLine(String((error as Error)?.message ?? error)));
    throw new ArtifactError("corrupt", `${subject} cannot be read: ${reason}`, { cause: error });
  } finally {
    await file.close();
  }
}

/** Refuses what the zip itself says is over a limit, before anything is unpacked. */
async function checkIndex(entries: AsyncIterable<Entry>, { maxFiles, maxBytes }: Limits): Promise<void> {
  let [files, bytes] = [0, 0];
  for await (const entry of entries) {
    if (!isFile(entry)) continue;
    if (++files > maxFiles) throw tooManyFiles(maxFiles);
    if (!entry.symlink) bytes += entry.uncompressedSize;
    if (bytes > maxBytes) throw tooLarge(maxBytes);
  }
}

/** A link counts as a file. Zips from Windows may end a folder's name with a backslash. */
function isFile(entry: Entry): entry is FileEntry {
  return !entry.directory && !entry.filename.endsWith("\\");
}

/** zip.js would hold a stream in memory whole, so it is given the file to read in ranges. */
async function randomAccess(file: FileHandle, { maxIndexBytes }: Limits): Promise<Reader<unknown>> {
  const { size } = await file.stat();
  const readUint8Array = async (offset: number, length: number): Promise<Uint8Array> => {
    const available = Math.max(0, Math.min(length, size - offset));
    if (available > maxIndexBytes) {
      throw new ArtifactError("too_many_files", 'The artifact\'s list of entries is longer than "maxFiles" allows.');
    }
    const bytes = new Uint8Array(available);
    return bytes.subarray(0, (await file.read(bytes, 0, available, offset)).bytesRead);
  };
  const createReadable = ({ offset = 0, size: length = size } = {}): ReadableStream<Uint8Array> => {
    let done = 0;
    return new ReadableStream({
      async pull(controller) {
        const chunk = await readUint8Array(offset + done, Math.min(CHUNK_BYTES, length - done));
        done += chunk.length;
        if (chunk.length > 0) controller.enqueue(chunk);
        if (chunk.length === 0 || done === length) controller.close();
      },
    });
  };
  // Its `Reader` class comes only together with its writer, and these are the members that it uses.
  return { size, readUint8Array, createReadable } as Reader<unknown>;
}

async function readEntry(entry: FileEntry, write: (chunk: Uint8Array) => void | Promise<void>): Promise<void> {
  let failure: unknown;
  const sink = new WritableStream<Uint8Array>({
    async write(chunk) {
      try {
        await write(chunk);
      } catch (error) {
        failure = error;
        throw error;
      }
    },
  });
  // zip.js may go on to close the failed stream. On Node 24 that throws, and would hide why the write failed.
  await entry.getData(sink).catch((error) => Promise.reject(failure ?? error));
}

async function readLink(entry: FileEntry): Promise<string> {
  const bytes: number[] = [];
  await readEntry(entry, (chunk) => {
    if (bytes.length + chunk.length > MAX_LINK_BYTES) throw new Error("The link's target is too long");
    bytes.push(...chunk);
  });
  return new TextDecoder().decode(Uint8Array.from(bytes));
}
