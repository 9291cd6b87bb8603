import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, posix } from "node:path";
import { Declarations } from "./declaration-index.js";
import { ENTRIES } from "./entries.js";
import { withProse } from "./prose/insert.js";
import { pruned } from "./prune.js";

/** The declaration files that `entries` reach, in the project at `root`. Paths are below its `src`. */
export function emitDeclarations(entries: string[], root = "."): Declarations {
  const folder = mkdtempSync(join(tmpdir(), "hubwright-types-"));
  try {
    execFileSync(
      process.execPath,
      ["node_modules/typescript/bin/tsc", "-p", join(root, "tsconfig.build.json"), "--outDir", folder],
      { stdio: "inherit" },
    );
    const files = new Map<string, string>();
    const pending = new Set(entries);
    for (const path of pending) {
      const text = readFileSync(join(folder, path), "utf8");
      files.set(path, text);
      for (const [, target] of text.matchAll(/(?:from |import ?\(?)"(\.[^"]+)\.js"/g)) {
        pending.add(posix.join(posix.dirname(path), `${target}.d.ts`));
      }
    }
    return new Declarations(files);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/**
 * Each declaration ships once, as CommonJS, which both formats can import. TypeScript reads a file's
 * format off its folder, so each ESM entry point has a file that only passes the names on.
 */
export function writeDeclarations(dist: string): void {
  const write = (path: string, text: string): void => {
    mkdirSync(dirname(join(dist, path)), { recursive: true });
    writeFileSync(join(dist, path), text);
  };
  const sources = Object.values(ENTRIES);
  const entries = sources.map((source) => `${source}.d.ts`);
  const texts = withProse(pruned(emitDeclarations(entries), entries));
  for (const [path, text] of texts) write(`cjs/${path}`, text);
  for (const source of sources) {
    // TypeScript can name a type in a user's own declarations only if it has loaded the entry point that exports it.
    const others = source === "index" ? [] : ["index", ...(source === ENTRIES.actions ? [ENTRIES.webhooks] : [])];
    const imports = others.map((other) => `import "../${other}.js";\n`).join("");
    const target = posix.relative(posix.dirname(`esm/${source}`), `cjs/${source}.js`);
    write(`cjs/${source}.d.ts`, imports + texts.get(`${source}.d.ts`));
    write(`esm/${source}.d.ts`, `${imports}export * from "${target}";\n`);
  }
  write("cjs/package.json", '{ "type": "commonjs", "sideEffects": false }\n');
}
