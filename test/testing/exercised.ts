// Carries the operations that each of the fake's test files has exercised to coverage.test.ts, in another process.
import { randomUUID } from "node:crypto";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

/** Makes the folder for one run's notes. The tests' processes inherit its path. */
export default function setUp() {
  const folder = mkdtempSync(join(tmpdir(), "hubwright-exercised-"));
  process.env.FAKE_EXERCISED = folder;
  return () => rmSync(folder, { recursive: true });
}

export function noteExercised(file: string, operations: Set<string>): void {
  const note = JSON.stringify({ file: resolve(file), operations: [...operations] });
  writeFileSync(join(process.env.FAKE_EXERCISED as string, randomUUID()), note);
}

export function readExercised() {
  const folder = process.env.FAKE_EXERCISED;
  const notes = folder ? readdirSync(folder).map((name) => JSON.parse(readFileSync(join(folder, name), "utf8"))) : [];
  return {
    files: new Set<string>(notes.map(({ file }) => file)),
    exercised: new Set<string>(notes.flatMap(({ operations }) => operations)),
  };
}
