import { ArgumentError } from "../../errors/index.js";
import { builtin } from "../../support/builtins.js";

/** The file system, for the parameter named. */
export function fileSystem(parameter: string): typeof import("node:fs") {
  const fs = builtin("node:fs");
  if (fs) return fs;
  throw new ArgumentError(parameter, `"${parameter}" needs a file system: Node 20.16 or later, Bun or Deno.`);
}
