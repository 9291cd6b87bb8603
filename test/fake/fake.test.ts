// One file runs every suite, so that its last test can tell whether they left any operation out.
import "./suites/protocol.js";
import "./suites/repos.js";
import "./suites/issues.js";
import "./suites/pulls.js";
import "./suites/deployments.js";
import "./suites/releases.js";
import "./suites/search.js";
import "./suites/faults.js";
import "./suites/stubs.js";
import "./suites/builders.js";
import "./suites/other-clients.js";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { ROUTES } from "../../src/testing/routes/index.js";
import { exercised } from "./setting.js";

const known = Object.keys(ROUTES).sort();

test("every operation that the fake knows has passed strict validation above", () => {
  expect([...exercised].sort()).toEqual(known);
});

test("the docs list just the operations that the fake knows", () => {
  const page = readFileSync(new URL("../../docs/testing.md", import.meta.url), "utf8");
  const table = page.split("### Operations")[1]?.split("###")[0] ?? "";
  const listed = [...table.matchAll(/^\| `(\w+)` \|(.*)/gm)].flatMap(([, resource, methods = ""]) =>
    Array.from(methods.matchAll(/`(\w+)`/g), ([, method]) => `${resource}.${method}`),
  );
  expect(listed.sort()).toEqual(known);
});
