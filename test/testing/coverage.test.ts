import { expect, test } from "vitest";
import { AREAS } from "../../src/testing/areas/index.js";
import { unheededParams } from "../../src/testing/server/perform.js";
import { ENTRIES } from "../../src/testing/server/router.js";
import { exercised } from "./setting.js";

const known = Object.keys(AREAS.routes).sort();

test("every operation that the fake knows has passed strict validation above", () => {
  expect(known.filter((name) => !exercised.has(name))).toEqual([]);
});

test("every documented parameter of those operations is heeded", () => {
  const unheeded = Object.entries(AREAS.routes).flatMap(([name, route]) =>
    unheededParams(ENTRIES.get(name) as any, route).map((param) => `${name}: ${param}`),
  );
  expect(unheeded).toEqual([]);
});
