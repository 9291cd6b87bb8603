// Plays many schedules of a scenario. A failure is shrunk, and thrown with its steps and the way to replay it.
import fc from "fast-check";
import { play } from "./play.js";
import type { Scenario } from "./scenario.js";
import { schedules } from "./schedule.js";
import { VirtualTime } from "./virtual-time.js";

export interface Exploration {
  schedules: number;
  seed: number;
  /** Plays only the schedule that a failure named. */
  path?: string;
}

export async function explore(scenario: Scenario, { schedules: numRuns, seed, path }: Exploration): Promise<void> {
  const time = new VirtualTime();
  let failedTrace: string[] = [];
  const property = fc.asyncProperty(scenario.input, schedules, async (input, schedule) => {
    const trace: string[] = [];
    await play(scenario, input, schedule, time, trace).catch((error) => {
      failedTrace = trace;
      throw error;
    });
  });
  const replay = path ? { path, numRuns: 1, endOnFailure: true } : {};
  const result = await fc.check(property, { numRuns, seed, unbiased: true, ...replay }).finally(() => time.restore());
  if (!result.failed) return;

  const lines = [
    `Schedule ${result.numRuns} broke an invariant: ${(result.errorInstance as Error)?.message}`,
    `Input: ${fc.stringify(result.counterexample?.[0])}`,
    ...failedTrace.map((line) => `  ${line}`),
    `Replay: EXPLORER_SEED=${seed} EXPLORER_PATH=${result.counterexamplePath} npm run test:explorer -- -t '${scenario.name}'`,
  ];
  throw new Error(lines.join("\n"), { cause: result.errorInstance });
}
