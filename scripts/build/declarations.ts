import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, posix } from "node:path";
import { ENTRIES, FORMATS } from "./entries.js";

/** The declaration files that the entry points reach, by their path below `src`. */
export function emitDeclarations(): Map<string, string> {
  const folder = mkdtempSync(join(tmpdir(), "hubwright-types-"));
  try {
    execFileSync(
      process.execPath,
      ["node_modules/typescript/bin/tsc", "-p", "tsconfig.build.json", "--outDir", folder],
      { stdio: "inherit" },
    );
    const files = new Map<string, string>();
    const pending = new Set(Object.values(ENTRIES).map((source) => `${source}.d.ts`));
    for (const path of pending) {
      const text = readFileSync(join(folder, path), "utf8");
      files.set(path, text);
      for (const [, target] of text.matchAll(/(?:from |import\()"(\.[^"]+)\.js"/g)) {
        pending.add(posix.join(posix.dirname(path), `${target}.d.ts`));
      }
    }
    return files;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Each format gets its own copy, since TypeScript reads a declaration's format off its folder. */
export function writeDeclarations(dist: string): void {
  for (const [path, text] of emitDeclarations()) {
    for (const format of FORMATS) {
      const target = join(dist, format, path);
      mkdirSync(dirname(target), { recursive: true });
      writeFileSync(target, text);
    }
  }
  writeFileSync(join(dist, "cjs/package.json"), '{ "type": "commonjs", "sideEffects": false }\n');
}
