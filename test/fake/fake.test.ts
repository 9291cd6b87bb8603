// One file runs every suite, so that its last test can tell whether they left any operation out.
import "./suites/actions.js";
import "./suites/apps.js";
import "./suites/orgs.js";
import "./suites/protection.js";
import "./suites/secrets.js";
import "./suites/settings.js";
import "./suites/protocol.js";
import "./suites/repos.js";
import "./suites/git.js";
import "./suites/forks.js";
import "./suites/issues.js";
import "./suites/timeline.js";
import "./suites/pulls.js";
import "./suites/reviews.js";
import "./suites/events.js";
import "./suites/deployments.js";
import "./suites/checks.js";
import "./suites/releases.js";
import "./suites/search.js";
import "./suites/graphql/protocol.js";
import "./suites/graphql/queries.js";
import "./suites/graphql/mutations.js";
import "./suites/faults.js";
import "./suites/stubs.js";
import "./suites/builders.js";
import "./suites/other-clients.js";
import "./suites/contract.js";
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
