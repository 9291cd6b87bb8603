import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync } from "node:fs";
import { join, resolve } from "node:path";

/** Runs npm. On Windows that is a batch file, which only a shell can start, so its script is run where it is known. */
export function npm(args: string[], cwd?: string): void {
  const script = process.env.npm_execpath;
  const [file, ...first] = script?.endsWith("npm-cli.js") ? [process.execPath, script] : ["npm"];
  execFileSync(file as string, [...first, ...args], { cwd, stdio: "pipe" });
}

/** The path of the package's tarball. It is built and packed below `folder`, unless CI has done that already. */
export function pack(folder: string): string {
  if (process.env.HUBWRIGHT_TARBALL) return resolve(process.env.HUBWRIGHT_TARBALL);
  const packed = mkdtempSync(join(folder, "packed-"));
  npm(["pack", "--pack-destination", packed]);
  return join(packed, readdirSync(packed)[0] as string);
}
