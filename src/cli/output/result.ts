import { EXIT, Failure } from "../exit.js";
import { inline } from "./escape.js";
import { write } from "./stdout.js";
import { type StepOutputs, setStepOutputs } from "./step-outputs.js";

/** Prints the URL of what a subcommand has made, and gives it to the next step with the other outputs. */
export async function reportResult(outputs: StepOutputs & { url: string }): Promise<void> {
  const isWhole = setStepOutputs(outputs);
  const printed = write(`${inline(outputs.url)}\n`);
  if (isWhole) return printed;
  await Promise.allSettled([printed]);
  throw new Failure("The work is done, but later steps would lack its outputs. It is safe to run again.", EXIT.failed);
}
