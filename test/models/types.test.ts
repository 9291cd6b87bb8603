import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { globSync } from "tinyglobby";
import { expect, test } from "vitest";

test("wrong parameters fail to compile, and results need no casts", () => {
  const tsc = ["node_modules/typescript/bin/tsc", "--project", "test/models/types", "--listFiles"];
  const { status, stdout } = spawnSync(process.execPath, tsc, { encoding: "utf8" });
  expect(stdout.split("\n").filter((line) => line.includes("error TS"))).toEqual([]);
  expect(stdout).toContain("types/usage.ts");
  expect(status).toBe(0);
}, 120_000);

test("no assertion about types stands where nothing compiles it", () => {
  const compiled = ["test/models/types/**", "test/typed-documents/**/usage.ts", "test/package/released/**"];
  const assertion = /\b(expectTypeOf|assertType)[<(]|^\s*\/[/*] *@ts-expect-error|[\])}] satisfies [A-Z]/m;
  // Text in backticks is left out: it is a program that its test hands to a compiler.
  const codeOf = (path: string) => readFileSync(path, "utf8").replace(/`(\\.|[^`\\])*`/gs, "");
  const files = globSync("test/**/*.ts", { ignore: ["**/node_modules/**", "test/models/types.test.ts", ...compiled] });

  expect(files.length).toBeGreaterThan(100);
  expect(
    files.filter((path) => assertion.test(codeOf(path))),
    "Vitest does not check types. Move these files' assertions to test/models/types",
  ).toEqual([]);
});
