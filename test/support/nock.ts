// nock takes over `fetch` for the whole test file, so tests on a loopback server go in files of their own.
import nock from "nock";
import { afterEach, expect } from "vitest";

nock.disableNetConnect();

afterEach(() => {
  const unused = nock.pendingMocks();
  nock.cleanAll();
  expect(unused, "requests that were expected and not sent").toEqual([]);
});

/** A scope on GitHub.com's API. Every request set up on it must be sent by the end of the test. */
export function api(): nock.Scope {
  return nock("https://api.github.com");
}

export { nock };
