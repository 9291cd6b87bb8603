import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { DeploymentOutcome } from "../../index.js";
import { decodeText } from "../../support/charset.js";
import { parseUrl } from "../../support/url.js";
import { messageOf } from "../exit.js";
import { tell } from "../output/stderr.js";

/** The file in which the command says what belongs on its `success` status, as lines of `name=value`. */
export class OutcomeFile {
  /** Empty where no file can be made, as in a container that is read-only. A command may not need one. */
  readonly path: string = "";
  readonly #folder: string | undefined;

  constructor() {
    try {
      this.#folder = mkdtempSync(join(tmpdir(), "hubwright-"));
      writeFileSync(join(this.#folder, "output"), "");
      this.path = join(this.#folder, "output");
    } catch (error) {
      tell(`The command gets no HUBWRIGHT_OUTPUT: ${messageOf(error)}`);
    }
  }

  /** The command has succeeded, so what cannot be used is only told. A line can be secret, and is never quoted. */
  read(): DeploymentOutcome {
    const outcome: DeploymentOutcome = {};
    for (const [index, line] of this.#text().split("\n").entries()) {
      const [, name, value = ""] = /^(environment_url|log_url|description)=\s*(.*)$/s.exec(line.trim()) ?? [];
      const skip = (reason: string): void => tell(`Line ${index + 1} of HUBWRIGHT_OUTPUT is ignored: ${reason}.`);
      if (line.trim() === "") continue;
      if (!name) skip("it does not start with environment_url=, log_url= or description=");
      else if (name !== "description" && !isWebUrl(value)) skip(`${name} must be an http(s) URL`);
      else outcome[name as keyof DeploymentOutcome] = value;
    }
    return outcome;
  }

  remove(): void {
    try {
      if (this.#folder) rmSync(this.#folder, { recursive: true, force: true });
    } catch {
      // On Windows, a process that the command left behind can hold the file open.
    }
  }

  #text(): string {
    try {
      const text = this.path && decodeText(readFileSync(this.path));
      if (text !== undefined) return text;
      tell("HUBWRIGHT_OUTPUT is ignored: it is not UTF-8 text.");
    } catch (error) {
      tell(`HUBWRIGHT_OUTPUT cannot be read: ${messageOf(error)}`);
    }
    return "";
  }
}

export function isWebUrl(text: string): boolean {
  return /^https?:\/\/\S+$/i.test(text) && parseUrl(text) !== undefined;
}
