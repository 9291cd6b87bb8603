// The values in a seed file that JSON cannot hold: bytes, other files, and what earlier steps gave.
import { resolve } from "node:path";
import { isRecord } from "../../support/values.js";
import { messageOf } from "../exit.js";
import { readBytes, readText } from "../input.js";

export interface Sources {
  /** Where the seed file is. Paths start there. */
  folder: string;
  /** What the steps so far have given, by the names in their `as`. */
  results: Map<string, unknown>;
}

/** A mistake at one place in the file, such as `steps[0].addRepo`. */
export class SeedError extends Error {
  readonly place: string;

  constructor(place: string, message: string) {
    super(message);
    this.place = place;
  }
}

/** Runs `work`, and gives what it throws a place in the file. */
export async function locate<T>(place: string, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw new SeedError(place, messageOf(error));
  }
}

const FORMS: Record<string, (text: string, sources: Sources) => unknown> = {
  $base64: fromBase64,
  $file: (path, { folder }) => readBytes(resolve(folder, path)),
  $text: (path, { folder }) => readText(resolve(folder, path)),
  $result: earlierResult,
};

/** `value`, with each object such as `{ "$file": "logo.png" }` in it replaced by what it stands for. */
export async function resolveValues(value: unknown, place: string, sources: Sources): Promise<unknown> {
  if (typeof value !== "object" || value === null) return value;
  const entries = Object.entries(value);
  const [key = "", text] = entries[0] ?? [];
  if (entries.length === 1 && Object.hasOwn(FORMS, key)) {
    if (typeof text !== "string") throw new SeedError(place, `"${key}" must be a string.`);
    return locate(place, () => FORMS[key]?.(text, sources));
  }
  for (const entry of entries) {
    const [name, field] = entry;
    const step = Array.isArray(value) ? `[${name}]` : /^\w+$/.test(name) ? `.${name}` : `[${JSON.stringify(name)}]`;
    entry[1] = await resolveValues(field, place + step, sources);
  }
  return Array.isArray(value) ? entries.map(([, item]) => item) : Object.fromEntries(entries);
}

function fromBase64(text: string): Uint8Array {
  try {
    // Buffer alone would skip what is not base64.
    return Buffer.from(atob(text), "latin1");
  } catch {
    throw new Error('"$base64" is not valid base64.');
  }
}

/** Reads a name, and then its fields: `bug.number`. */
function earlierResult(path: string, { results }: Sources): unknown {
  const [name = "", ...keys] = path.split(".");
  if (!results.has(name)) throw new Error(`No earlier step has "as": "${name}".`);
  return keys.reduce((holder, key) => {
    if ((isRecord(holder) || Array.isArray(holder)) && Object.hasOwn(holder, key)) return Reflect.get(holder, key);
    throw new Error(`"${path}" leads nowhere: there is no field "${key}".`);
  }, results.get(name));
}
