// One file runs every suite, so that its last test can tell whether they left any operation out.
import "./suites/protocol.js";
import "./suites/repos.js";
import "./suites/issues.js";
import "./suites/pulls.js";
import "./suites/deployments.js";
import "./suites/checks.js";
import "./suites/releases.js";
import "./suites/search.js";
import "./suites/faults.js";
import "./suites/stubs.js";
import "./suites/builders.js";
import "./suites/other-clients.js";
import { expect, test } from "vitest";
import { AREAS } from "../../src/testing/areas/index.js";
import { exercised } from "./setting.js";

const known = Object.keys(AREAS.routes).sort();

test("every operation that the fake knows has passed strict validation above", () => {
  expect([...exercised].sort()).toEqual(known);
});
