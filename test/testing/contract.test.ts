import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { cleanUp } from "../contract/clean-up.js";
import { SCRATCH, SECOND_TOKEN, startHost, TOKEN } from "../contract/fake-host.js";
import { SCENARIOS } from "../contract/index.js";
import { newRunId, openSandbox, type Run, type Sandbox } from "../contract/sandbox.js";

describe("the contract", () => {
  let host: Awaited<ReturnType<typeof startHost>>;
  let before: object;
  let run: Run;
  let sandbox: Sandbox;

  beforeAll(async () => {
    host = await startHost();
    before = await host.inventory();
    // The fake never lags, so each read must be right at once. It can do everything, so a skip is a failure.
    run = {
      github: host.fake.client({ validation: "strict" }),
      repo: SCRATCH,
      id: newRunId(),
      interval: 10,
      patience: 0,
      withToken: (which, options) => host.fake.client({ ...options, auth: [TOKEN, SECOND_TOKEN][which] }),
    };
    sandbox = { ...openSandbox(run), waiting: { interval: 10, maxWait: 20_000 } };
  });
  afterAll(() => host.stopRunner());

  for (const { title, play } of SCENARIOS) test(title, () => play(sandbox));

  test("the clean-up leaves the repository as it was", async () => {
    expect(await cleanUp(run)).toEqual([]);
    expect(await host.inventory()).toEqual(before);
  });
});
