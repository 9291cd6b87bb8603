interface Builtins {
  "node:fs": typeof import("node:fs");
  "node:http": typeof import("node:http");
  "node:https": typeof import("node:https");
  "node:stream": typeof import("node:stream");
  "node:tls": typeof import("node:tls");
  "node:querystring": typeof import("node:querystring");
  "node:crypto": typeof import("node:crypto");
  "node:path": typeof import("node:path");
}

/** One of Node's modules, where the runtime has it. An `import` would break browser bundles. */
export function builtin<Name extends keyof Builtins>(name: Name): Builtins[Name] | undefined {
  return globalThis.process?.getBuiltinModule?.(name) as Builtins[Name] | undefined;
}
