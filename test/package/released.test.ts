// Each folder in released/ holds the examples of a release, and their test, as they were. Never edit those.
import { cpSync, readdirSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, inject, test } from "vitest";
import { run } from "./run.js";

describe.each(readdirSync("test/package/released"))("the examples of %s", (version) => {
  const folder = join(inject("project"), `released-${version}`);
  cpSync(join("test/package/released", version), folder, { recursive: true });
  const write = (name: string, content: object) => writeFileSync(join(folder, name), JSON.stringify(content));
  write("package.json", { type: "module" });

  test("compile against the packed package", async () => {
    const compilerOptions = {
      strict: true,
      exactOptionalPropertyTypes: true,
      noUncheckedIndexedAccess: true,
      skipLibCheck: true,
      noEmit: true,
      target: "es2022",
      module: "nodenext",
      types: ["node"],
      typeRoots: [resolve("node_modules/@types")],
    };
    write("tsconfig.json", { compilerOptions, include: ["examples"] });

    expect(await run(process.execPath, [resolve("node_modules/typescript/bin/tsc"), "-p", folder])).toBe("");
  });

  test("run on it, and do what they did", async () => {
    const config = {
      include: ["test/*.check.ts"],
      setupFiles: [resolve("test/support/loopback-only.ts")],
      env: { TSX: pathToFileURL(resolve("node_modules/tsx/dist/loader.mjs")).href },
      testTimeout: 60_000,
    };
    writeFileSync(join(folder, "vitest.config.js"), `export default { test: ${JSON.stringify(config)} };`);
    const vitest = resolve("node_modules/vitest/vitest.mjs");
    const report = JSON.parse(await run(process.execPath, [vitest, "run", "--reporter=json"], folder));

    expect(report).toMatchObject({ success: true, numPassedTests: readdirSync(join(folder, "examples")).length });
  });
});
