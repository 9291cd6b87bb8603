import { resolve } from "node:path";
import { globSync } from "tinyglobby";
import { expect, test } from "vitest";
import { AREAS } from "../../src/testing/areas/index.js";
import { unheededParams } from "../../src/testing/server/perform.js";
import { ENTRIES } from "../../src/testing/server/router.js";
import { readExercised } from "./exercised.js";

const known = Object.keys(AREAS.routes).sort();

test("every operation that the fake knows has passed strict validation", ({ skip }) => {
  const { files, exercised } = readExercised();
  const others = globSync("test/testing/**/*.test.ts", { ignore: ["**/coverage.test.ts"] });
  skip(
    others.some((file) => !files.has(resolve(file))),
    "it needs all the fake's tests in the same run: npx vitest run test/testing",
  );

  expect(known.filter((name) => !exercised.has(name))).toEqual([]);
});

test("every documented parameter of those operations is heeded", () => {
  const unheeded = Object.entries(AREAS.routes).flatMap(([name, route]) =>
    unheededParams(ENTRIES.get(name) as any, route).map((param) => `${name}: ${param}`),
  );
  expect(unheeded).toEqual([]);
});
