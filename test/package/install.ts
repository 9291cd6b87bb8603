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
  }
}

export default function install({ provide }: TestProject) {
  const project = mkdtempSync(join(tmpdir(), "hubwright-user-"));
  execFileSync("npm", ["pack", "--pack-destination", project], { stdio: "pipe" });
  const tarball = join(project, readdirSync(project)[0] as string);
  writeFileSync(join(project, "package.json"), '{ "private": true }\n');
  execFileSync("npm", ["install", "--prefer-offline", tarball], { cwd: project, stdio: "pipe" });
  provide("project", project);
  provide("tarball", tarball);
  return () => rmSync(project, { recursive: true, force: true });
}
