// Packs the package and installs it in an empty project outside the checkout, as a user would.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { TestProject } from "vitest/node";

declare module "vitest" {
  interface ProvidedContext {
    /** The folder of the project that has the package installed. */
    project: string;
    tarball: string;
    /** The folder of the oldest TypeScript that the declarations are meant for. */
    typescript5: string;
  }
}

export default function install({ provide }: TestProject) {
  const project = mkdtempSync(join(tmpdir(), "hubwright-user-"));
  execFileSync("npm", ["pack", "--pack-destination", project], { stdio: "pipe" });
  const tarball = join(project, readdirSync(project)[0] as string);
  writeFileSync(join(project, "package.json"), '{ "private": true }\n');
  execFileSync("npm", ["install", "--prefer-offline", tarball], { cwd: project, stdio: "pipe" });
  const compiler = join(project, "compiler");
  execFileSync("npm", ["install", "--prefer-offline", "--prefix", compiler, "typescript@5.4"], { stdio: "pipe" });
  provide("typescript5", join(compiler, "node_modules/typescript"));
  provide("project", project);
  provide("tarball", tarball);
  return () => rmSync(project, { recursive: true, force: true });
}
