import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { z } from "zod";
import { parseJson } from "../../src/support/json.js";

const Line = z.object({
  year: z.number(),
  /** GitHub's operation id. */
  operation: z.string(),
  route: z.string(),
  accept: z.string().nullish(),
  status: z.coerce.number().int().min(200).max(599),
  /** The path parameters. */
  params: z.record(z.string(), z.union([z.string(), z.number(), z.bigint()])),
  headers: z.record(z.string(), z.string()),
  body: z.unknown().optional(),
});

/** One real reply. `place` is its file and line. */
export type Recording = z.infer<typeof Line> & { place: string };

/** Every line of the folder's `.jsonl` and `.jsonl.gz` files. */
export function readRecordings(folder: string): Recording[] {
  const names = readdirSync(folder).filter((name) => /\.jsonl(\.gz)?$/.test(name));
  const recordings = names.sort().flatMap((name) =>
    readText(join(folder, name))
      .split("\n")
      .flatMap((line, index) => (line.trim() === "" ? [] : [readLine(line, `${name}:${index + 1}`)])),
  );
  if (recordings.length === 0) throw new Error(`${folder} has no recordings in .jsonl or .jsonl.gz files`);
  return recordings;
}

function readText(path: string): string {
  const bytes = readFileSync(path);
  try {
    return new TextDecoder().decode(path.endsWith(".gz") ? gunzipSync(bytes) : bytes);
  } catch (error) {
    throw new Error(`${path} cannot be unzipped: ${(error as Error).message}`);
  }
}

function readLine(line: string, place: string): Recording {
  try {
    return { ...Line.parse(parseJson(line)), place };
  } catch (error) {
    const reason = error instanceof z.ZodError ? z.prettifyError(error) : (error as Error).message;
    throw new Error(`${place} is not a recording: ${reason}`);
  }
}
