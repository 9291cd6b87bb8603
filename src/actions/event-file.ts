import { fileSystem } from "../client/transport/file-system.js";
import { ArgumentError } from "../errors/index.js";
import { decodeText } from "../support/charset.js";
import { parseJson } from "../support/json.js";
import { oneLine } from "../support/text.js";
import { isRecord } from "../support/values.js";

/** The payload in the file that `GITHUB_EVENT_PATH` names. It is not checked against its model. */
export function readEventFile(path: string): Record<string, unknown> {
  const unusable = (problem: string, cause?: unknown): ArgumentError =>
    new ArgumentError("GITHUB_EVENT_PATH", `GITHUB_EVENT_PATH names ${oneLine(path, 200)}, which ${problem}`, {
      cause,
    });
  const fs = fileSystem("GITHUB_EVENT_PATH");
  let bytes: Uint8Array;
  try {
    bytes = fs.readFileSync(path);
  } catch (error) {
    const { code } = error as { code?: string };
    throw unusable(`cannot be read (${code}). In a container of your own, mount that file.`, error);
  }
  let payload: unknown;
  try {
    payload = parseJson(decodeText(bytes) ?? "");
  } catch (error) {
    throw unusable("is not JSON.", error);
  }
  if (!isRecord(payload)) throw unusable("does not hold a JSON object.");
  return payload;
}
