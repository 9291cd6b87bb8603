// Stands in for the release's helper, which bundled the script. `TSX` is the URL of the loader that runs TypeScript.
import { type ExecFileOptions, execFile } from "node:child_process";
import { fileURLToPath } from "node:url";

export function runScript(script: URL, args: string[], timeout: number, options: ExecFileOptions = {}) {
  return new Promise<{ output: string }>((resolve) => {
    execFile(
      process.execPath,
      [`--import=${process.env.TSX}`, fileURLToPath(script), ...args],
      { timeout, killSignal: "SIGKILL", ...options, encoding: "utf8" },
      (_error, stdout, stderr) => resolve({ output: stdout + stderr }),
    );
  });
}
