// Plays one schedule of one scenario against a new fake, and throws at the first broken invariant.
import { FakeGitHub } from "hubwright/testing";
import { type HeldRequest, JobProcess } from "./job-process.js";
import type { Race, Run, Scenario } from "./scenario.js";
import type { PlannedFault, Schedule } from "./schedule.js";
import type { VirtualTime } from "./virtual-time.js";

const MOST_STEPS = 1000;

/** Adds a line to `trace` for each step, so that a failure can be read. */
export async function play<Input>(
  scenario: Scenario<Input>,
  input: Input,
  schedule: Schedule,
  time: VirtualTime,
  trace: string[],
): Promise<void> {
  time.reset(schedule.seed);
  const fake = new FakeGitHub(scenario.fakeOptions);
  const race = await scenario.start(fake, input);
  const player = new Player(fake, race, time, trace);
  const names = Object.keys(race.jobs);

  for (const name of names) await player.start(name, schedule.neverRetries);
  for (const { mover, steps, fault } of schedule.turns) await player.takeTurn(mover, steps, fault);
  await player.finish();
  await race.afterRace?.(player.run);

  for (const name of names) {
    const { state, faults } = player.run.jobs[name];
    if (state === "succeeded" && faults.length === 0) continue;
    trace.push(`${name} runs again`);
    await player.start(name, false);
    await player.finish();
  }
  await race.afterRerun(player.run);
}

class Player {
  readonly run: Run;
  readonly #jobs: JobProcess[] = [];
  /** Requests whose jobs have stopped waiting for them. */
  readonly #late: HeldRequest[] = [];
  #steps = 0;

  constructor(
    readonly fake: FakeGitHub,
    readonly race: Race,
    readonly time: VirtualTime,
    readonly trace: string[],
  ) {
    const github = fake.client({ cache: false, rateLimit: false, retry: false, timeout: Infinity, validation: "off" });
    this.run = { github, jobs: {}, steps: [], faults: [] };
  }

  async start(name: string, neverRetries: boolean): Promise<void> {
    const job = new JobProcess(name, this.time);
    this.#jobs.push(job);
    this.run.jobs[name] = job.status;
    await job.start(this.fake, this.race.jobs[name], neverRetries);
    await this.#judgeIfEnded(job);
  }

  /** Gives false if nothing is left to move. */
  async takeTurn(mover: number, steps: number, fault?: PlannedFault): Promise<boolean> {
    const running = this.#jobs.filter(({ isRunning }) => isRunning);
    const movers = running.length + this.#late.length;
    if (movers === 0) return false;
    const job = running[mover % movers];
    if (!job) {
      await this.#deliver(this.#late.splice((mover % movers) - running.length, 1)[0], "late");
      return true;
    }
    job.fault ??= fault;
    for (let step = 0; step < steps && job.isRunning; step++) await this.#step(job, mover);
    return true;
  }

  /** Gives turns in rotation, since one job may be waiting for another. */
  async finish(): Promise<void> {
    for (let mover = 0; await this.takeTurn(mover, 50); mover++);
  }

  async #step(job: JobProcess, choice: number): Promise<void> {
    if (++this.#steps > MOST_STEPS) throw new Error(`The jobs have not ended after ${MOST_STEPS} steps.`);
    const [request] = job.requests.splice(choice % job.requests.length, 1);
    if (!request) await job.resume(() => this.time.fireNext(job.timers));
    else if (job.fault && (job.fault.hitsReads || isWrite(request))) await this.#fail(job, request, job.fault);
    else {
      const response = await this.#deliver(request);
      await job.resume(() => request.resolve(response));
    }
    await this.#judgeIfEnded(job);
  }

  async #fail(job: JobProcess, request: HeldRequest, { kind, disconnects }: PlannedFault): Promise<void> {
    job.fault = undefined;
    job.status.faults.push(kind);
    this.run.faults.push(kind);
    if (kind.endsWith("after")) await this.#deliver(request, kind);
    else this.trace.push(`${lineFor(request)}: ${kind === "late" ? "fails, and is still on its way" : kind}`);
    if (kind === "late") this.#late.push(request);

    if (kind.startsWith("killed")) job.status.state = "killed";
    else if (disconnects) await job.resume(() => request.reject(cutConnection()));
    else await job.resume(() => request.resolve(Response.json({ message: "Server Error" }, { status: 502 })));
  }

  async #deliver(request: HeldRequest, fault?: string): Promise<Response> {
    const index = this.fake.requests.length;
    const response = await this.fake.fetch(request.url, request.init);
    const step = { ...this.fake.requests[index], job: request.job, isLate: fault === "late" };
    this.run.steps.push(step);
    this.trace.push(`${lineFor(request)}: ${response.status}${fault ? `, ${fault}` : ""}`);
    if (step.unsupported) throw new Error(step.unsupported);
    if (isWrite(request)) await this.race.afterWrite?.(this.run);
    return response;
  }

  async #judgeIfEnded({ status, isRunning, requests }: JobProcess): Promise<void> {
    if (isRunning) return;
    const { name, state, error, faults } = status;
    this.#late.push(...requests.splice(0));
    this.trace.push(`${name} ${state}${state === "failed" ? `: ${error}` : ""}`);
    if (state === "succeeded") await this.race.afterSuccess?.(status, this.run);
    if (state !== "failed") return;
    const isBug = [TypeError, RangeError, ReferenceError].some((kind) => error?.constructor === kind);
    if (isBug || (faults.length === 0 && !this.race.mayFail?.(error, status, this.run))) {
      throw new Error(`${name} failed, and no fault explains it: ${error}`, { cause: error });
    }
  }
}

function isWrite({ url, init }: HeldRequest): boolean {
  return url.endsWith("/graphql") ? /\bmutation\b/.test(`${init.body}`) : !/^(GET|HEAD)$/i.test(init.method ?? "GET");
}

function lineFor({ job, url, init }: HeldRequest): string {
  const path = url.replace(/^https?:\/\/[^/]+(\/repos\/[^/]+\/[^/?]+)?/, "");
  return `${job} ${init.method ?? "GET"} ${path}${typeof init.body === "string" ? ` ${init.body.slice(0, 120)}` : ""}`;
}

function cutConnection(): TypeError {
  const cause = Object.assign(new Error("other side closed"), { code: "UND_ERR_SOCKET" });
  return new TypeError("fetch failed", { cause });
}
