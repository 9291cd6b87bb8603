import { randomUUID } from "node:crypto";
import { appendFileSync } from "node:fs";
import { messageOf } from "../exit.js";
import { tell } from "./stderr.js";

/** Workflows depend on these names, and every subcommand uses the same ones. */
type StepOutputs = { [Name in "id" | "number" | "url" | "sha"]?: string | number | undefined };

/** Sets outputs of the Actions step, if this is one. The work is done by now, so a failure is only told. */
export function setStepOutputs(outputs: StepOutputs): void {
  const path = process.env.GITHUB_OUTPUT;
  if (!path) return;
  const entries = Object.entries(outputs).map(([name, value]) => (value === undefined ? "" : entry(name, `${value}`)));
  try {
    appendFileSync(path, entries.join(""));
  } catch (error) {
    tell(`Cannot set the step's outputs in GITHUB_OUTPUT: ${messageOf(error)}`);
  }
}

/** A second line of a value would be read as another output, unless it stands between marks that it cannot guess. */
function entry(name: string, value: string): string {
  if (!/[\r\n]/.test(value)) return `${name}=${value}\n`;
  const mark = randomUUID();
  return `${name}<<${mark}\n${value}\n${mark}\n`;
}
