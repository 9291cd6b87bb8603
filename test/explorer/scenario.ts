// What a scenario gives the explorer, and what its checks get back.
import type fc from "fast-check";
import type { Client } from "hubwright";
import type { FakeGitHub, FakeGitHubOptions, FakeRequest } from "hubwright/testing";
import type { Fault } from "./schedule.js";

export interface JobState {
  name: string;
  state: "running" | "succeeded" | "failed" | "killed";
  result?: any;
  error?: any;
  /** The faults that its requests have met, in this run of it. */
  faults: Fault[];
}

/** A request that reached the fake. */
export interface Step extends FakeRequest {
  job: string;
  /** Whether it took effect after its job had been told that it failed. */
  isLate: boolean;
}

export interface Run {
  /** For looking at the fake. Its requests are not scheduled, and never fail. */
  github: Client;
  /** The latest run of each job. */
  jobs: Record<string, JobState>;
  steps: Step[];
  /** Every fault so far, of any job. */
  faults: Fault[];
}

type Check = (run: Run) => unknown;

export interface Race {
  /** Two or three calls of the public API, by name. Each gets a client of its own, and may be called again. */
  jobs: Record<string, (github: Client) => Promise<unknown>>;
  /** Whether a job that met no fault may end in this error. By default it must succeed. */
  mayFail?: (error: any, job: JobState, run: Run) => boolean;
  /** After each write that reached the fake, which is the last of `run.steps`. Reruns count too. */
  afterWrite?: Check;
  /** At the moment that a job reports success. */
  afterSuccess?: (job: JobState, run: Run) => unknown;
  /** Once every job has ended, and every late request has arrived. */
  afterRace?: Check;
  /** Once each job that failed or met a fault has run again, alone and with no fault. */
  afterRerun: Check;
}

export interface Scenario<Input = any> {
  name: string;
  /** What varies besides the schedule, such as the state at the start. It shrinks with the schedule. */
  input: fc.Arbitrary<Input>;
  fakeOptions?: FakeGitHubOptions;
  /** Seeds a new fake. It is called for each schedule. */
  start(fake: FakeGitHub, input: Input): Race | Promise<Race>;
}

export function scenario<Input>(definition: Scenario<Input>): Scenario<Input> {
  return definition;
}
