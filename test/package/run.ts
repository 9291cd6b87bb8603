import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { inject } from "vitest";

/** Runs a program, by default in the project that has the package installed, and gives what it printed. */
export async function run(command: string, args: string[], cwd = inject("project")): Promise<string> {
  try {
    return (await promisify(execFile)(command, args, { cwd })).stdout;
  } catch (error: any) {
    throw new Error(`${error.message}\n${error.stdout}`);
  }
}
