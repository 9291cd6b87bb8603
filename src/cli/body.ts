// The Markdown of a comment or a pull request, from a flag or a file.
import { Option } from "commander";
import { nonEmpty, notAFlag, readText } from "./input.js";

export interface BodyFlags {
  body?: string;
  bodyFile?: string;
}

export function bodyOption(description: string): Option {
  return new Option("--body <text>", description).argParser(notAFlag);
}

export function bodyFileOption(): Option {
  return new Option("--body-file <file>", "read the body from a file; - is stdin")
    .argParser(nonEmpty)
    .conflicts("body");
}

export async function readBody({ body, bodyFile }: BodyFlags): Promise<string | undefined> {
  return bodyFile === undefined ? body : readText(bodyFile);
}
