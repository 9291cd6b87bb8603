import type { Paginator } from "../../../client/pagination/page.js";
import { ForbiddenError, NotFoundError } from "../../../errors/index.js";
import { serverTime } from "../../../errors/limit-headers.js";
import type { CheckRun, CombinedCommitStatus, CommitStatus } from "../../../models/generated/types/index.js";
import { oneLine } from "../../../support/text.js";
import { operations } from "../../generated/operations/repos.js";
import type { Job } from "../job.js";
import { GET_APP, LIST_CHECK_RUNS, LIST_RUN_JOBS, LIST_WORKFLOW_RUNS } from "../narrow-operations.js";
import {
  type Evidence,
  isFromEarlierAttempt,
  type Run,
  type RunJob,
  runOutcome,
  type Selection,
  type Status,
} from "./evidence.js";

export interface Reading extends Evidence {
  sha: string;
  /** GitHub's time. */
  now: number;
  /** False if GitHub counted more than it gave, as when a list moved between two of its pages. */
  isWhole: boolean;
}

/** GitHub lists no more than this for one commit. */
const MOST_RUNS = 1000;

/** Reads what GitHub says of one commit, again and again. */
export class CheckReader {
  /** Whether the token may list workflow runs. The first reading settles it, so that a later refusal cannot hide a run. */
  seesRuns: boolean | undefined;
  /** After the first reading, the commit that the caller's ref named. */
  #ref: string;
  readonly #selection: Selection;
  /** By the login of an app's bot. */
  readonly #appIds = new Map<string, number | undefined>();

  constructor(ref: string, selection: Selection) {
    this.#ref = ref;
    this.#selection = selection;
  }

  /** The runs come last: whatever starts or fails while the other lists are read then shows in them. */
  async read(job: Job): Promise<Reading> {
    const combined = { ...operations().getCombinedStatusForRef, items: "statuses", cuts: undefined };
    const statuses = await readList(job, job.list<Status, CombinedCommitStatus>(combined, { ref: this.#ref }));
    const sha = statuses.data?.sha ?? this.#ref;
    this.#ref = sha;
    const checks = await readList(job, job.list<CheckRun>(LIST_CHECK_RUNS, { ref: sha }));
    const listRuns = () => readList(job, job.list<Run>(LIST_WORKFLOW_RUNS, { head_sha: sha }), MOST_RUNS);
    const runs = this.seesRuns === false ? undefined : await (this.seesRuns ? listRuns() : ifAllowed(listRuns()));
    this.seesRuns = runs !== undefined;
    return {
      sha,
      now: statuses.now,
      isWhole: statuses.isWhole && checks.isWhole && (runs?.isWhole ?? true),
      checks: checks.items,
      runs: await this.#withJobs(job, runs?.items ?? [], checks.items),
      statuses: await this.#withApps(job, statuses.items),
    };
  }

  /** Only its list of jobs tells which results a re-run keeps. That matters if the caller may be one of those jobs. */
  async #withJobs(job: Job, runs: Run[], checks: CheckRun[]): Promise<Run[]> {
    const { only, ignore } = this.#selection;
    const read = async (run: Run): Promise<Run> => {
      if (runOutcome(run) !== "pending" || (run.run_attempt ?? 1) === 1) return run;
      const own = checks.filter(({ check_suite }) => check_suite?.id === run.check_suite_id);
      const mayBeOwn = only || own.some(({ name }) => ignore.includes(name));
      if (!mayBeOwn || !own.some((check) => isFromEarlierAttempt(check, run))) return run;
      const jobs = await ifAllowed(readList(job, job.list<RunJob>(LIST_RUN_JOBS, { run_id: run.id, filter: "all" })));
      return jobs?.isWhole ? { ...run, jobs: jobs.items } : run;
    };
    return Promise.all(runs.map(read));
  }

  /** The combined status does not say who set each status, so that is looked up for those that must come from an app. */
  async #withApps(job: Job, statuses: Status[]): Promise<Status[]> {
    const isBound = ({ context }: Status): boolean =>
      (this.#selection.only ?? []).some(({ name, appId }) => name === context && appId !== undefined);
    if (!statuses.some(isBound)) return statuses;
    const history = await job.all(job.list<CommitStatus>(operations().listCommitStatusesForRef, { ref: this.#ref }));
    const result: Status[] = [];
    for (const status of statuses) {
      const creator = isBound(status) ? history.find(({ id }) => id === status.id)?.creator : undefined;
      result.push(creator?.type === "Bot" ? { ...status, appId: await this.#appIdOf(job, creator) } : status);
    }
    return result;
  }

  /** A bot has its app's avatar, whose address holds the id. That serves for a private app too, which cannot be read. */
  async #appIdOf(job: Job, { login, avatar_url }: { login: string; avatar_url: string }): Promise<number | undefined> {
    const shown = /\/in\/(\d+)(\?|$)/.exec(avatar_url)?.[1];
    if (shown) return Number(shown);
    if (!this.#appIds.has(login)) {
      const app_slug = login.replace(/\[bot\]$/, "");
      const app = await ifAllowed(job.connection.call<{ id: number }>(GET_APP, { app_slug }, job.stepOptions));
      if (!app) job.warn(`GitHub does not give the app behind ${oneLine(login)}, so its statuses do not count`);
      this.#appIds.set(login, app?.id);
    }
    return this.#appIds.get(login);
  }
}

interface List<Item, Data> {
  items: Item[];
  /** The first page. */
  data: Data | undefined;
  now: number;
  isWhole: boolean;
}

async function readList<Item extends { id: number }, Data>(
  job: Job,
  list: Paginator<Item, Data>,
  most?: number,
): Promise<List<Item, Data>> {
  const byId = new Map<unknown, Item>();
  let data: Data | undefined;
  let [now, count] = [0, 0];
  for await (const page of job.pages(list, most)) {
    for (const item of page.items) byId.set(item.id ?? item, item);
    data ??= page.data;
    count = Math.max(count, page.totalCount ?? 0);
    now = serverTime(page.response.headers, Date.now());
  }
  return { items: [...byId.values()], data, now, isWhole: !list.truncated && byId.size >= count };
}

/** The result, or `undefined` if the token may not have it. */
async function ifAllowed<T>(request: Promise<T>): Promise<T | undefined> {
  try {
    return await request;
  } catch (error) {
    if (error instanceof ForbiddenError || error instanceof NotFoundError) return undefined;
    throw error;
  }
}
