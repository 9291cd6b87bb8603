// One run of one job. It runs only when it is resumed, and stops at its next request, its next timer or its end.
import { setImmediate as nextTurn } from "node:timers/promises";
import type { Client } from "hubwright";
import type { FakeGitHub } from "hubwright/testing";
import type { JobState } from "./scenario.js";
import type { PlannedFault } from "./schedule.js";
import type { Timer, VirtualTime } from "./virtual-time.js";

/** A request that has left its job, and has not reached the fake. */
export interface HeldRequest {
  job: string;
  url: string;
  init: RequestInit;
  resolve(response: Response): void;
  reject(error: unknown): void;
}

/** In real nanoseconds. Only work outside the event loop, such as an import or WebCrypto, takes any. */
const LONGEST_STEP = 10_000_000_000n;

export class JobProcess {
  readonly status: JobState;
  readonly requests: HeldRequest[] = [];
  readonly timers = new Set<Timer>();
  /** The fault that its next request or write will meet. */
  fault: PlannedFault | undefined;
  readonly #time: VirtualTime;
  #bodiesBeingRead = 0;

  constructor(name: string, time: VirtualTime) {
    this.status = { name, state: "running", faults: [] };
    this.#time = time;
  }

  get isRunning(): boolean {
    return this.status.state === "running";
  }

  start(fake: FakeGitHub, job: (github: Client) => Promise<unknown>, neverRetries: boolean): Promise<void> {
    const github = fake.client({ fetch: this.#fetch, timeout: Infinity, ...(neverRetries && { retry: false }) });
    return this.resume(() =>
      job(github).then(
        (result) => Object.assign(this.status, { state: "succeeded", result }),
        (error) => Object.assign(this.status, { state: "failed", error }),
      ),
    );
  }

  /** Calls `wake`, and returns once the job can do no more by itself. */
  async resume(wake: () => unknown): Promise<void> {
    const deadline = process.hrtime.bigint() + LONGEST_STEP;
    this.#time.owner = this.timers;
    wake();
    do {
      await nextTurn();
      if (process.hrtime.bigint() > deadline) throw new Error(`${this.status.name} waits for what never comes.`);
    } while (this.isRunning && (this.#bodiesBeingRead > 0 || this.requests.length + this.timers.size === 0));
    this.#time.owner = undefined;
  }

  readonly #fetch = async (url: string, { signal, ...init }: RequestInit): Promise<Response> => {
    if (init.body instanceof ReadableStream) {
      this.#bodiesBeingRead++;
      init.body = await new Response(init.body).arrayBuffer().finally(() => this.#bodiesBeingRead--);
    }
    signal?.throwIfAborted();
    return new Promise((resolve, reject) => {
      // A request that is aborted has left all the same, so it stays in the queue.
      signal?.addEventListener("abort", () => reject(signal.reason), { once: true });
      this.requests.push({ job: this.status.name, url, init, resolve, reject });
    });
  };
}
