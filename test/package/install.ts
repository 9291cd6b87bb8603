import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { TestProject } from "vitest/node";
import { npm, pack } from "../support/npm.js";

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
  const tarball = pack(project);
  writeFileSync(join(project, "package.json"), '{ "private": true }\n');
  npm(["install", "--prefer-offline", tarball], project);
  const compiler = join(project, "compiler");
  npm(["install", "--prefer-offline", "--prefix", compiler, "typescript@5.4"]);
  provide("typescript5", join(compiler, "node_modules/typescript"));
  provide("project", project);
  provide("tarball", tarball);
  return () => rmSync(project, { recursive: true, force: true });
}
