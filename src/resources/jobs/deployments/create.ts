// A deployment has no key of the caller's, so after a lost reply it is recognised by its fields, its age and its creator.
// A run with the same fields may have made it, or be looking for it too. The first status decides whose it is.
import { serverTime } from "../../../errors/limit-headers.js";
import type { Deployment, DeploymentStatus } from "../../../models/generated/types/index.js";
import { sleep } from "../../../support/wait.js";
import { operations } from "../../generated/operations/deployments.js";
import type { DeploymentsCreateParams } from "../../generated/params/deployments.js";
import { Author } from "../author.js";
import type { Job } from "../job.js";
import { writeOnce } from "../write-once.js";
import { isAlike } from "./alike.js";
import { latestStatus, recentStatuses, report, restoreOutcome } from "./statuses.js";
import type { DeploymentOutcome } from "./types.js";

interface Creation {
  fields: DeploymentsCreateParams;
  /** The call's `body` option. */
  extra: object | undefined;
  /** For the `in_progress` status. */
  urls: DeploymentOutcome;
  /** Called when an `in_progress` status may still be applied. */
  onDoubt(): void;
}

interface Created {
  deployment: Deployment;
  /** Whether it is marked `in_progress` already. */
  isStarted: boolean;
}

/** `Date` and `created_at` are both cut to the second. */
const CLOCK_SLACK = 2000;
/** The time that a run which got its reply has to mark its deployment, before another may claim it. */
const HEAD_START = 1000;
/** Starts a claim's description. Runs of different releases read each other's, so it must never change. */
const CLAIM = "Resumed after a lost reply (hubwright:v1 ";
const MOST_CANDIDATES = 10;

export function createDeployment(job: Job, creation: Creation): Promise<Created> {
  const startedAt = Date.now();
  const author = new Author(job);
  return writeOnce<Created>(job, {
    send: async () => ({
      deployment: await job.main<Deployment>(operations().create, creation.fields),
      isStarted: false,
    }),
    find: async () => {
      const candidates = await findAlike(job, { ...creation.fields, ...creation.extra }, startedAt);
      if (candidates.length > 0) await sleep(HEAD_START, job.signal);
      for (const deployment of candidates) {
        // Where the server does not tell whose credentials these are, the fields alone decide.
        const mayBeOwn = !deployment.creator || (await author.is(deployment.creator).catch(() => true));
        if (mayBeOwn && (await claim(job, deployment.id, creation))) return { deployment, isStarted: true };
      }
      return undefined;
    },
  });
}

/** The deployments with these fields that were made since `startedAt`, newest first. */
async function findAlike(job: Job, fields: DeploymentsCreateParams, startedAt: number): Promise<Deployment[]> {
  const { environment = "production", task = "deploy" } = fields;
  const { items, response } = await job.firstPage<Deployment>(operations().list, { environment, task });
  const earliest = serverTime(response.headers, Date.now()) - (Date.now() - startedAt) - CLOCK_SLACK;
  return items
    .filter((deployment) => Date.parse(deployment.created_at) >= earliest && isAlike(deployment, fields))
    .slice(0, MOST_CANDIDATES);
}

/** Marks a deployment that has no status `in_progress`. It is ours if no other claim came first, and no maker came. */
async function claim(job: Job, id: number, { urls, onDoubt }: Creation): Promise<boolean> {
  if (await latestStatus(job, id)) return false;
  const description = `${CLAIM}${Math.random().toString(36).slice(2, 12)})`;
  const { status, reportError } = await report(job, id, "in_progress", { ...urls, description }, onDoubt);
  if (!status) throw reportError;
  const statuses = await recentStatuses(job, id);
  const isClaim = (other: DeploymentStatus): boolean => other.description?.startsWith(CLAIM);
  if (statuses.every(isClaim) && statuses.at(-1)?.description === description) return true;
  await restoreOutcome(job, id, statuses);
  return false;
}
