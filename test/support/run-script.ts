import { type ExecFileOptions, execFile } from "node:child_process";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

/** Runs a TypeScript file in a process of its own, which is killed if it has not ended after `timeout`. */
export async function runScript(script: URL, args: string[], timeout: number, options: ExecFileOptions = {}) {
  const folder = await mkdtemp(join(tmpdir(), "hubwright-"));
  const outfile = join(folder, "script.mjs");
  try {
    // Bundling takes a fraction of the time that loading the source file by file does.
    await build({
      entryPoints: [fileURLToPath(script)],
      outfile,
      bundle: true,
      platform: "node",
      format: "esm",
      ignoreAnnotations: true,
      // As in the build. Node 24 warns of the `url.parse()` in parse-link-header once that is outside node_modules.
      alias: { url: fileURLToPath(new URL("../../scripts/build/aliases/url.ts", import.meta.url)) },
      banner: { js: 'const require = process.getBuiltinModule("module").createRequire(import.meta.url);' },
    });
    return await new Promise<{ exit: unknown; output: string }>((resolve) => {
      execFile(
        process.execPath,
        [outfile, ...args],
        { timeout, killSignal: "SIGKILL", ...options, encoding: "utf8" },
        (error, stdout, stderr) => resolve({ exit: error ? (error.signal ?? error.code) : 0, output: stdout + stderr }),
      );
    });
  } finally {
    await rm(folder, { recursive: true });
  }
}
