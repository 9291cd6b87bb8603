// A job that waited for its own check would never end. The runner gives a job its id in the workflow file, but not
// its check's name, which follows `name:`, a matrix and a calling workflow.
import { type CheckRun, type Client, ForbiddenError, NotFoundError } from "../../index.js";

/** Only a few fields are read, so no other is worth failing for. */
const UNCHECKED = { validation: "off" } as const;

/** The names that this job's check on `ref` may have: none if it has no check there, and several if it cannot be told. */
export async function ownCheckNames(github: Client, repo: string, ref: string): Promise<string[]> {
  const { GITHUB_RUN_ID, GITHUB_JOB } = process.env;
  if (!GITHUB_RUN_ID && !GITHUB_JOB) return [];
  const checks = await github.checks.listForRef({ repo, ref }, UNCHECKED).all();
  const open = checks.filter(
    (check) => check.status !== "completed" && [undefined, GITHUB_RUN_ID].includes(runIdOf(check)),
  );
  if (open.length === 0) return [];
  const onRunner = await jobsOnThisRunner(github, repo);
  // Its own check may not be listed yet, and another job of its run must not be taken for it.
  if (onRunner.length === 1 && open.some((check) => runIdOf(check) !== undefined)) return onRunner;
  const clues: ((check: CheckRun) => boolean)[] = [
    ({ name }) => onRunner.includes(name),
    (check) => runIdOf(check) !== undefined,
    ({ name }) => jobIdIn(name) === GITHUB_JOB,
  ];
  // Each clue narrows what the better ones have left, unless it fits none of that.
  let found: CheckRun[] | undefined;
  for (const clue of clues) {
    const fitting = (found ?? open).filter(clue);
    if (fitting.length > 0) found = fitting;
  }
  return [...new Set(found?.map(({ name }) => name))];
}

async function jobsOnThisRunner(github: Client, repo: string): Promise<string[]> {
  const { GITHUB_RUN_ID, RUNNER_NAME } = process.env;
  const run_id = Number(GITHUB_RUN_ID);
  if (!RUNNER_NAME || !(run_id > 0)) return [];
  try {
    const jobs = await github.actions.listJobsForWorkflowRun({ repo, run_id }, UNCHECKED).all();
    return jobs.filter((job) => job.status !== "completed" && job.runner_name === RUNNER_NAME).map(({ name }) => name);
  } catch (error) {
    // The token lacks `actions: read`.
    if (error instanceof ForbiddenError || error instanceof NotFoundError) return [];
    throw error;
  }
}

/** The workflow run that a check links to. */
function runIdOf({ details_url, html_url }: CheckRun): string | undefined {
  return /\/actions\/runs\/(\d+)\/jobs?\//.exec(`${details_url} ${html_url}`)?.[1];
}

/** `test`, of a check named `test`, `test (22)` or `caller / test`. */
function jobIdIn(name: string): string | undefined {
  return /^(?:.* \/ )?([\w-]+)(?: \(.*\))?$/.exec(name)?.[1];
}
