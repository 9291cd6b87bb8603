// A small model of GitHub Actions on one commit. It knows what really happens to each job, and shows only what the
// API would. It shares no code with the client or the fake.

type Result = "success" | "failure" | "cancelled" | "skipped";

interface JobPlan {
  name: string;
  needs?: string;
}

interface Job extends JobPlan {
  /** Its check run's. It has none until the job that it needs has ended. */
  id?: number;
  attempt: number;
  /** When the attempt began that ran it. */
  since: number;
  endsAt?: number;
  result?: Result;
  /** How its check run lags behind its end. */
  quirk?: string;
}

interface Run {
  id: number;
  workflow: number;
  lane: string;
  createdAt: number;
  startedAt: number;
  /** Until then it has no jobs. */
  readyAt: number;
  fate: string;
  cancelAt?: number;
  rerunAt?: number;
  attempt: number;
  jobs: Job[];
  /** The jobs of earlier attempts. */
  past: Job[];
  conclusion?: string;
  endedAt?: number;
  /** Whether its job `gate` is a wait for this commit, and so does not end. */
  waits: boolean;
}

const LANES = ["push main", "push main", "push v1", "pull_request topic"];
const FATES = [
  "startup_failure",
  "action_required",
  "skipped",
  "cancelled",
  "cancelled",
  "no tests",
  ...Array(12).fill("runs"),
];
const time = (tick: number) => new Date(Date.UTC(2020, 0, 1, 0, 0, 10 * tick)).toISOString();

export class ActionsModel {
  tick = 0;
  /** Whether anything but an ignored job has failed or been cancelled so far. */
  hasHadTrouble = false;
  readonly params: { only?: string[]; ignore?: string[] };
  readonly #runs: Run[] = [];
  readonly #plans: JobPlan[][];
  readonly #status: { endsAt: number; state: string };
  #state: number;
  #lastId = 100;

