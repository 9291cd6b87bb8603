import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";

test("wrong parameters fail to compile, and results need no casts", () => {
  const tsc = ["node_modules/typescript/bin/tsc", "--project", "test/models/types", "--listFiles"];
  const { status, stdout } = spawnSync(process.execPath, tsc, { encoding: "utf8" });
  expect(stdout.split("\n").filter((line) => line.includes("error TS"))).toEqual([]);
  expect(stdout).toContain("types/usage.ts");
  expect(status).toBe(0);
}, 120_000);
