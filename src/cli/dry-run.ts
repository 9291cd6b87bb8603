// A subcommand that writes adds `dryRunOption()`, and gives its flags to `connect`. Its first write then throws.
import { Option } from "commander";
import { WriteRefusedError } from "../index.js";
import { tell } from "./output/stderr.js";
import { writeJson } from "./output/stdout.js";

export function dryRunOption(): Option {
  return new Option("--dry-run", "do the reads, print the first write as JSON, and stop");
}

/** Prints the write at which a dry run has stopped. Any other error is thrown on. */
export async function endDryRun(error: unknown): Promise<undefined> {
  if (!(error instanceof WriteRefusedError)) throw error;
  tell("This was a dry run. It stopped before its first write.");
  await writeJson(error.write);
}
