import { ArgumentError } from "../errors/index.js";

interface Builtins {
  "node:fs": typeof import("node:fs");
  "node:crypto": typeof import("node:crypto");
}

/** One of Node's modules, where the runtime has it. An `import` would break browser bundles. */
export function builtin<Name extends keyof Builtins>(name: Name): Builtins[Name] | undefined {
  return globalThis.process?.getBuiltinModule?.(name) as Builtins[Name] | undefined;
}

/** The file system, for the parameter named. */
export function fileSystem(parameter: string): Builtins["node:fs"] {
  const fs = builtin("node:fs");
  if (fs) return fs;
  throw new ArgumentError(parameter, `"${parameter}" needs a file system: Node 20.16 or later, Bun or Deno.`);
}
