import { randomUUID } from "node:crypto";
import { appendFileSync, closeSync, fstatSync, openSync, truncateSync } from "node:fs";
import { messageOf } from "../exit.js";
import { tell } from "./stderr.js";

/** Workflows depend on these names, and every subcommand uses the same ones. */
export type StepOutputs = { [Name in "id" | "number" | "url" | "sha"]?: string | number | undefined };

/**
 * Sets outputs of the Actions step, if this is one, and tells of any failure. It gives `false` if the file is there and
 * did not take them. One that cannot be opened is no such case: a container often gets the variable without the file.
 */
export function setStepOutputs(outputs: StepOutputs): boolean {
  const path = process.env.GITHUB_OUTPUT;
  if (!path) return true;
  const entries = Object.entries(outputs).map(([name, value]) => (value === undefined ? "" : entry(name, `${value}`)));
  try {
    appendWhole(path, entries.join(""));
    return true;
  } catch (error) {
    tell(`Cannot set the step's outputs in GITHUB_OUTPUT: ${messageOf(error)}`);
    return (error as NodeJS.ErrnoException).syscall === "open";
  }
}

/** A full disk would leave half an id or half a commit, which a later step would take for a whole one. */
function appendWhole(path: string, text: string): void {
  const file = openSync(path, "a");
  const before = fstatSync(file);
  try {
    appendFileSync(file, text);
  } catch (error) {
    if (before.isFile()) truncateSync(path, before.size);
    throw error;
  } finally {
    closeSync(file);
  }
}

/** A second line of a value would be read as another output, unless it stands between marks that it cannot guess. */
function entry(name: string, value: string): string {
  if (!/[\r\n]/.test(value)) return `${name}=${value}\n`;
  const mark = randomUUID();
  return `${name}<<${mark}\n${value}\n${mark}\n`;
}