  constructor(seed: number) {
    this.#state = Math.imul(seed, 0x9e3779b1);
    const isInside = this.chance(0.5);
    this.#plans = [0, 1].map((workflow) => [
      { name: `build ${workflow}` },
      { name: `test ${workflow}`, needs: `build ${workflow}` },
      { name: this.pick(["lint", "flaky"]), needs: `test ${workflow}` },
    ]);
    if (isInside)
      this.#plans[0].push({ name: "gate", needs: this.pick([undefined, "build 0"]) }, { name: "ship", needs: "gate" });
    const ignore = ["flaky", "gate"];
    this.params = this.pick([{ ignore }, { ignore }, { only: ["test 0", "ci/other"] }, { only: ["test 0"], ignore }]);
    this.#status = { endsAt: this.upTo(8), state: this.chance(0.05) ? "failure" : "success" };
    for (let count = 1 + this.upTo(3), createdAt = 0; count > 0; count--, createdAt += this.upTo(3)) {
      const [id, workflow] = [this.#runs.length + 1, this.#runs.length === 0 ? 0 : this.upTo(1)];
      const [fate, readyAt] = [this.pick(FATES), createdAt + this.upTo(3)];
      this.#runs.push({
        ...{
          id,
          workflow,
          lane: this.pick(LANES),
          createdAt,
          startedAt: createdAt,
          readyAt,
          fate,
          attempt: 1,
          past: [],
        },
        cancelAt: fate === "cancelled" ? createdAt + this.upTo(6) : undefined,
        jobs: this.#plans[workflow].map((plan) => ({ ...plan, attempt: 1, since: createdAt })),
        waits: isInside && workflow === 0 && fate === "runs" && this.chance(0.6),
      });
    }
  }

  chance(odds: number): boolean {
    return this.upTo(999) < odds * 1000;
  }

  upTo(most: number): number {
    this.#state = (Math.imul(this.#state, 1664525) + 1013904223) >>> 0;
    return Math.floor((this.#state / 2 ** 32) * (most + 1));
  }

  pick<T>(choices: T[]): T {
    return choices[this.upTo(choices.length - 1)];
  }

  get #created(): Run[] {
    return this.#runs.filter(({ createdAt }) => createdAt <= this.tick);
  }

  advance(): void {
    this.tick++;
    this.hasHadTrouble ||= this.#status.state !== "success";
    for (const run of this.#created) {
      if (run.rerunAt === this.tick) this.#rerun(run);
      else if (!run.conclusion) this.#conclude(run, this.#work(run));
      const hasFailed = run.jobs.some(({ name, result }) => name !== "flaky" && result === "failure");
      this.hasHadTrouble ||= hasFailed || !["success", "skipped", "failure", undefined].includes(run.conclusion);
    }
  }

  /** Gives the run's conclusion, if it ends now. */
  #work(run: Run): string | undefined {
    const { tick } = this;
    const end = (job: Job, result: Result) =>
      Object.assign(job, { id: job.id ?? ++this.#lastId, result, endsAt: tick });
    if (run.cancelAt !== undefined && tick >= run.cancelAt) {
      if (run.jobs.some(({ id }) => id)) for (const job of run.jobs) if (!job.result) end(job, "cancelled");
      return "cancelled";
    }
    if (tick < run.readyAt) return;
    if (run.fate === "startup_failure" || run.fate === "action_required") return run.fate;
    if (run.jobs.every(({ result }) => result)) {
      const has = (word: Result) => run.jobs.some(({ result }) => result === word);
      return has("failure") ? "failure" : has("success") ? "success" : "skipped";
    }
    for (const job of run.jobs.filter(({ result }) => !result)) {
      const needed = run.jobs.find(({ name }) => name === job.needs);
      if (job.id) {
        if (tick >= (job.endsAt as number))
          end(job, this.chance(job.name === "flaky" ? 0.5 : 0.12) ? "failure" : "success");
      } else if (needed && !(needed.result && (needed.endsAt as number) < tick)) continue;
      else if ((needed && needed.result !== "success") || this.#leavesOut(run, job)) end(job, "skipped");
      else {
        const endsAt = job.name === "gate" && run.waits ? Infinity : tick + 1 + this.upTo(2);
        Object.assign(job, { id: ++this.#lastId, endsAt, quirk: this.pick(["stuck", "late", "", "", "", ""]) });
      }
    }
  }

  /** Whether the job's `if` is false. */
  #leavesOut({ fate }: Run, { name }: Job): boolean {
    return fate === "skipped" || (fate === "no tests" && name.startsWith("test"));
  }

  #conclude(run: Run, conclusion: string | undefined): void {
    if (!conclusion) return;
    Object.assign(run, { conclusion, endedAt: this.tick });
    const odds =
      conclusion === "success" ? 0.15 : conclusion === "startup_failure" || conclusion === "skipped" ? 0 : 0.6;
    if (run.attempt < 3 && this.chance(odds)) run.rerunAt = this.tick + 1 + this.upTo(2);
  }

  /** Of all jobs, of the failed ones, or of the gate alone. Jobs that need those are run again too. */
  #rerun(run: Run): void {
    const scope =
      run.conclusion === "success" || !run.jobs[0].id ? "all" : this.pick(["all", "failed", "failed", "gate"]);
    const hasGate = run.jobs.some(({ name }) => name === "gate");
    const isAgain = (job?: Job): boolean =>
      job !== undefined &&
      (scope === "all" ||
        (scope === "gate" && hasGate ? job.name === "gate" : job.result === "failure" || job.result === "cancelled") ||
        isAgain(run.jobs.find(({ name }) => name === job.needs)));
    const attempt = run.attempt + 1;
    run.past.push(...run.jobs.filter(({ id }) => id));
    run.jobs = run.jobs.map((job) =>
      isAgain(job)
        ? { name: job.name, needs: job.needs, attempt, since: this.tick }
        : { ...job, attempt, id: ++this.#lastId },
    );
    Object.assign(run, {
      attempt,
      startedAt: this.tick,
      readyAt: this.tick + this.upTo(2),
      cancelAt: undefined,
      conclusion: undefined,
    });
    run.fate = run.fate === "no tests" ? run.fate : "runs";
    run.waits = hasGate && this.chance(0.6);
  }

  /** Whether nothing more will happen while a gate waits. */
  get isOver(): boolean {
    const isStill = (run: Run) =>
      run.conclusion
        ? (run.rerunAt ?? 0) <= this.tick && (run.endedAt as number) < this.tick
        : run.jobs.some(({ endsAt }) => endsAt === Infinity) &&
          run.jobs.every(
            ({ name, result, endsAt }) =>
              name === "gate" || name === "ship" || (result && (endsAt as number) < this.tick),
          );
    return this.tick >= this.#status.endsAt && this.#runs.every(isStill);
  }

  #counts(name: string): boolean {
    const { only, ignore } = this.params;
    return only ? only.includes(name) : !ignore?.includes(name);
  }

  /** Why a gate must not pass now, if there is a reason. */
  get objection(): string | undefined {
    if (this.#counts("ci/other") && (this.tick < this.#status.endsAt || this.#status.state !== "success"))
      return "the status";
    for (const run of this.#created) {
      const family = this.#created.filter(({ workflow }) => workflow === run.workflow);
      const newer = family.filter((other) => other.lane === run.lane && isNewer(other, run));
      const isBehindGate = !run.conclusion && family.some(({ waits, conclusion }) => waits && !conclusion);
      for (const { name, result } of run.jobs.filter((job) => this.#counts(job.name))) {
        // It cannot run before its gate has passed.
        if (
          name === "ship" &&
          family.some(({ conclusion, jobs }) => !conclusion && jobs.some((job) => job.name === "gate" && !job.result))
        )
          continue;
        const passesIn = (runs: Run[]) =>
          runs.some(({ jobs }) => jobs.some((job) => job.name === name && job.result === "success"));
        const isExcused = family.some(
          (other) =>
            other.jobs.some((job) => job.name === name && job.result === "skipped" && other.fate === "no tests") &&
            other.jobs[0].result === "success",
        );
        const place = `${name} of run ${run.id}`;
        if (result === "failure" && !passesIn(newer)) return `${place} has failed`;
        if (
          !result &&
          !run.conclusion &&
          !passesIn(newer) &&
          run.fate !== "skipped" &&
          !(isBehindGate && this.#statusOf(run) === "pending")
        )
          return `${place} is still to run`;
        if (!result && run.conclusion && run.conclusion !== "cancelled" && !newer.some(({ jobs }) => jobs[0].id))
          return `${place} never started`;
        if (run.fate !== "skipped" && name !== "ship" && !passesIn(family) && !isExcused)
          return `${place} has never passed`;
      }
    }
    return undefined;
  }

  /** Whether a gate must pass, once all is over: wherever a workflow ran, its last run there passed. */
  get isGreen(): boolean {
    const ran = this.#runs.filter(({ fate }) => fate !== "skipped");
    const hasPassed = (run: Run) =>
      run.jobs.every(
        ({ name, result }) =>
          result === "success" ||
          (name === "flaky" && result === "failure") ||
          (!run.conclusion && (name === "gate" || name === "ship")),
      );
    const isMadeGood = (run: Run) =>
      ran.some(
        (other) =>
          other.workflow === run.workflow &&
          hasPassed(other) &&
          other.jobs.every(
            ({ since }) => since > (run.endedAt ?? Infinity) || (other.attempt === 1 && isNewer(other, run)),
          ) &&
          (other.lane === run.lane ||
            (run.conclusion === "cancelled" && run.jobs.every(({ result }) => result !== "failure"))),
      );
    return (
      this.#status.state === "success" &&
      ran.some(({ workflow }) => workflow === 0) &&
      ran.every((run) => hasPassed(run) || isMadeGood(run))
    );
  }

  #statusOf(run: Run): string {
    if (run.conclusion) return "completed";
    return run.jobs.some(({ id }) => id) ? "in_progress" : run.id % 2 && run.attempt === 1 ? "pending" : "queued";
  }

  #jobView(run: Run, { id, name, attempt, result, endsAt, quirk }: Job) {
    return {
      ...{ id, name, run_attempt: attempt, app: { id: 15368, slug: "github-actions" }, check_suite: { id: run.id } },
      status: result && quirk !== "stuck" ? "completed" : "in_progress",
      conclusion: (quirk === "late" && endsAt === this.tick ? null : result) ?? null,
      completed_at: result ? time(endsAt as number) : null,
    };
  }

  /** The list at a path of the API, and the field that holds it. */
  list(path: string): [field: string, items: object[]] {
    const jobsOf = (run: Run) =>
      [...run.past, ...run.jobs].filter(({ id }) => id).map((job) => this.#jobView(run, job));
    if (path.endsWith("/status")) {
      const { endsAt, state } = this.#status;
      const hasEnded = this.tick >= endsAt;
      return [
        "statuses",
        [{ id: 1, context: "ci/other", state: hasEnded ? state : "pending", updated_at: time(hasEnded ? endsAt : 0) }],
      ];
    }
    if (path.endsWith("/jobs")) return ["jobs", jobsOf(this.#runs[Number(path.split("/").at(-2)) - 1])];
    if (path.endsWith("/check-runs")) {
      const latest = this.#created.flatMap((run) => [...new Map(jobsOf(run).map((job) => [job.name, job])).values()]);
      return ["check_runs", latest.sort((a, b) => (b.id as number) - (a.id as number))];
    }
    const runs = this.#created.map((run) => {
      const [event, head_branch] = run.lane.split(" ");
      return {
        ...{ id: run.id, name: `workflow ${run.workflow}`, workflow_id: run.workflow, event, head_branch },
        ...{ check_suite_id: run.id, run_attempt: run.attempt, run_started_at: time(run.startedAt) },
        status: this.#statusOf(run),
        conclusion: (run.endedAt === this.tick && run.id % 2 ? null : run.conclusion) ?? null,
      };
    });
    return ["workflow_runs", runs.reverse()];
  }

  get date(): string {
    return new Date(time(this.tick)).toUTCString();
  }
}

function isNewer(a: Run, b: Run): boolean {
  return (a.startedAt - b.startedAt || a.id - b.id) > 0;
}
