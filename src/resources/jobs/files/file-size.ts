import { ArgumentError } from "../../../errors/index.js";
import { oneLine } from "../../../support/text.js";

const LARGEST_FILE = 100 * 2 ** 20;

/** Refuses, before it is sent, a file that no repository on GitHub can hold. */
export function checkFileSize(parameter: string, path: string, { length }: Uint8Array): void {
  if (length <= LARGEST_FILE) return;
  throw new ArgumentError(
    parameter,
    `"${oneLine(path)}" has ${length} bytes, and GitHub takes no file over 100 MB. Use Git LFS, or a release's asset.`,
  );
}
