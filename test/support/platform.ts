// What not every system can do. A test names what it needs, and is skipped with the reason where that is missing.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { TestRunner } from "vitest";

const isPosix = () => process.platform !== "win32";

const FEATURES = {
  signals: { isHere: isPosix, lack: "Windows has no signals or process groups" },
  symlinks: { isHere: isPosix, lack: "Windows makes symbolic links only with a privilege" },
  modes: { isHere: isPosix, lack: "Windows has no file modes" },
  shell: { isHere: isPosix, lack: "Windows has no POSIX shell" },
  terminal: { isHere: () => process.platform === "linux", lack: "the pseudo-terminal comes from Linux's `script`" },
  "/dev/full": { isHere: () => existsSync("/dev/full"), lack: "there is no /dev/full" },
  openssl: {
    // macOS has LibreSSL under this name, which lacks options that the tests use.
    isHere: () => /^OpenSSL (?![01]\.)/.test(spawnSync("openssl", ["version"], { encoding: "utf8" }).stdout ?? ""),
    lack: "OpenSSL 3 or later is not on the PATH",
  },
};

type Feature = keyof typeof FEATURES;

export function has(feature: Feature): boolean {
  return FEATURES[feature].isHere();
}

/** Skips the running test unless the system has all of these. Call it in a test, its helpers or `beforeEach`. */
export function needs(...features: Feature[]): void {
  const test = TestRunner.getCurrentTest();
  if (!test) throw new Error("needs() was called outside a test.");
  for (const feature of features) test.context.skip(!has(feature), FEATURES[feature].lack);
}
